"""Linear programs: their instances and points."""

from exactstoch.lp.problem.instance import Column, LinearProgram, Point, Row, Sense

__all__ = ["Column", "LinearProgram", "Point", "Row", "Sense"]
