"""What must hold between the three probing problems, and under changes that change nothing."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import AdaptiveProbeMax, Distribution, ProbeMax, Rational, Subset, TopR, solve
from tests.support import awkward_variables, certified, close_variables

VARIABLES = awkward_variables(7) | st.builds(close_variables, st.integers(7, 9), st.integers(0, 99))
SIZES = st.integers(0, 4) | st.just(10)
PROBLEMS = pytest.mark.parametrize(
    "build",
    [ProbeMax, AdaptiveProbeMax, lambda variables, k: TopR(variables, k, 2)],
    ids=["probemax", "adaptive-probemax", "top-r"],
)


def optimum(problem):
    result = solve(problem)
    assert result.status == "optimal"
    return result.value


@given(VARIABLES, SIZES)
def test_top_one_is_probemax(variables, k):
    assert optimum(TopR(variables, k, 1)) == optimum(ProbeMax(variables, k))


def test_top_one_is_probemax_beyond_enumeration():
    """The two are proved on different planes."""
    variables = close_variables(80, 0)
    assert optimum(TopR(variables, 12, 1)) == optimum(ProbeMax(variables, 12))


@given(VARIABLES, SIZES)
def test_adaptivity_lies_between_a_fixed_set_and_the_prophet(variables, k):
    n = len(variables)
    fixed, adaptive = optimum(ProbeMax(variables, k)), optimum(AdaptiveProbeMax(variables, k))
    prophet = ProbeMax(variables, n).value(Subset(tuple(range(n))))
    assert fixed <= adaptive <= prophet
    assert fixed == adaptive or 1 < k < n


@given(VARIABLES, SIZES, st.integers(1, 3))
def test_each_further_value_kept_adds_no_more_than_the_average(variables, k, r):
    fewer, more = optimum(TopR(variables, k, r)), optimum(TopR(variables, k, r + 1))
    assert fewer <= more <= fewer * (r + 1) / r


@PROBLEMS
@given(VARIABLES, SIZES, st.sampled_from([Rational(7, 3), Rational(1, 10**30), Rational(10**30)]), st.data())
def test_scaling_and_relabelling_change_nothing(build, variables, k, scale, data):
    shuffled = data.draw(st.permutations(variables))
    scaled = [Distribution([(scale * value, p) for value, p in x.atoms], name="x") for x in shuffled]
    assert optimum(build(scaled, k)) == scale * optimum(build(variables, k))


def test_the_known_adaptivity_gap():
    laws = [Distribution({0: "1/2", 2: "1/2"}), Distribution({1: 1}), Distribution({0: "9/10", 4: "1/10"})]
    assert certified(AdaptiveProbeMax(laws, 2)).value == Rational(8, 5)
    assert certified(ProbeMax(laws, 2)).value == certified(TopR(laws, 2, 1)).value == Rational(3, 2)
