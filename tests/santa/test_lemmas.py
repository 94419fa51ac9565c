"""Section 2's chances and its promise, for the LP solution and the draw at hand."""

import random
from itertools import islice

import pytest

from exactstoch import Job, Ledger, Machine, Rational, Run, SantaClaus, check_trace, solve
from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.rounding.dependent import DependentRounding
from exactstoch.santa import lemmas, paper, scheme
from exactstoch.santa.problem import Assignment
from tests.santa.instances import identical_machines, planted

TENTH = Rational(1, 10)


def true_miss_chance(types, y):
    """By valuing every result of the rounding."""
    edges, problem, chance = sorted(y), types.problem, 0
    for chosen, mass in DependentRounding(paper.bipartite_graph(types, y)).outcomes().items():
        machine_of = {edges[edge][1]: edges[edge][0] for edge in chosen}
        drawn = Assignment(map(machine_of.get, range(len(problem.jobs))))
        chance += mass * (problem.coverage(drawn) < 1 - types.parameters.violation)
    return chance


def test_the_chance_of_a_miss_is_never_above_its_bound():
    bounds = []
    for seed in range(150):
        rng = random.Random(seed)
        m, n = 1 + seed % 2, 8 // (1 + seed % 2)
        jobs = [Job([[rng.randint(0, 9)] for _ in range(m)]) for _ in range(n)]
        problem = SantaClaus([Machine(None, [rng.randint(9, 24) // m**2]) for _ in range(m)], jobs)
        types = scheme.classify(problem, Rational(1, 2), delta=Rational(1, rng.choice([1, 1, 2])))
        y = {(i, j): Rational(rng.randint(1, 4), 4 * m) for i in range(m) for j in range(n)}
        guess = {
            v: scheme.Quota(floor(part.count), ceil(part.count), paper.quota_for(types, v, part).small_loads)
            for v, part in types.portions(y).items()
        }
        bounds.append(lemmas.miss_chance(Ledger(), types, guess, y))
        assert true_miss_chance(types, y) <= bounds[-1]
    assert bounds.count(0) > 10 and sum(0 < bound < 1 for bound in bounds) > 10


def test_a_short_law_is_held_against_both_bounds():
    types, ledger = scheme.classify(identical_machines([1, 0], [1], 1), Rational(1, 2), delta=1), Ledger()
    guess, y = {(0, 0): scheme.Quota(1, 1, {0: Rational(3, 4)})}, {(0, 0): 9 * TENTH, (0, 1): TENTH}
    assert TENTH < lemmas.miss_chance(ledger, types, guess, y) < 1
    for claim in ("claim-2.4", "lemma-2.3"):
        assert [tally.held for text, tally in ledger.statements(claim).items() if "law" in text] == [1]


def test_the_printed_chances_can_be_reached_far_above_the_proofs_delta():
    problem, run = SantaClaus([Machine(400, [3800])], [Job([[9]]), Job([[10]])] * 500), Run()
    trace = next(scheme.from_relaxation(problem, TENTH, Rational(1, 2), run))
    assert not trace.types.calibrated and trace.fractional == 1000 and trace.miss_chance < Rational(1, 10**6)
    tallies = run.ledger.tallies()
    assert all(tallies[claim].held for claim in ("theorem-2.1", "lemma-2.3", "claim-2.4"))
    assert not any(tally.skipped for tally in tallies.values())


def test_a_lucky_draw_is_promised_what_the_paper_prints():
    lucky = 0
    for seed in range(10):
        problem, hidden = planted(60, seed)
        types = scheme.classify(problem, Rational(1, 2), delta=Rational(1, 5))
        guess, eps = scheme.read_guess(types, hidden), types.parameters.eps
        for drawn in islice(scheme.roundings(types, scheme.solve_program(types, guess), Run()), 3):
            promised, got = (
                lemmas.promise(types, guess, drawn).value,
                types.portions(paper.indicator(drawn)),
            )
            assert promised <= problem.coverage(drawn)
            if all(got[v].loads[d] >= (1 - eps) * s for v in guess for d, s in guess[v].small_loads.items()):
                assert promised >= 1 - 2 * eps
                lucky += 1
    assert lucky > 10


@pytest.mark.parametrize("guesses", ["relaxation", "guided", "optimum", "exhaustive"])
def test_a_result_and_the_check_of_its_trace_state_the_same_promise(guesses):
    problem, traces = SantaClaus([Machine(400, [3800])], [Job([[9]]), Job([[10]])] * 500), []
    result = solve(problem, method="scheme", guesses=guesses, epsilon="9/10", trace=traces.append)
    details, checked = result.details, check_trace(traces[0])
    assert TENTH < details.promised <= 1 - details.missed == problem.coverage(result.solution)
    assert details.miss_chance == 0 and details.unchecked == ()
    assert (checked.details.promised, checked.details.missed) == (details.promised, details.missed)
    assert checked.claims["claim-2.4"].held and checked.claims["lemma-2.3"].held
    assert "of every demand" in str(checked)
