"""The Top-r scheme for large r: the LP and its independent rounding."""

import doctest
from collections import Counter
from heapq import nlargest
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, TopR
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.topr import lemmas, paper_large_r, reference, scheme
from tests.families import FAMILIES, family
from tests.probemax.test_scheme import TENTH, by_scheme
from tests.support import awkward_variables, certified
from tests.test_docstrings import PUBLIC

# The LP splits its last probe between a sure small prize and a long shot.
FRACTIONAL = TopR([Distribution({5: 1})] * 12 + [Distribution({0: "3/4", 14: "1/4"})] * 12, 13, 9)


@settings(max_examples=80)
@given(awkward_variables(max_size=5), st.integers(0, 6), st.integers(0, 6))
def test_the_program_is_solved_at_a_vertex_and_bounds_the_optimum(variables, k, r):
    problem = TopR(variables, k, r)
    relaxation = scheme.solve_relaxation(problem)
    levels = {ZERO, *(value for variable in variables for value in variable.values)}
    dual = min(r * t + sum(nlargest(k, (variable.excess(t) for variable in variables))) for t in levels)
    assert reference.optimum(problem) <= relaxation.value <= dual
    assert lemmas.solves_relaxation(problem, relaxation)
    assert lemmas.overflows_rarely(problem, relaxation.x)


def test_r_above_the_cube_of_one_over_epsilon():
    variables = [Distribution({0: "1/32", 1 + j % 3: "31/32"}) for j in range(1120)]
    result = by_scheme(TopR(variables, 1080, 1001), "optimum")
    assert (result.status, result.details.guesses_tried) == ("approximate", 0)
    assert result.details.draws >= 1
    assert result.claims["lemma-6.5"].held >= 6
    assert not result.claims["lemma-6.5"].skipped


@pytest.mark.parametrize("name", FAMILIES)
def test_large_r_is_within_epsilon_on_each_family(name):
    result = certified(TopR(family(name, 60), 45, 28), method="scheme", epsilon="1/3")
    assert result.status in ("optimal", "approximate")
    assert result.claims["lemma-6.5"].held and "lemma-6.4" not in result.claims


def test_every_statement_is_held_and_not_merely_vacuous():
    ledger = Ledger()
    trace = scheme.by_rounding(FRACTIONAL, Rational(1, 4), Run(ledger=ledger))
    assert sum(0 < x < 1 for x in trace.relaxation.x) == 2
    statements = ledger.statements("lemma-6.5")
    assert len(statements) == 8
    assert [text for text, tally in statements.items() if not tally.held] == []


def test_a_draw_above_k_is_redrawn():
    traces = [scheme.by_rounding(FRACTIONAL, Rational(1, 100), Run(seed=seed)) for seed in range(2)]
    assert any(len(drawn.subset) > FRACTIONAL.k for trace in traces for drawn in trace.draws)
    for trace in traces:
        assert trace.subset in trace.draws
        assert trace.value == FRACTIONAL.value(trace.subset)


def test_the_large_regime_promises_nothing_for_small_r():
    problem, ledger = TopR([Distribution({0: "1/2", 1: "1/2"})] * 2, 2, 1), Ledger()
    trace = scheme.by_rounding(problem, Rational(1, 20), Run(ledger=ledger))
    assert (trace.value, trace.relaxation.value) == (Rational(3, 4), 1)
    assert ledger.tallies()["lemma-6.5"].skipped == 1


def test_coarse_parameters_end_undecided():
    problem, parameters = TopR(family("plain", 20), 15, 12), scheme.Parameters("1/2", large_r=True)
    bracket = scheme.approximate(problem, Run(epsilon=TENTH), parameters)
    assert (bracket.status(TENTH), bracket.details.stopped) == ("undecided", "no draw was within epsilon")


def test_the_coins_are_seeded_and_independent():
    chances = [ZERO, ONE, Rational(1, 2), Rational(1, 4)]
    draws = list(islice(scheme.independent_draws(chances, 5), 1600))
    assert draws == list(islice(scheme.independent_draws(chances, 5), 1600))
    assert draws != list(islice(scheme.independent_draws(chances, 6), 1600))
    counts = Counter(drawn.subset for drawn in draws)
    expected = {(1,): 600, (1, 2): 600, (1, 3): 200, (1, 2, 3): 200}
    assert counts.keys() == expected.keys()
    assert all(abs(counts[subset] - mean) < 70 for subset, mean in expected.items())


def test_the_examples_print_what_they_show():
    failed, attempted = doctest.testmod(paper_large_r, extraglobs=PUBLIC, verbose=False)
    assert attempted and not failed
