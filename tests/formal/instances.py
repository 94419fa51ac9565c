"""For each covered problem: awkward small instances, and results whose proofs use each of its rules."""

from contextlib import contextmanager

import pytest
from hypothesis import strategies as st

from exactstoch import Pandora, ProbeMax, Prophets, solve
from exactstoch.prophets.search import driver, tree
from tests.lp.programs import program, programs
from tests.probemax.subsets import SHAPES, shaped
from tests.prophets.instances import scattered
from tests.santa.instances import NO_EVEN_SPLIT, awkward, identical_machines
from tests.support import TINY, awkward_variables


@contextmanager
def trees_only(wanted=True):
    """Left to itself, the search proves every small instance of prophets by a table."""
    with pytest.MonkeyPatch.context() as patch:
        if wanted:
            patch.setattr(driver, "_SMALL_TABLE_WORK", -1)
            patch.setattr(driver, "_LARGEST_TABLE_WORK", -1)
        yield


@contextmanager
def shortcuts_at_once():
    """Left to itself, the search tries `sweep`, `count` and `halves` only when a large tree has stalled."""
    with trees_only(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(tree, "_STALLED_WORK", 0)
        patch.setattr(tree, "_STALLED_REGIONS", 0)
        yield


@st.composite
def _boxes(draw):
    variables = draw(awkward_variables(negative=True))
    return Pandora(variables, [draw(st.sampled_from([0, 0, 1, 1, "1/3", TINY, 4, 200])) for _ in variables])


# Up to six variables are enumerated, so the other rules need more.
_MANY = awkward_variables(12) | st.builds(
    shaped, st.sampled_from(SHAPES), st.integers(7, 14), st.integers(0, 999)
)

AWKWARD = {
    "lp": programs(),
    "prophets": awkward_variables(negative=True).map(Prophets),
    "pandora": _boxes(),
    "probemax": st.builds(ProbeMax, _MANY, st.integers(0, 6)),
    "santa": st.integers(0, 10**9).map(lambda seed: awkward(seed, most_jobs=8)),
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


def _probemax():
    problem = ProbeMax(shaped("close", 8, 1), 3)
    return [solve(problem), solve(problem, epsilon="1/100"), solve(problem, time_limit=0)]


def _santa():
    yield solve(NO_EVEN_SPLIT)
    yield solve(NO_EVEN_SPLIT, epsilon="1/7")
    yield solve(identical_machines([3, 4, 2, 5], [7, 7], 2))


RESULTS = {
    "lp": _lp,
    "prophets": lambda: _stopping(scattered(4, 1, atoms=3)),
    "pandora": lambda: _stopping(Pandora(scattered(4, 1, atoms=3).variables, [0, 5, 20, 1])),
    "probemax": _probemax,
    "santa": _santa,
}
