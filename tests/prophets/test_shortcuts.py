"""The `sweep`, `count` and `halves` steps, against every choice of gambles and against the reference."""

from bisect import bisect_right
from fractions import Fraction
from functools import partial
from itertools import chain, product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, Prophets, Rational
from exactstoch.arithmetic.rational import Integer
from exactstoch.core.budget import Budget
from exactstoch.prophets.proof import rules
from exactstoch.prophets.proof.counts import all_counts, priced
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.halves import best_choice, pairs_of
from exactstoch.prophets.proof.regions import WHOLE, Region
from exactstoch.prophets.proof.rules import Count, Halves, Point, PricedPoint, Sweep, Tree
from exactstoch.prophets.proof.sweep import better_choices
from exactstoch.prophets.reference import optimum
from exactstoch.prophets.search import driver, shortcuts, tree
from exactstoch.prophets.search.counting import transport
from exactstoch.prophets.search.incumbent import Cutoff, Incumbent
from tests.benchmarks import hard
from tests.prophets.instances import long_shots, near_copies, scattered
from tests.prophets.test_proof import BEST, PAIR, proves
from tests.prophets.test_regions import choices, loss, regions, worth
from tests.prophets.test_search import checked
from tests.support import TINY, Polls, accepted_tamperings, certified


def family(name, n, seed):
    return Prophets(map(Distribution, hard.VARIABLES[name](Random(seed), n)))


