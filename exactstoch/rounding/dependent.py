"""Dependent rounding, for use on its own."""

from exactstoch.pickles import public_module
from exactstoch.rounding.search.dependent import DependentRounding

__all__ = ["DependentRounding"]


public_module(__name__)
