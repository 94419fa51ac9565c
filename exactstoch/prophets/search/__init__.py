"""The fast solver of Free-Order Prophets."""

from exactstoch.prophets.search.driver import search

__all__ = ["search"]
