"""The exact simplex, and the estimates that start it near the optimum."""

from exactstoch.lp.search.driver import search

__all__ = ["search"]
