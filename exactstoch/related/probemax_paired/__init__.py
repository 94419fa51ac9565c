"""ProbeMax on variables that move together, which is also the k-median problem."""
