"""Linear programs, solved by an exact simplex method."""
