"""A guess at the final basis, from a simplex in 64-bit integers. Nothing here is trusted."""
