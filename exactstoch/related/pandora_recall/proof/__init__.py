"""Trusted: all that is needed to check a result for Pandora's Box with Recall."""
