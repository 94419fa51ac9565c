"""Adaptive ProbeMax (Section 5)."""
