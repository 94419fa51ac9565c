"""Dependent rounding on bipartite graphs (Section 2.5)."""
