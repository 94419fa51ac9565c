"""For each covered problem: awkward small instances, and results whose proofs use each of its rules."""

from contextlib import contextmanager

import pytest
from hypothesis import strategies as st

from exactstoch import (
    AdaptiveProbeMax,
    Edge,
    FixedOrderProphets,
    MaxMin,
    MultiUnitProphets,
    Pandora,
    PandoraWithRecall,
    ProbeMax,
    Prophets,
    RandomOrderProphets,
    Rounding,
    TopR,
    solve,
)
from exactstoch.adaptive.search import driver as adaptive
from exactstoch.prophets.search import driver, tree
from exactstoch.testing import Shape, strategies
from tests.adaptive.instances import KNOWN_GAP, small
from tests.lp.programs import program, programs
from tests.probemax.subsets import SHAPES, shaped
from tests.prophets.instances import scattered
from tests.related.test_paired import unrelated
from tests.santa.instances import NO_EVEN_SPLIT, awkward, identical_machines
from tests.support import TINY, awkward_variables
from tests.topr.test_anchors import two_kinds


@contextmanager
def trees_only(wanted=True):
    """Left to themselves, the searches prove every small instance of prophets or adaptive by a table."""
    with pytest.MonkeyPatch.context() as patch:
        if wanted:
            patch.setattr(driver, "_SMALL_TABLE_WORK", -1)
            patch.setattr(driver, "_LARGEST_TABLE_WORK", -1)
            patch.setattr(adaptive, "_TINY_CELLS", 0)
        yield


@contextmanager
def shortcuts_at_once():
    """Left to itself, the search tries `sweep`, `count` and `halves` only when a large tree has stalled."""
    with trees_only(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(tree, "_STALLED_WORK", 0)
        patch.setattr(tree, "_STALLED_REGIONS", 0)
        yield


@st.composite
def _boxes(draw, build):
    variables = draw(awkward_variables(negative=True))
    return build(variables, [draw(st.sampled_from([0, 0, 1, 1, "1/3", TINY, 4, 200])) for _ in variables])


# Up to six variables are enumerated, so the other rules need more.
_MANY = awkward_variables(12) | st.builds(
    shaped, st.sampled_from(SHAPES), st.integers(7, 14), st.integers(0, 999)
)

_SANTA = st.integers(0, 10**9).map(lambda seed: awkward(seed, most_jobs=8))
_ARRIVALS = ("fixed", "random", "free")
_ENDS = st.sampled_from(["a", "b", 7, "7"])
_EDGES = st.builds(Edge, _ENDS, _ENDS, st.sampled_from([0, 1, "1/2", "1/3", "2/3", TINY, 1 - TINY]))

AWKWARD = {
    "lp": programs(),
    "prophets": awkward_variables(negative=True).map(Prophets),
    "pandora": _boxes(Pandora),
    "probemax": st.builds(ProbeMax, _MANY, st.integers(0, 6)),
    "santa": _SANTA,
    "top-r": st.builds(
        TopR,
        _MANY | st.builds(two_kinds, st.just(12), st.integers(0, 99), st.just(6)),
        st.integers(0, 7),
        st.integers(0, 4),
    ),
    "adaptive-probemax": st.builds(AdaptiveProbeMax, awkward_variables(7), st.integers(0, 4))
    | st.integers(0, 10**9).map(small),
    "pandora-recall": _boxes(PandoraWithRecall),
    "prophets-fixed": awkward_variables(negative=True).map(FixedOrderProphets),
    "prophets-random": awkward_variables(negative=True).map(RandomOrderProphets),
    "max-min": _SANTA.filter(lambda santa: santa.active).map(
        lambda santa: MaxMin(santa.machines, santa.jobs)
    ),
    "rounding": st.builds(Rounding, st.lists(_EDGES, max_size=12), st.integers(0, 4)),
    "probemax-paired": strategies.probemax_paired(Shape(max_size=9, max_values=12))
    | st.builds(unrelated, st.integers(0, 999), st.just(12), st.just(20), st.integers(2, 4)),
    "prophets-multi": st.builds(
        MultiUnitProphets,
        awkward_variables(negative=True) | awkward_variables(2, negative=True).map(lambda laws: laws * 4),
        st.sampled_from([0, 1, 2, 2, 3, 5, 10**17]),
        st.sampled_from(_ARRIVALS),
    ),
}


def _lp():
    yield solve(program("max", [(3, 0, 2), (1, None, None)], [([1, 1], 1, 4), ([1, -1], -3, None)], 7))
    yield solve(program("min", [(1, -5, None), (2, -1, 3)], [([1, 1], -4, None)]))
    yield solve(program("min", [(1,), (0, 0, 1)], [([1, 1], None, 2), ([1, -1], 3, None)]))
    yield solve(program("max", [(1,), (0, None, 0)], [([1, 1], -1, 1)]))


def _stopping(problem):
    results = [solve(problem), solve(problem, time_limit=0)]
    with trees_only():
        return [*results, solve(problem, time_limit=None), solve(problem, epsilon="1/1000")]


def _at_three_efforts(problem):
    return [solve(problem), solve(problem, epsilon="1/100"), solve(problem, time_limit=0)]


def _adaptive():
    with trees_only():
        by_cases = solve(KNOWN_GAP)
    return [by_cases, solve(KNOWN_GAP), solve(small(3), time_limit=0)]


def _with_and_without_time(problem):
    return [solve(problem), solve(problem, time_limit=0)]


def _santa():
    yield solve(NO_EVEN_SPLIT)
    yield solve(NO_EVEN_SPLIT, epsilon="1/7")
    yield solve(identical_machines([3, 4, 2, 5], [7, 7], 2))


_THREE = scattered(3, 1, atoms=3).variables
RESULTS = {
    "lp": _lp,
    "prophets": lambda: _stopping(scattered(4, 1, atoms=3)),
    "pandora": lambda: _stopping(Pandora(scattered(4, 1, atoms=3).variables, [0, 5, 20, 1])),
    "probemax": lambda: _at_three_efforts(ProbeMax(shaped("close", 8, 1), 3)),
    "santa": _santa,
    "top-r": lambda: _at_three_efforts(TopR(shaped("close", 7, 1), 3, 2)),
    "adaptive-probemax": _adaptive,
    "pandora-recall": lambda: _with_and_without_time(PandoraWithRecall(_THREE, [0, 5, 20])),
    "prophets-fixed": lambda: _with_and_without_time(FixedOrderProphets(_THREE)),
    "prophets-random": lambda: _with_and_without_time(RandomOrderProphets(_THREE)),
    "max-min": lambda: _with_and_without_time(MaxMin(NO_EVEN_SPLIT.machines, NO_EVEN_SPLIT.jobs)),
    "probemax-paired": lambda: _at_three_efforts(unrelated(1, 8, 9, 3)),
    "prophets-multi": lambda: [
        result
        for arrival in _ARRIVALS
        for result in _with_and_without_time(MultiUnitProphets(_THREE, 2, arrival))
    ],
    "rounding": lambda: [
        solve(
            Rounding([Edge("u", "a", "1/3"), Edge("u", "b", "2/3"), Edge("v", "a", 1), Edge("v", "b", 0)], 2)
        )
    ],
}
