import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, ProbeMax, Rational, Subset, check, solve
from exactstoch.errors import InfeasibleSolution
from exactstoch.probemax import reference
from exactstoch.probemax.greedy import greedy
from tests.probemax.subsets import optimum
from tests.support import DIE, awkward_variables, certified

# Greed starts with the constant, which has the highest mean, but the two gambles do better together.
GREED_FAILS = [Distribution.from_samples(samples) for samples in ([0, 3, 4, 8], [0, 6], [4])]


@given(awkward_variables(5))
def test_the_value_is_that_of_the_joint_law(variables):
    problem, everything = ProbeMax(variables, 5), tuple(range(len(variables)))
    assert problem.value(Subset(everything)) == reference.value(problem, everything)


def test_two_dice():
    assert ProbeMax([DIE, DIE], 2).value(Subset((0, 1))) == Rational(161, 36)


@pytest.mark.parametrize(
    ("subset", "fault"), [((0, 0), "twice"), ((3,), "there are 3"), ((-1,), "-1"), ((0, 1, 2), "k is 2")]
)
def test_an_infeasible_set_is_named(subset, fault):
    with pytest.raises(InfeasibleSolution, match=fault):
        ProbeMax([DIE] * 3, 2).value(Subset(subset))


@pytest.mark.parametrize(("variables", "k"), [([DIE], -1), ([DIE], "1/2"), ([Distribution({-1: 1})], 1)])
def test_a_bad_instance_is_refused(variables, k):
    with pytest.raises(InputError):
        ProbeMax(variables, k)


@given(awkward_variables(), st.integers(0, 7))
def test_greedy_keeps_its_guarantee(variables, k):
    problem = ProbeMax(variables, k)
    assert problem.value(greedy(problem)) >= Rational(632, 1000) * optimum(problem)


def test_greedy_is_not_optimal():
    problem = ProbeMax(GREED_FAILS, 2)
    assert (greedy(problem), problem.value(greedy(problem))) == (Subset((0, 2)), 5)
    result = certified(problem)
    assert (result.solution, result.value) == (Subset((0, 1)), Rational(41, 8))
    assert result.value == reference.optimum(problem)
    assert check(problem, greedy(problem)).verdict == "suboptimal"
    assert check(problem, greedy(problem), epsilon="1/10").verdict == "accepted"


def test_a_result_is_put_in_words():
    assert "Probe 2 variables, and keep the largest value" in str(solve(ProbeMax(GREED_FAILS, 2)))
    assert "Probe nothing" in str(solve(ProbeMax(GREED_FAILS, 0)))
