"""Any problem on variables, when some have infinitely many values: finite laws bracket them."""
