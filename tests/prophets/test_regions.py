"""Each rule of a tree, against every choice of gambles."""

from collections import Counter
from itertools import chain, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, Prophets, Rational
from exactstoch.arithmetic.enclosures import exp_bounds, log_bounds
from exactstoch.arithmetic.rational import Integer
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.regions import WHOLE, Region
from exactstoch.prophets.reference import optimum
from tests.prophets.instances import scattered
from tests.support import DIE, awkward_variables

VARIABLES = awkward_variables(4, negative=True) | st.builds(
    lambda seed, again: scattered(3, seed, 3, 12).variables + scattered(again, seed, 3, 12).variables,
    st.integers(0, 999),
    st.integers(0, 1),
)


def choices(region):
    own = {}
    for g in chain(region.widths, *region.fixed):
        own.setdefault(region.gambles.owner[g], []).append(g)
    return {frozenset(choice) for choice in product(*own.values())}


def worth(gambles, choice):
    value = Rational(0)
    for g in sorted(choice):
        value = gambles.prize[g] * (1 - gambles.miss[g]) + gambles.miss[g] * value
    return value


def loss(region, choice):
    """Exactly, in the unit of tangents."""
    gambles = region.gambles
    return (1 - worth(gambles, choice) / gambles.top) * 2 ** (region.precision + gambles.bits)


@st.composite
def regions(draw):
    """Low precision makes any rounding in the wrong direction show."""
    region = Region.of_all_choices(Gambles(draw(VARIABLES)), draw(st.sampled_from([0, 2, 5, 9, 100])))
    for _ in range(draw(st.integers(0, 2))):
        if region.widths:
            region = region.without({draw(st.sampled_from(list(region.widths)))})
    return region


@given(VARIABLES)
def test_the_best_choice_is_the_optimum(variables):
    gambles = Gambles(variables)
    everything = choices(Region.of_all_choices(gambles, 64))
    assert max(worth(gambles, choice) for choice in everything) == optimum(Prophets(variables))


def test_gambles_are_numbered_by_prize_and_then_by_variable():
    gambles = Gambles([Distribution({-1: "1/4", 0: "1/4", 1: "1/4", 3: "1/4"}), Distribution({2: 1})])
    listed = list(zip(gambles.prize, gambles.owner, gambles.miss, strict=True))
    assert listed == [(2, 0, Rational(1, 2)), (2, 1, 0), (3, 0, Rational(3, 4))]
    assert (len(gambles), gambles.top, gambles.bits, gambles.intensity[1]) == (3, 3, 59, 0)


@pytest.mark.parametrize(
    ("rarest", "bits"),
    [(Rational(2, 15), 60), (Rational(1, 2**600), 657), (Rational(1, 2**9000), 2**20 // 602)],
)
def test_bits_follow_the_rarest_value_up_to_a_limit(rarest, bits):
    assert Gambles([Distribution({0: 1 - rarest, 1: rarest}), *[DIE] * 100]).bits == bits


@given(VARIABLES)
def test_logarithms_round_up_and_exponentials_down(variables):
    gambles = Gambles(variables)
    unit = 2**gambles.bits
    for miss, intensity in zip(gambles.miss, gambles.intensity, strict=True):
        if miss:
            assert 0 <= intensity + log_bounds(miss, 999)[0] * unit < 2
            assert 0 <= exp_bounds(Rational(-intensity, unit), 999)[0] * unit - gambles.decay(intensity) < 1


@settings(max_examples=200)
@given(regions(), st.data())
def test_every_choice_loses_the_tangent_and_its_regrets(region, data):
    share = st.sampled_from([0, 0, WHOLE]) | st.integers(0, WHOLE)
    tangent = region.tangent({g: data.draw(share) for g in region.widths})
    assert min(tangent.regrets.values(), default=0) == 0
    for choice in choices(region):
        assert loss(region, choice) >= tangent.loss + sum(tangent.regrets.get(g, 0) for g in choice)


@settings(max_examples=150)
@given(regions())
def test_a_tangent_is_tight_at_its_own_choice_and_never_past_it(region):
    tight = region.precision == 100 and region.widths and all(region.gambles.miss[g] for g in region.widths)
    for choice in choices(region):
        tangent = region.tangent({g: WHOLE for g in choice if g in region.widths})
        slack = loss(region, choice) - tangent.loss - sum(tangent.regrets.get(g, 0) for g in choice)
        assert slack >= 0
        assert not tight or slack < 2 ** (region.precision + 10)


@given(regions())
def test_the_ceiling_bounds_every_choice_and_is_exact_for_one(region):
    values = [worth(region.gambles, choice) for choice in choices(region)]
    assert region.ceiling() >= max(values)
    assert len(values) > 1 or region.ceiling() == values[0]


@given(regions(), st.data())
def test_dropping_a_gamble_loses_only_the_choices_that_use_it(region, data):
    for g in region.widths:
        narrowed = region.without({g})
        assert choices(narrowed) == {choice for choice in choices(region) if g not in choice}
        assert 1 not in Counter(region.gambles.owner[h] for h in narrowed.widths).values()


def in_order(gambles, choice):
    prizes = {gambles.owner[g]: gambles.prize[g] for g in choice}
    pairs = product(prizes, prizes)
    return all(
        prizes[i] <= prizes[j] for i, j in pairs if i < j and gambles.first_copy[i] == gambles.first_copy[j]
    )


@settings(max_examples=150)
@given(regions())
def test_a_split_keeps_every_choice_whose_copies_are_in_order(region):
    ordered = {choice for choice in choices(region) if in_order(region.gambles, choice)}
    for pivot in region.widths:
        parts = (region.part(pivot, high) for high in (False, True))
        low, high = (set() if part is None else choices(part) for part in parts)
        assert ordered <= low | high <= choices(region)
        assert not low & high


@given(VARIABLES)
def test_some_best_choice_has_its_copies_in_order(variables):
    gambles = Gambles(variables)
    ordered = (choice for choice in choices(Region.of_all_choices(gambles, 0)) if in_order(gambles, choice))
    assert max(worth(gambles, choice) for choice in ordered) == optimum(Prophets(variables))


def test_a_split_binds_the_copies_on_one_side():
    region = Region.of_all_choices(Gambles([DIE] * 3), 64)
    middle_dies_lowest = 1
    assert [len(choices(region.part(middle_dies_lowest, high))) for high in (False, True)] == [6, 150]


@given(st.fractions(-2, 8), st.integers(0, 70))
def test_the_loss_needed_rounds_up(value, precision):
    region = Region.of_all_choices(Gambles([DIE]), precision)
    value = Rational(value.numerator, value.denominator)
    assert 0 <= region.loss_at(value) - (1 - value / 6) * 2 ** (precision + region.gambles.bits) < 1


def test_products_of_misses_round_down():
    gambles = Gambles([Distribution({0: "1/3", prize: "2/3"}) for prize in (1, 2)])
    assert Region(gambles, 2, {0: Integer(4)}, Integer(0), ()).without(()).settled == 1
    unit, miss = 2**gambles.bits, gambles.decay(gambles.intensity[0])
    region = Region(gambles, gambles.bits, {1: Integer(0), 0: Integer(unit)}, Integer(0), ())
    assert 0 < miss * miss - region.tangent({0: WHOLE, 1: WHOLE}).below[0] * unit < unit
