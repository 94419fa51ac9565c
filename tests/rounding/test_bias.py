from math import comb

import pytest

from exactstoch import Rational
from exactstoch.rounding.proof.bias import too_many, upper_tail


@pytest.mark.parametrize("trials", [0, 1, 16, 150])
@pytest.mark.parametrize("p", ["0", "1/1000000000000", "1/10", "1/2", "9/10", "999/1000", "1"])
def test_tails_and_decisions_agree_with_the_definition(trials, p):
    p, level, tail = Rational(p), Rational(1, 10**9), 0
    for count in range(trials, -1, -1):
        tail += comb(trials, count) * p**count * (1 - p) ** (trials - count)
        assert 0 <= upper_tail(trials, count, p) - tail < Rational(1, 2**120)
        assert too_many(trials, count, p, level) == (tail <= level)
