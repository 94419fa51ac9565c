"""A guess at the final basis of a large sparse program, from a revised dual simplex in fixed point."""
