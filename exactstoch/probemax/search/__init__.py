"""The fast solver of ProbeMax."""

from exactstoch.probemax.search.driver import branch_and_bound, search

__all__ = ["branch_and_bound", "search"]
