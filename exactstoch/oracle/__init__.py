"""The operations on any problem: solve, verify, check and fuzz."""
