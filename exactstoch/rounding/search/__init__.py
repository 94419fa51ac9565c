"""Dependent rounding itself, and the draws that an instance asks for."""
