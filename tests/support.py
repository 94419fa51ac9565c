"""Instances and checks that the tests of several problems share."""

import contextlib
import copy
import json
from fractions import Fraction

from hypothesis import strategies as st

from exactstoch import Budget, Distribution, InputError, solve, verify
from exactstoch.arithmetic.coins import Coins

TINY = Fraction(1, 10**25)
DIE = Distribution.from_samples(range(1, 7))


@st.composite
def awkward_law(draw, negative=False):
    """Few distinct values, so that ties are common, with zero probabilities and differences of 1e-25."""
    base = st.sampled_from([0, 1, 2, 3, 5, 8, 20, 100] + [-1, -7] * negative)
    value = st.builds(lambda v, nudge: v + nudge, base, st.sampled_from([0, 0, 0, TINY]))
    weight = st.sampled_from([0, 1, 1, 2, 3, 9, 1 + TINY])
    atoms = draw(st.lists(st.tuples(value, weight), max_size=3))
    return Distribution([(draw(value), 1), *atoms], normalize=True)


@st.composite
def awkward_variables(draw, max_size=6, negative=False):
    """Lists of awkward laws, with constants and copies."""
    variables = draw(st.lists(awkward_law(negative), max_size=max_size))
    if variables:
        variables += draw(st.lists(st.sampled_from(variables), max_size=max_size - len(variables)))
    return draw(st.permutations(variables))


def close_variables(n, seed):
    """Laws of near-equal mean (zero, a likely small prize, a rare large one), on which greed fails."""
    coins = Coins(seed, "close")
    variables = []
    for _ in range(n):
        small, large = 20 + coins.below(60), 100 + coins.below(400)
        share = Fraction(20 + coins.below(61), 100)
        mean = 14 + Fraction(coins.below(20), 10)
        atoms = {small: mean * share / small, large: mean * (1 - share) / large}
        variables.append(Distribution({0: 1 - sum(atoms.values()), **atoms}))
    return variables


class Polls(Budget):
    """A time limit that comes after so many looks at the clock, so that a test can stop a search anywhere."""

    def __init__(self, allowed, listener=None, limit="time limit"):
        super().__init__(listener=listener)
        self.left, self._coming = allowed, limit

    def expired(self):
        self.left -= 1
        if self.left < 0:
            self.limit = self._coming
        return self.left < 0


def certified(problem, **options):
    """Solve, and verify the certificate after a trip through JSON text."""
    result = solve(problem, **options)
    verification = verify(json.loads(json.dumps(result.certificate())))
    assert verification, verification.reason
    return result


def tamperings(document):
    """Copies of JSON data, each with one leaf changed, or one list shortened, lengthened or reversed."""
    for path, node in _nodes(document, ()):
        for replacement in _replacements(node):
            if path and replacement != node:
                changed = parent = copy.deepcopy(document)
                for key in path[:-1]:
                    parent = parent[key]
                parent[path[-1]] = replacement
                yield changed


def accepted_tamperings(certificate):
    """The tampered certificates that still verify. A test must show that each of them is true."""
    for changed in tamperings(certificate):
        with contextlib.suppress(InputError):
            if verify(changed):
                yield changed


def _nodes(node, path):
    yield path, node
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _nodes(child, (*path, key))


def _replacements(node):
    if isinstance(node, bool):
        return [not node]
    if isinstance(node, int):
        return [node + 1, node - 1, 0, -1, 2 * node, 10**12]
    if isinstance(node, list):
        return [[], node[1:], node[:-1], node + node[-1:], node[::-1]]
    if isinstance(node, dict):
        return [None, *({key: item for key, item in node.items() if key != gone} for gone in node)]
    if node is None:
        return ["0", 0]
    try:
        number = Fraction(node)
    except ValueError:
        return ["optimal", "approximate", "feasible", "infeasible", "unbounded", "min", "max"]
    return [None, *(str(x) for x in (number + TINY, number - TINY, number * 2 + 1, number / 2, -number, 0))]
