"""The convex relaxation of choosing gambles, which the search and the scheme share."""