def shares_in(region, data):
    return {g: data.draw(st.sampled_from([0, 0, WHOLE // 3, WHOLE])) for g in region.widths}


def rules_of(outcome):
    return {type(step) for step in getattr(outcome.proof.argument, "steps", ())}


@pytest.fixture
def at_once(monkeypatch):
    """No tables, and shortcuts from the first split on."""
    monkeypatch.setattr(driver, "_SMALL_TABLE_WORK", -1)
    monkeypatch.setattr(driver, "_LARGEST_TABLE_WORK", -1)
    monkeypatch.setattr(tree, "_STALLED_WORK", 0)
    monkeypatch.setattr(tree, "_STALLED_REGIONS", 0)


@settings(max_examples=200)
@given(regions(), st.data())
def test_a_sweep_finds_a_better_choice_just_when_there_is_one(region, data):
    shares, gambles = shares_in(region, data), region.gambles
    best = max(worth(gambles, choice) for choice in choices(region))
    assert not better_choices(region, shares, best, len)
    for bound in (best - TINY, best - Rational(1, 3)):
        found = better_choices(region, shares, bound, len)
        assert found
        for picked in found:
            choice = {g for g in region.widths if picked >> g & 1}.union(*region.fixed)
            assert worth(gambles, choice) > bound


@given(regions(), st.data())
def test_a_priced_tangent_bounds_each_choice_with_cuts_in_any_order(region, data):
    cuts = data.draw(st.lists(st.integers(-1, 12), max_size=3))
    size = 1 << region.precision + region.gambles.bits
    prices = [Integer(data.draw(st.integers(-size, size))) for _ in range(len(cuts) + 1)]
    tangent = priced(region, region.tangent(shares_in(region, data)), cuts, prices)
    assert all(regret >= 0 for regret in tangent.regrets.values())
    for choice in choices(region):
        picks = [g for g in choice if g in region.widths]
        counts = tuple(sum(bisect_right(cuts, g) == band for g in picks) for band in range(len(prices)))
        assert counts in all_counts(len(picks), len(prices))
        assert tangent.loss_with(counts) + sum(tangent.regrets[g] for g in picks) <= loss(region, choice)


@given(st.lists(st.tuples(st.integers(1, 6), st.integers(1, 6)), min_size=1, max_size=6), st.data())
def test_halves_give_the_best_choice(odds, data):
    # The prizes are 10 and 8, whatever the odds.
    laws = [{0: 3, 10: a, 8 - Fraction(2 * a, 3 * b): 3 * b} for a, b in odds]
    laws += [
        {0: data.draw(st.integers(0, 3)), value: 1}
        for value in data.draw(st.lists(st.integers(6, 12), max_size=3))
    ]
    variables = [Distribution({v: p for v, p in law.items() if p}, normalize=True) for law in laws]
    region = Region.of_all_choices(Gambles(variables), 8)
    value, picked = best_choice(region, pairs_of(region))
    choice = chain((g for g in region.widths if picked >> g & 1), *region.fixed)
    assert value == worth(region.gambles, choice) == max(worth(region.gambles, c) for c in choices(region))


@given(st.lists(st.tuples(*[st.integers(0, 9)] * 3), min_size=1, max_size=5), st.data())
def test_transport_is_cheapest_and_its_prices_prove_it(costs, data):
    counts = data.draw(st.sampled_from(list(all_counts(len(costs), 3))))
    fitting = [p for p in product(range(3), repeat=len(costs)) if tuple(map(p.count, range(3))) == counts]
    places, prices = transport(costs, counts)
    assert tuple(places) in fitting
    for row, place in zip(costs, places, strict=True):
        assert row[place] - prices[place] == min(c - p for c, p in zip(row, prices, strict=True))


@pytest.mark.usefixtures("at_once")
@pytest.mark.parametrize("epsilon", [0, Rational(1, 10**6)])
def test_searches_with_shortcuts_agree_with_the_reference(epsilon):
    shapes = [partial(family, "near-copies", 7), partial(family, "product", 7), partial(near_copies, 5)]
    shapes += [partial(scattered, 7), partial(long_shots, 7)]
    used = set()
    for problem in (shape(seed) for shape in shapes for seed in range(4)):
        outcome = checked(problem, epsilon=epsilon)
        assert (1 - epsilon) * outcome.bound <= outcome.value <= optimum(problem) <= outcome.bound
        used |= rules_of(outcome)
    assert used >= {Count, Halves, Sweep}


@pytest.mark.usefixtures("at_once")
@pytest.mark.parametrize(("name", "n", "rule"), [("near-copies", 22, Count), ("product", 22, Halves)])
def test_reach(name, n, rule):
    outcome = checked(family(name, n, 0), budget=Polls(10**6))
    assert (outcome.status, rule in rules_of(outcome)) == ("optimal", True)


def sweeper(budget):
    """Shortcuts that know the optimum, and a region to which only a sweep applies."""
    variables = scattered(6, 0).variables
    region = Region.of_all_choices(Gambles(variables), 128)
    steps = shortcuts.Shortcuts(Cutoff(region, Incumbent(variables), Rational(0)), budget)
    assert steps.step(region, {}, 0) == Sweep(Point())
    return steps, region


def test_waste_pauses_sweeps_only_on_regions_that_are_not_easy(monkeypatch):
    steps, region = sweeper(Budget())
    steps.wasted = 1000
    assert steps.step(region, {}, 0) == Sweep(Point())
    with monkeypatch.context() as patch:
        patch.setattr(shortcuts, "_SWEEP_WORK", 0)
        assert steps.step(region, {}, 0) is None
    assert steps.step(region, {}, 0) is None
    assert steps.step(region, {}, 10**6) == Sweep(Point())


@pytest.mark.usefixtures("at_once")
@pytest.mark.parametrize("name", ["near-copies", "product"])
def test_a_search_stopped_in_a_shortcut_is_true(name):
    problem, budget = family(name, 6, 0), Polls(10**6)
    best = checked(problem, budget=budget).value
    used = 10**6 - budget.left
    for polls in range(0, used, used // 30 + 1):
        outcome = checked(problem, budget=Polls(polls))
        assert outcome.value <= best <= outcome.bound


@pytest.mark.usefixtures("at_once")
@pytest.mark.parametrize("name", ["near-copies", "product"])
def test_tampering_proves_nothing_false(name):
    problem = family(name, 5, 1)
    certificate = certified(problem).certificate()
    for changed in accepted_tamperings(certificate):
        if changed["instance"] == certificate["instance"]:
            assert Rational(changed["result"]["bound"]) >= optimum(problem)


@pytest.mark.usefixtures("at_once")
@pytest.mark.parametrize("name", ["near-copies", "product"])
def test_no_shortcut_proves_less_than_the_optimum(name):
    problem = family(name, 8, 0)
    outcome = checked(problem)
    assert not proves(problem, outcome.value - TINY, outcome.proof.argument)


def test_steps_that_do_not_apply_are_refused(monkeypatch):
    free = PricedPoint(Point(), (Rational(0),))
    assert proves(PAIR, BEST, Tree(8, (Sweep(Point()),)))
    assert proves(PAIR, 3, Tree(8, (Count((), (free,), (0, 2)),)))
    assert not proves(PAIR, BEST - TINY, Tree(8, (Sweep(Point()),)))
    assert not proves(PAIR, BEST - TINY, Tree(8, (Count((), (free,), (0, 2)),)))
    for step in [
        Sweep(Point(whole=(1,))),
        Count((), (), (0, 2)),
        Count((), (free,), ()),
        Count((), (free,), (0,)),
        Count((), (free,), (0, 1)),
        Count((1,), (free,), (0, 2)),
        Count((), (PricedPoint(Point(), (Rational(1, 2),)),), (0, 2)),
        Count((0,) * 16, (PricedPoint(Point(), (Rational(0),) * 17),), (0, 2)),
    ]:
        assert not proves(PAIR, 3, Tree(8, (step,)))
    assert not proves(scattered(3, 0), 1000, Tree(8, (Halves(),)))
    assert not proves(family("product", 60, 0), 1, Tree(8, (Halves(),)))
    monkeypatch.setattr(rules, "MAX_STARTS", 0)
    assert not proves(PAIR, BEST, Tree(8, (Sweep(Point()),)))
