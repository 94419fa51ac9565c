from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, Rational, Subset, TopR, solve
from exactstoch.probemax.greedy import greedy
from exactstoch.topr import reference
from tests.probemax.test_problem import GREED_FAILS
from tests.support import DIE, awkward_variables, certified


@given(awkward_variables(5), st.integers(0, 6))
def test_the_value_is_that_of_the_joint_law(variables, r):
    problem, everything = TopR(variables, 5, r), tuple(range(len(variables)))
    assert problem.value(Subset(everything)) == reference.value(problem, everything)


def test_the_best_three_of_four_dice():
    assert TopR([DIE] * 4, 4, 3).value(Subset((0, 1, 2, 3))) == Rational(15869, 1296)


def test_a_large_set_is_valued_without_its_outcomes():
    """Turning every die over makes the best half the worst half, and the two halves sum to the total."""
    everything = Subset(tuple(range(300)))
    best, rest = (TopR([DIE] * 300, 300, r).value(everything) for r in (100, 200))
    assert 7 * 100 - best == Rational(7, 2) * 300 - rest


def test_greedy_is_not_optimal():
    problem = TopR([*GREED_FAILS, Distribution({100: 1})], 3, 2)
    result = certified(problem)
    assert greedy(problem) == Subset((0, 2, 3)) and result.solution == Subset((0, 1, 3))
    assert problem.value(greedy(problem)) < result.value == reference.optimum(problem)


def test_a_result_is_put_in_words():
    assert "keep the 2 largest values" in str(solve(TopR([DIE] * 4, 3, 2)))
    assert "keep every value" in str(solve(TopR([DIE] * 4, 3, 5)))
