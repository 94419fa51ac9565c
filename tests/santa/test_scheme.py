"""The four steps together, and the three sources of guesses."""

import random
from collections import Counter

import pytest

from exactstoch import Assignment, InputError, Job, Machine, Rational, SantaClaus, load, solve
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.errors import InfeasibleSolution, LimitReached
from exactstoch.santa import lemmas, scheme
from exactstoch.santa.reference import is_feasible
from exactstoch.santa.scheme import Quota, driver, guesses
from tests.benchmarks import small_jobs
from tests.santa.instances import NO_EVEN_SPLIT, awkward, identical_machines, planted
from tests.support import certified

HALF, TENTH = Rational(1, 2), Rational(1, 10)
SOURCES = pytest.mark.parametrize("guesses", ["guided", "optimum", "exhaustive"])


@SOURCES
def test_agreement_with_enumeration(guesses):
    seen = Counter()
    for seed in range(100):
        problem, epsilon = awkward(seed), (Rational(1, 100), Rational(1, 3), Rational(9, 10))[seed % 3]
        result = certified(problem, method="scheme", guesses=guesses, epsilon=epsilon)
        if result.status == "infeasible":
            assert not is_feasible(problem)
        else:
            assert problem.coverage(result.solution) >= 1 - epsilon
        seen[result.status] += 1
    assert min(seen["feasible"], seen["infeasible"]) > 10


@SOURCES
def test_claims_and_draws_are_reported(guesses):
    result = certified(planted(30, 0)[0], method="scheme", guesses=guesses, epsilon=TENTH)
    assert all(result.claims[claim].held for claim in ("theorem-2.1", "lemma-2.2", "lemma-2.3", "claim-2.5"))
    assert (result.claims["claim-2.4"].held, result.claims["claim-2.4"].vacuous) == (0, 1)
    details = result.to_json()["details"]
    assert details["draws"] == 1 <= details["guesses_tried"]
    assert ("grid_size" in details) == (guesses == "exhaustive")


def test_guided_asks_for_a_closer_reference_if_the_first_promises_too_little(monkeypatch):
    """The first reference is just good enough, but its guess also allows the job of 49."""
    problem, search = identical_machines([49, 50, 100], [100], 1), driver.search
    rough = driver.found(problem, Assignment((None, 0, None)), Run())
    monkeypatch.setattr(
        driver, "search", lambda _, run: rough if run.epsilon == HALF else search(problem, run)
    )
    result = certified(problem, method="scheme", epsilon=HALF)
    assert (result.status, result.to_json()["details"]["guesses_tried"]) == ("feasible", 2)


def test_the_assignment_comes_from_the_guess_and_not_from_the_reference():
    trace = scheme.from_reference(identical_machines([99, 100], [100], 1), Assignment((None, 0)), HALF, Run())
    assert trace.guess == {(0, 0): Quota(1, 1)}
    assert trace.assignment == Assignment((0, None))


def test_exhaustive_needs_no_known_solution(monkeypatch):
    monkeypatch.delattr(driver, "search")
    assert solve(planted(30, 0)[0], method="scheme", guesses="exhaustive", epsilon=TENTH).solution


@pytest.mark.parametrize("by_jobs", [False, True])
def test_exhaustive_runs_to_its_end(by_jobs, monkeypatch):
    monkeypatch.setattr(guesses, "_tiny_classes", lambda types: by_jobs)
    tree = guesses.GuessTree(scheme.classify(NO_EVEN_SPLIT, TENTH))
    assert tree.explore(Run()) is None
    assert 1 < tree.tried < scheme.grid_size(tree.types)
    result = certified(NO_EVEN_SPLIT, method="scheme", guesses="exhaustive", epsilon=TENTH)
    assert (result.status, result.to_json()["details"]["stopped"]) == ("infeasible", "no guess is left")


@pytest.mark.parametrize("by_ranges", [False, True])
def test_exhaustive_prunes_no_feasible_instance(by_ranges, monkeypatch):
    if by_ranges:
        monkeypatch.setattr(guesses, "_tiny_classes", lambda types: False)
    for seed in range(100, 200):
        problem = awkward(seed)
        trace = scheme.exhaustive(problem, TENTH, Run())
        if trace is None:
            assert not is_feasible(problem)
        else:
            assert problem.coverage(trace.assignment) >= 1 - TENTH


def test_exhaustive_branches_on_counts_and_not_on_copies():
    tree = guesses.GuessTree(scheme.classify(identical_machines([2] * 1001, [1001, 1001]), TENTH))
    assert tree.explore(Run()) is None
    assert tree.tried == 3


def test_thousands_of_truly_small_jobs():
    problem, run = load(small_jobs.instance(5000, 1)), Run()
    reference = solve(problem).solution
    trace = scheme.from_reference(problem, reference, HALF, run)
    types = trace.types
    assert types.calibrated and len(types.classes) == 1
    assert all(types.is_small((i, 0), d) for i, d in problem.active)
    assert sum(0 < weight < 1 for weight in trace.lp_solution.values()) > 1000
    assert problem.coverage(trace.assignment) >= HALF
    for claim in ("claim-2.4", "lemma-2.3", "theorem-2.1"):
        assert all(t.held and not t.vacuous + t.skipped for t in run.ledger.statements(claim).values())
    assert run.ledger.tallies()["claim-2.4"].held == 20
    assert next(scheme.roundings(types, trace.lp_solution, Run(seed=1))) != trace.draws[0]


