"""Trusted: all that is needed to check a result for prophets in a random order."""
