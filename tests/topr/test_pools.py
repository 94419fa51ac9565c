"""The efficient scheme for small r: guesses with a pool, their grid, and their predicates."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest

from exactstoch import Budget, ClaimViolation, Distribution, Ledger, Rational, Run, Subset, Tally, TopR
from exactstoch.topr import lemmas, scheme
from exactstoch.topr.paper import read_pooled_guess
from exactstoch.topr.poisson import poisson_value
from exactstoch.topr.problem import expected_top_sum
from exactstoch.topr.scheme import Grid, Pool
from exactstoch.topr.scheme.guesses import pool_count, pooled_guesses
from tests.support import DIE

ONE, ZERO = Rational(1), Rational(0)
SURE, SHOT = Distribution({4: 1}), Distribution({0: "99/100", 16: "1/100"})
COIN = Distribution({0: "1/2", 2: "1/2"})
# The coins crowd the level 2. Above it the sure prize is heavy, and the shots are light.
MIXED = TopR([SURE, *[SHOT] * 30, *[COIN] * 200, SHOT, DIE], 231, 2)
GRID, MEMBERS = Grid.of(MIXED, Rational(10), Rational(1, 10)), Subset(tuple(range(231)))


def guess_of(problem, grid, members):
    return key(*read_pooled_guess(problem, grid, dict.fromkeys(members, ONE))[1:])


def key(guess, pool):
    return frozenset(Counter(guess).items()), pool and (frozenset(pool.tails.items()), pool.excess)


def test_only_heavy_variables_above_the_crowded_level_get_a_machine():
    run = Run()
    trace = scheme.from_reference(MIXED, GRID, MEMBERS, run, pooled=True)
    assert [single.law for single in trace.guess] == [SURE]
    assert trace.pool == Pool({2: GRID.crowd, 16: Rational(3, 10)}, 0)
    assert trace.santa.types.problem.capacities == (1, 230)
    assert MIXED.value(trace.subset) >= (1 - GRID.eps) * MIXED.value(MEMBERS)
    assert all(tally.held and not tally.skipped for tally in run.ledger.statements("lemma-6.4").values())
    alone = scheme.from_guess(MIXED, GRID, trace.guess, Run(), pool=trace.pool)
    assert MIXED.value(alone.subset) >= (1 - GRID.eps) * MIXED.value(MEMBERS)


def test_the_number_of_guesses_stops_growing_with_n_and_k():
    counts = []
    for k in (200, 400, 800):
        problem = TopR([Distribution({0: "3/4", 1: "1/4"})] * 2 * k, k, 1)
        grid = Grid.of(problem, ONE, Rational(1, 2))
        counts.append(
            (grid.machines, pool_count(problem, grid), scheme.profile_count(problem, grid, pooled=True))
        )
    assert counts[0] == counts[1] == counts[2]


@pytest.mark.parametrize(("n", "k", "listed"), [(6, 3, "sets"), (24, 3, "sums")])
def test_the_grid_holds_the_guess_of_every_set(n, k, listed):
    shots = [Distribution({0: 4 * n - j, 1 + j % 2: j}, normalize=True) for j in range(2, n)]
    problem = TopR([Distribution({2: 1}), COIN, *shots], k, 1)
    grid = Grid.of(problem, Rational(2), Rational(1, 2))
    guesses = {key(*guess) for guess in pooled_guesses(problem, grid, Budget())}
    read = {guess_of(problem, grid, members) for members in combinations(range(n), k)}
    assert read == guesses if listed == "sets" else read < guesses


def test_poisson_counts_lie_between_light_trials_and_a_share_of_them():
    pool = Pool.of([scheme.Profile(SHOT, ZERO)] * 150)
    low, high = poisson_value([DIE], pool, 3)
    value = expected_top_sum([DIE, *[SHOT] * 150], 3)
    assert Rational(99, 100) * value <= low <= high <= value and high - low < Rational(1, 10**20)


def test_a_guess_that_is_untrue_or_not_covered_is_skipped():
    trace = scheme.from_reference(MIXED, GRID, MEMBERS, Run(), pooled=True)
    true = lemmas.Split([SURE], MIXED.variables[1:231])
    for reference, guess, pool, chosen in (
        (true, trace.guess, Pool({2: ONE}, ZERO), lemmas.Split([SURE], [COIN] * 2)),
        (true, trace.guess, trace.pool, lemmas.Split([SURE], [COIN] * 200)),
        (true, trace.guess, replace(trace.pool, excess=-ONE), true),
        (lemmas.Split([], [SURE]), [], Pool({4: ONE}, ZERO), lemmas.Split([], [SURE])),
    ):
        ledger = Ledger()
        lemmas.pooled_guarantee(ledger, GRID, reference, guess, pool, chosen)
        assert ledger.statements("lemma-6.4")["M(S) >= M(S*) - 6 eps max(M(S*), E)"] == Tally(skipped=1)


@pytest.mark.parametrize(
    "predicate",
    [
        lemmas.lemma_6_4_discretisation,
        lambda ledger, grid, chosen: lemmas.lemma_6_4_cover(
            ledger, grid, [GRID.profile(x) for x in chosen], chosen
        ),
        lambda ledger, grid, chosen: lemmas.lemma_6_4(ledger, grid, chosen, [], []),
        lambda ledger, grid, chosen: lemmas.pooled_cover(
            ledger, grid, [], Pool({}, ZERO), lemmas.Split([], chosen)
        ),
    ],
)
@pytest.mark.parametrize(
    ("change", "chosen"),
    [
        ({"estimate": 100 * GRID.estimate}, [SURE]),
        ({"r": 1}, [SURE]),
        ({"k": 1000}, [SURE]),
        ({"eps": Rational(2, 3)}, [SURE]),
        ({}, [SURE, SURE]),
        ({}, [Distribution({9: 1})]),
    ],
)
def test_a_grid_or_a_set_that_is_not_the_instances_is_a_violation(predicate, change, chosen):
    predicate(Ledger(), GRID, [SURE])
    with pytest.raises(ClaimViolation):
        predicate(Ledger(), replace(GRID, **change), chosen)