@SOURCES
def test_each_source_holds_claim_2_4_on_small_jobs(guesses):
    generator = random.Random(0)
    loads = [generator.randint(50, 100) for _ in range(600)]
    problem = identical_machines(loads, [sum(loads[:400])], 400)
    result = certified(problem, method="scheme", guesses=guesses, epsilon="9/10")
    assert (result.claims["claim-2.4"].held, result.claims["claim-2.4"].vacuous) == (5, 0)


def test_a_larger_delta_skips_only_the_printed_chances():
    (problem, hidden), run = planted(60, 0), Run()
    trace = scheme.from_reference(problem, hidden, HALF, run, delta=Rational(1, 5))
    assert trace.types.parameters.delta == Rational(1, 5) and not trace.types.calibrated
    for claim in ("claim-2.4", "lemma-2.3"):
        tallies = run.ledger.statements(claim)
        assert any(tally.held for statement, tally in tallies.items() if statement.startswith("P("))
        assert not any(tally.skipped for statement, tally in tallies.items() if statement.startswith("P("))
    assert problem.coverage(scheme.exhaustive(problem, HALF, Run(), delta=Rational(1, 5)).assignment) >= HALF


def test_the_papers_delta_can_be_used():
    problem, hidden = planted(9, 0)
    trace = scheme.from_reference(problem, hidden, HALF, Run(), delta=scheme.paper_delta(HALF / 2, 3, 2))
    assert trace.types.calibrated and problem.coverage(trace.assignment) >= HALF


def test_an_unlucky_draw_is_no_violation_and_is_drawn_again():
    problem = SantaClaus([Machine(2, [1, 1])], [Job([[1, 0]]), Job([[0, 1]])] * 2)
    runs = [Run(seed=seed) for seed in range(20)]
    traces = [scheme.from_reference(problem, Assignment((0, 0, None, None)), HALF, r, delta=1) for r in runs]
    assert max(len(trace.draws) for trace in traces) > 1
    for trace, run in zip(traces, runs, strict=True):
        assert [problem.coverage(drawn) for drawn in trace.draws] == [0] * (len(trace.draws) - 1) + [1]
        promised = [lemmas.promise(trace.types, trace.guess, drawn).value for drawn in trace.draws]
        assert promised == [problem.coverage(drawn) for drawn in trace.draws]
        assert not run.ledger.tallies()["theorem-2.1"].skipped


def test_a_delta_too_large_to_succeed_is_a_limit_and_not_infeasibility():
    """The machine needs one job of each of 12 kinds, and a draw of any 12 jobs almost never has them."""
    jobs = [Job([[int(d == j % 12) for d in range(12)]]) for j in range(240)]
    problem = SantaClaus([Machine(12, [1] * 12)], jobs)
    with pytest.raises(LimitReached, match="none of 100 draws"):
        scheme.from_reference(problem, Assignment((0,) * 12 + (None,) * 228), HALF, Run(), delta=1)


def test_a_guess_that_is_wrong_gives_nothing():
    types = scheme.classify(identical_machines([1, 1, 1], [2, 0], 2), TENTH)
    assert scheme.from_guess(types, {(0, 0): Quota(2, 2)}, Run()).assignment == Assignment((0, 0, None))
    too_few, too_many, shared = (
        {(0, 0): Quota(1, 1)},
        {(0, 0): Quota(3, 3)},
        {(0, 0): Quota(2, 2), (1, 0): Quota(2, 2)},
    )
    assert [scheme.from_guess(types, guess, Run()) for guess in (too_few, too_many, shared)] == [None] * 3


@pytest.mark.parametrize(
    ("guess", "reason"),
    [
        ({(1, 0): Quota(1, 1)}, "does not exist"),
        ({(0, -1): Quota(1, 1)}, "does not exist"),
        ({(0, 0): Quota(2, 1)}, "lower <= upper"),
        ({(0, 1): Quota(1, 1, {0: HALF})}, "not small"),
        ({(0, 0): Quota(1, 1, {1: HALF})}, "not small"),
        ({(0, 0): Quota(1, 1, {0: TENTH})}, "multiples of 1/8"),
    ],
)
def test_a_malformed_guess_is_bad_input(guess, reason):
    types = scheme.classify(identical_machines([1, 4], [4]), HALF, delta=HALF)
    with pytest.raises(InputError, match=reason):
        scheme.from_guess(types, guess, Run())


def test_a_reference_must_be_nearly_feasible_and_the_budget_is_kept():
    problem, hidden = planted(9, 0)
    with pytest.raises(InfeasibleSolution):
        scheme.from_reference(problem, Assignment((None,) * 9), HALF, Run())
    with pytest.raises(LimitReached):
        scheme.from_reference(problem, hidden, HALF, Run(budget=Budget(0)))
