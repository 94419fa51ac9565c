"""The fast solver of ProbeTop-r."""

from exactstoch.topr.search.driver import search

__all__ = ["search"]
