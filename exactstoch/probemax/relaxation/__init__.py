"""The concave relaxation of choosing a set, which the search and the scheme share."""
