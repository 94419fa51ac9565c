"""The approximation scheme of Section 4."""
