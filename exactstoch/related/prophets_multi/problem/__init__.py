"""Prophets who take several values: the instances, their policies and their exact values."""

from exactstoch.related.prophets_multi.problem.instance import MultiUnitProphets, UnitPolicy

__all__ = ["MultiUnitProphets", "UnitPolicy"]
