"""Hypothesis searches for counterexamples to the claims, one module for each problem."""
