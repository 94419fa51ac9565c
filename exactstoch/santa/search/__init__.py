"""The exact decision: branch and bound, with a local search and branch and price beside it."""

from exactstoch.santa.search.decision import search

__all__ = ["search"]
