"""The fast solver. See docs/searches/adaptive.md."""

from exactstoch.adaptive.search.driver import search

__all__ = ["search"]
