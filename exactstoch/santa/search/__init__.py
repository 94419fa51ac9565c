"""The exact decision: branch and bound, with a local search beside it."""

from exactstoch.santa.search.decision import search

__all__ = ["search"]
