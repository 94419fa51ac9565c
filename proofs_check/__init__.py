"""Attacks on the claims that exactstoch relies on. Run `python -m proofs_check`."""
