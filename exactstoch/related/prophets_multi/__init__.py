"""Prophets who take several values, in a fixed, random or free order."""
