"""Instances as they go on the wire: for each problem, how to make hard ones and how to simplify them."""
