"""Prophets in a uniformly random order, also known as the prophet secretary problem."""
