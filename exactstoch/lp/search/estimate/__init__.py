"""Guesses at the final basis, from simplex methods in fixed point. Nothing here is trusted."""
