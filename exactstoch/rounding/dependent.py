"""Dependent rounding, for use on its own."""

from exactstoch.rounding.search.dependent import DependentRounding

__all__ = ["DependentRounding"]
