"""For each covered problem: awkward small instances, and certificates that use each of its rules."""

from exactstoch import solve
from tests.lp.programs import program, programs

AWKWARD = {"lp": programs()}


def _lp():
    yield solve(program("max", [(3, 0, 2), (1, None, None)], [([1, 1], 1, 4), ([1, -1], -3, None)], 7))
    yield solve(program("min", [(1, -5, None), (2, -1, 3)], [([1, 1], -4, None)]))
    yield solve(program("min", [(1,), (0, 0, 1)], [([1, 1], None, 2), ([1, -1], 3, None)]))
    yield solve(program("max", [(1,), (0, None, 0)], [([1, 1], -1, 1)]))


RESULTS = {"lp": _lp}
