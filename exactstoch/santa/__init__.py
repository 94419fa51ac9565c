"""Multi-Dimensional Santa Claus (Section 2)."""
