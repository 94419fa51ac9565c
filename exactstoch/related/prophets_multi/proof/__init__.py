"""Trusted: all that is needed to check a result for prophets who take several values."""
