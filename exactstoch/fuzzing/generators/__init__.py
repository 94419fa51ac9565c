"""Instances as they go on the wire: for each problem, how to make hard ones and how to simplify them.

Hypothesis chooses a family, a size and a twist for each case, and seeded coins fill in the numbers. The
`FAMILIES` of each module name its kinds of hard case. The problems on variables add costs at 0, around the
mean or with near-equal Weitzman indices, and k from 0 to above n.
"""
