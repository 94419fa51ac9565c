"""Branch and bound on the dual of the k-median program."""

from exactstoch.related.probemax_paired.search.tree import search

__all__ = ["search"]
