"""The test behind `--repeats`, against exact binomial and trinomial probabilities."""

from itertools import product
from math import comb

import pytest

from exactstoch import Rational
from exactstoch.fuzzing.evidence import CONFIRMATIONS, FALSE_ALARM_RATE, least_refuted, refutes

ZERO, ONE = Rational(0), Rational(1)


@pytest.mark.parametrize("count", [1, 10, 40, 150])
@pytest.mark.parametrize("chance", [Rational(1, 1000), Rational(1, 10), Rational(1, 2), Rational(9, 10)])
def test_a_coin_that_just_keeps_its_promise_is_hardly_ever_refuted(count, chance):
    alarm = sum(
        comb(count, bad) * chance**bad * (1 - chance) ** (count - bad)
        for bad in range(count + 1)
        if refutes([ONE] * bad + [ZERO] * (count - bad), chance)
    )
    assert (1 + CONFIRMATIONS) * alarm <= FALSE_ALARM_RATE
    if count == 150 and chance <= Rational(1, 2):
        assert alarm > FALSE_ALARM_RATE / 10**5


def test_the_rate_holds_with_rare_large_losses():
    count, rate, alarm = 20, Rational(1, 10), 0
    for small, large in product(range(count + 1), repeat=2):
        if (rest := count - small - large) >= 0 and refutes(
            [ONE] * small + [Rational(50)] * large + [ZERO] * rest, ONE, rate
        ):
            ways = comb(count, small) * comb(count - small, large)
            alarm += ways * Rational(1, 2) ** small * Rational(1, 100) ** large * Rational(49, 100) ** rest
    assert 0 < (1 + CONFIRMATIONS) * alarm <= rate


def test_where_nothing_may_be_lost_one_loss_refutes():
    assert refutes([ZERO, Rational(1, 10**50)], ZERO)
    assert refutes([ZERO], Rational(-1, 10**50))
    assert not refutes([ZERO] * 1000, ZERO)


@pytest.mark.parametrize("losses", [[ZERO], [ZERO] * 100, [ZERO, ONE] * 200])
def test_the_shortfall_that_is_said_to_be_visible_is_so(losses):
    allowed, mean = Rational(1, 2), sum(losses) / len(losses)
    more = least_refuted(losses, allowed) - mean
    assert refutes([loss + more for loss in losses], allowed)
    assert not refutes([loss + more * Rational(99, 100) for loss in losses], allowed)
