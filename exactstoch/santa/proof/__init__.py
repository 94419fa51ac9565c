"""Trusted: all that is needed to check a result for Multi-Dimensional Santa Claus."""
