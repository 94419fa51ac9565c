"""Dependent rounding: its graphs and its draws."""

from exactstoch.rounding.problem.instance import Draws, Edge, Rounding

__all__ = ["Draws", "Edge", "Rounding"]
