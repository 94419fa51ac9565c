"""Free-Order Prophets: its instances, its policies and their exact values."""

from exactstoch.prophets.problem.instance import Prophets

__all__ = ["Prophets"]
