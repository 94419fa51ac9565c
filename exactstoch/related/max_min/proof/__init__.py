"""Trusted: all that is needed to check a result for max-min allocation."""
