"""Prophets in a fixed order: the classic stopping problem."""
