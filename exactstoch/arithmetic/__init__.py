"""Exact numbers: the rational type, parsing, enclosures and seeded coins."""
