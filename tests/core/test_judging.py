from itertools import combinations_with_replacement, product

import pytest

from exactstoch import Rational
from exactstoch.core.judging import Target
from exactstoch.core.tolerance import Tolerance

HALVES = [Rational(n, 2) for n in range(7)]


def deserves_acceptance(target, optimum):
    share = 1 if target.says_optimal else 1 - target.epsilon
    relative, absolute = target.tolerance.relative, target.tolerance.absolute
    if target.value is not None:
        return target.value >= share * optimum
    if optimum == 0:
        return abs(target.claimed) <= relative * target.scale + absolute
    return (
        share * (1 - relative) * optimum - absolute <= target.claimed <= (1 + relative) * optimum + absolute
    )


@pytest.mark.parametrize("has_solution", [True, False])
def test_a_verdict_is_right_for_every_optimum_in_the_interval(has_solution):
    shares = [Rational(0), Rational(1, 4), Rational(1, 2)]
    for number, says_optimal, epsilon, relative, absolute in product(
        [-HALVES[1], *HALVES], [True, False], shares, shares, shares
    ):
        figures = (None, number) if has_solution else (number, None)
        target = Target(*figures, says_optimal, epsilon, Tolerance(relative, absolute), scale=Rational(2))
        for low, optimum, high in combinations_with_replacement(HALVES, 3):
            if has_solution and number > optimum:
                continue
            decision = target.decide(low, high)
            if decision is None:
                assert low < high
            else:
                assert (decision[0] == "accepted") == deserves_acceptance(target, optimum)
