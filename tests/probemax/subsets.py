"""Instances, nodes and brute force that the tests of ProbeMax and ProbeTop-r share."""

import hashlib
from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st

from exactstoch import Distribution, ProbeMax, TopR
from exactstoch.arithmetic.coins import Coins
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import WHOLE
from tests.support import awkward_variables, close_variables


def instance(variables, k, r=None):
    return ProbeMax(variables, k) if r is None else TopR(variables, k, r)


def sets_of(node):
    """Every set of the node, the smaller ones too, as the free variables that it holds."""
    return [chosen for size in range(node.slots + 1) for chosen in combinations(node.free, size)]


def best_of(problem, node):
    return max(problem.value(node.completed(chosen)) for chosen in combinations(node.free, node.slots))


def optimum(problem):
    return best_of(problem, Node.root(problem))


@st.composite
def nodes(draw, r=None, max_size=6):
    """An instance, and a node of it with a slot to fill."""
    variables = draw(awkward_variables(max_size).filter(bool))
    order = draw(st.permutations(range(len(variables))))
    split = draw(st.integers(0, len(order) - 1))
    node = Node(tuple(order[:split]), tuple(sorted(order[split:])), draw(st.integers(1, len(order) - split)))
    return instance(variables, split + node.slots, r if r is None else draw(r)), node


def points(node):
    share = st.sampled_from([0, WHOLE]) | st.integers(0, WHOLE)
    return st.lists(share, min_size=len(node.free), max_size=len(node.free))


def plane_at(plane, node, chosen):
    return plane.unit * (plane.constant + sum(plane.gains[node.free.index(j)] for j in chosen))


def assert_above_every_set(problem, node, plane):
    assert min(plane.gains) >= 0
    for chosen in sets_of(node):
        assert plane_at(plane, node, chosen) >= problem.value(node.completed(chosen))


def shaped(shape, n, seed):
    """Variables of one of the `SHAPES`, each hard for a search in its own way."""
    coins = Coins(seed, shape)
    if shape == "close":
        return close_variables(n, seed)
    if shape == "copies":
        laws = close_variables(4, seed)
        return [laws[coins.below(4)] for _ in range(n)]

    def law():
        p, v = Fraction(30 + coins.below(70), 100), 1 + coins.below(50)
        return {
            "likely": [(v, 1 - p), (int(2000 / (1 + p)), p)],
            "dice": [(coins.below(7), 1) for _ in range(3)],
            "constants": [(v % 5, 1)],
            "heavy": [(0, 1 - p / 2**v), (2**v, p / 2**v)],
            "hairline": [(0, 1), (1 + Fraction(v, 10**25), 1), (3, 1 + p / 10**25)],
            "topped": [(v, 1), (100, coins.below(3) * 40)],
        }[shape]

    return [Distribution(law(), normalize=True) for _ in range(n)]


SHAPES = ("close", "copies", "likely", "dice", "constants", "heavy", "hairline", "topped")


def seeded_planes(relax, r, bits, count):
    """Planes of every shape, at corners and inside, with and without taken variables."""
    for seed in range(count):
        coins = Coins(seed, "planes")
        variables = shaped(SHAPES[seed % len(SHAPES)], 7, seed)
        split = coins.below(3)
        node = Node(tuple(range(split)), tuple(range(split, 7)), 1 + coins.below(6 - split))
        problem = instance(variables, split + node.slots, r and 1 + coins.below(r))
        point = [(0, WHOLE, coins.below(WHOLE))[coins.below(3)] for _ in node.free]
        yield problem, node, relax(FixedPoint(problem, bits), node).plane(point)


def digest(planes):
    text = repr([(plane.constant, plane.gains, str(plane.unit)) for _, _, plane in planes])
    return hashlib.sha256(text.encode()).hexdigest()[:16]
