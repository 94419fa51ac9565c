"""Prophets in random order: its instances, its policies and their exact values."""

from exactstoch.related.prophets_random.problem.instance import ArrivalPolicy, RandomOrderProphets

__all__ = ["ArrivalPolicy", "RandomOrderProphets"]
