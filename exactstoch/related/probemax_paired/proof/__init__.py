"""Trusted: all that is needed to check a result for ProbeMax on paired scenarios."""
