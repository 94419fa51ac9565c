"""Faults planted in the shipped algorithms, one module for each problem."""
