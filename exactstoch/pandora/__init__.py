"""Pandora's Box with Commitment (Section 6.1)."""
