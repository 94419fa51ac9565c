"""Properties of the shipped kernels for CrossHair to examine, one module for each problem."""
