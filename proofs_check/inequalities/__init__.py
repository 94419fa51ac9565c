"""Proofs of constants over their whole range: the paper's in `paper`, and ours by problem."""
