"""Finding the finite laws: solve on coarse ones, refine them where the solution looks, and solve again."""

from exactstoch.infinite.search.driver import cuts_for, search

__all__ = ["cuts_for", "search"]
