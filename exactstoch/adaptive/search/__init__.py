"""The fast solver. See docs/certificates/adaptive.md."""

from exactstoch.adaptive.search.driver import search

__all__ = ["search"]
