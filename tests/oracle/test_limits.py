"""The limits, on a clock and a memory gauge that move only when a test moves them."""

import gc
import sys
import threading
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import (
    AdaptiveProbeMax,
    Distribution,
    InternalError,
    Job,
    LimitReached,
    Machine,
    MaxMin,
    Pandora,
    ProbeMax,
    Prophets,
    Rational,
    Run,
    StoppingPolicy,
    TopR,
    check,
    dump,
    load,
    solve,
    verify,
)
from exactstoch.adaptive import trivial as adaptive_trivial
from exactstoch.core.maximisation import stated_bracket
from exactstoch.core.watchdog import watched
from exactstoch.kinds import checker_of, kind_of
from exactstoch.oracle import allowance
from tests.examples import EXAMPLES
from tests.families import FAMILIES, family
from tests.oracle import costly
from tests.support import awkward_variables, certified

OFFERS = load(EXAMPLES["prophets"])
HARD_TO_SHARE = [Machine(None, [1])] * 2, [Job([[size]] * 2) for size in (3, 3, 2, 2, 2)]


@pytest.fixture
def machine(monkeypatch):
    state = SimpleNamespace(seconds=0, mebibytes=0)

    def now():
        return int(state.seconds * allowance.SECOND)

    monkeypatch.setattr(allowance, "time", SimpleNamespace(monotonic_ns=now, process_time_ns=now))
    monkeypatch.setattr(allowance, "resident_bytes", lambda process=None: state.mebibytes * allowance.MIB)
    return state


def spin(machine, **readings):
    """A loop that never looks at a budget."""
    vars(machine).update(readings)
    while True:
        pass


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize(
    ("readings", "limit"), [({"seconds": 99}, "time limit"), ({"mebibytes": 9999}, "memory limit")]
)
def test_a_search_that_never_ends_leaves_a_true_result(machine, monkeypatch, name, readings, limit):
    problem = load(EXAMPLES[name])
    kind, optimum = kind_of(problem), solve(problem).value
    honest, calls = kind.search, []

    def search(problem, run):
        calls.append(run)
        return spin(machine, **readings) if len(calls) == 1 else honest(problem, run)

    monkeypatch.setattr(kind, "search", search)
    result = certified(problem)
    assert (result.status, result.details.stopped) == ("undecided", limit) or result.bound == optimum
    assert result.value is None or result.value <= optimum
    assert result.bound is None or result.bound >= optimum


def interrupted_search(machine, monkeypatch, ending):
    """A search that is in a loop with no poll at 96% of the time limit, and then does `ending`."""
    honest = kind_of(OFFERS).search

    def search(problem, run):
        found = honest(problem, run)
        with pytest.raises(LimitReached):
            spin(machine, seconds=58)
        return ending(found)

    monkeypatch.setattr(kind_of(OFFERS), "search", search)
    return certified(OFFERS)


def test_a_search_that_does_not_poll_is_told_and_keeps_its_result(machine, monkeypatch):
    assert interrupted_search(machine, monkeypatch, lambda found: found).status == "optimal"


@pytest.mark.parametrize(
    "ending",
    [
        lambda found: replace(found, bound=found.bound - 1),
        lambda found: replace(found, value=found.value + 1),
        lambda found: replace(found, solution=StoppingPolicy([7])),
        lambda found: [][0],
    ],
)
def test_a_search_left_in_disorder_gives_nothing_false(machine, monkeypatch, ending):
    result = interrupted_search(machine, monkeypatch, ending)
    assert (result.status, result.bound) == ("undecided", Fraction(12, 5))
    assert 1 <= result.value <= Fraction(7, 4)


def test_a_foreign_exception_passes_even_through_an_interrupted_search(machine, monkeypatch):
    def ending(found):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        interrupted_search(machine, monkeypatch, ending)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_search_is_told_again_if_a_finaliser_swallowed_the_news(machine, monkeypatch):
    honest = kind_of(OFFERS).search

    class Slow:
        def __del__(self):
            spin(machine, seconds=58)

    def search(problem, run):
        found = honest(problem, run)
        Slow()
        with pytest.raises(LimitReached):
            spin(machine)
        return found

    monkeypatch.setattr(kind_of(OFFERS), "search", search)
    assert solve(OFFERS).status == "optimal"


def test_a_false_result_is_still_our_fault_after_an_orderly_stop(machine, monkeypatch):
    honest = kind_of(OFFERS).search

    def search(problem, run):
        found, machine.seconds = honest(problem, run), 55
        assert run.budget.expired()
        return replace(found, bound=found.bound - 1)

    monkeypatch.setattr(kind_of(OFFERS), "search", search)
    with pytest.raises(InternalError):
        solve(OFFERS)


@pytest.fixture
def slow_proof(machine, monkeypatch):
    """Checking the optimal bound outlasts the limit."""
    checker = checker_of(OFFERS)
    honest = checker.check_bound

    def check_bound(problem, bound, proof):
        return spin(machine, seconds=61.2) if bound == Fraction(7, 4) else honest(problem, bound, proof)

    monkeypatch.setattr(checker, "check_bound", check_bound)


def test_a_proof_that_cannot_be_checked_in_time_gives_way_to_a_trivial_bound(slow_proof):
    result = certified(OFFERS)
    assert (result.status, result.details.stopped) == ("undecided", "time limit")
    assert (result.value, result.bound) == (Fraction(7, 4), Fraction(12, 5))


@pytest.mark.parametrize(("value", "verdict"), [(1, "wrong-value"), (Fraction(7, 4), "undecided")])
def test_check_relies_only_on_what_was_checked_in_time(slow_proof, value, verdict):
    assert check(OFFERS, value).verdict == verdict


def test_check_is_undecided_if_the_answer_cannot_be_valued_in_time(machine, monkeypatch):
    monkeypatch.setattr(checker_of(OFFERS), "value", lambda *_: spin(machine, seconds=99))
    verdict = check(OFFERS, {"solution": {"order": [0]}})
    assert (verdict.verdict, "time limit" in verdict.reason) == ("undecided", True)


def test_time_is_set_aside_for_the_check(machine):
    budget = allowance.Allowance(100, 2048)
    for machine.seconds, expired in ((20, False), (69, False), (70, True)):
        assert budget.expired() == expired


def test_a_pause_does_not_count(machine, monkeypatch):
    monkeypatch.setattr(allowance.time, "process_time_ns", lambda: 0)
    budget = allowance.Allowance(1, 2048)
    machine.seconds = 3600
    assert not budget.expired() and budget.command_overrun() is None
    for machine.seconds in (3600.3, 3600.6, 3600.95):
        assert budget.expired() == (machine.seconds > 3600.9)


def offering_search(machine, monkeypatch, check_seconds):
    """A search that proves 2 + 1/t by the time t, until it is told to stop. Returns when that was."""
    kind, checker, stopped = kind_of(OFFERS), checker_of(OFFERS), []
    exact = stated_bracket(kind.search(OFFERS, Run()))

    def search(problem, run):
        while not run.budget.expired():
            machine.seconds += 1
            bracket = replace(exact, bound=2 + Rational(1, machine.seconds))
            run.offer(problem, lambda bracket=bracket: bracket)
            run.offer(Prophets(problem.variables), lambda: replace(exact, bound=Rational(0)))
        stopped.append(machine.seconds)
        return bracket.outcome(run.epsilon)

    def check_bound(problem, bound, proof):
        machine.seconds += check_seconds(int(1 / (bound - 2)))
        if machine.seconds > 61:
            spin(machine)

    monkeypatch.setattr(kind, "search", search)
    monkeypatch.setattr(checker, "check_bound", check_bound)
    return stopped


@pytest.mark.parametrize(("divisor", "earliest"), [(100, 54), (4, 40), (1, 25)])
def test_a_search_ends_in_time_for_a_check_that_grows_with_it(machine, monkeypatch, divisor, earliest):
    stopped = offering_search(machine, monkeypatch, lambda searched: searched // divisor)
    assert solve(OFFERS).bound == 2 + Rational(1, stopped[0])
    assert stopped[0] >= earliest


def test_the_last_checked_result_is_returned_if_a_later_check_overruns(machine, monkeypatch):
    offering_search(machine, monkeypatch, lambda searched: 99 * (searched > 40))
    result = solve(OFFERS)
    assert (result.value, result.bound) == (Fraction(7, 4), 2 + Rational(1, 30))
    assert (result.status, result.details.stopped) == ("undecided", "time limit")


def test_whatever_a_search_offers_is_true_and_changes_nothing():
    for problem in [*stochastic_problems(family("equal-means", 14), 4, 2), MaxMin(*HARD_TO_SHARE)]:
        kind, offers = kind_of(problem), []
        outcome = kind.search(problem, Run().offering(problem, lambda offer, to=offers: to.append(offer())))
        assert outcome == kind.search(problem, Run())
        assert offers, problem.problem_name
        for bracket in offers[:: len(offers) // 5 + 1]:
            checker_of(problem).confirm(problem, bracket.outcome(Rational(0)))


def test_optional_details_that_overrun_cost_nothing_else(machine, monkeypatch):
    monkeypatch.setattr(kind_of(OFFERS), "annotated", lambda *_: spin(machine, seconds=99))
    result = certified(OFFERS)
    assert (result.status, result.details.prophet) == ("optimal", None)


def test_a_search_that_outgrows_its_estimate_is_asked_to_stop(machine):
    budget, machine.mebibytes = allowance.Allowance(None, 200), 201
    assert not budget.search_is_overdue()
    assert (budget.expired(), budget.limit) == (True, "memory limit")


def test_work_is_stopped_in_any_thread_and_no_other_is_hit(machine):
    reached = []

    def run():
        with pytest.raises(LimitReached) as error:
            watched(lambda: spin(machine, seconds=1), lambda: "time limit" if machine.seconds else None)
        reached.append(str(error.value))

    thread = threading.Thread(target=run)
    thread.start()
    watched(thread.join, lambda: None)
    assert reached == ["time limit"]


def test_no_garbage_is_collected_while_the_watchdog_looks_at_frames(machine, monkeypatch):
    honest, collecting = sys._current_frames, []
    monkeypatch.setattr(sys, "_current_frames", lambda: collecting.append(gc.isenabled()) or honest())
    with pytest.raises(LimitReached):
        watched(lambda: spin(machine, seconds=1), lambda: "time limit" if machine.seconds else None)
    assert collecting and not any(collecting) and gc.isenabled()


def test_work_cannot_pass_off_being_stopped_as_a_result(machine):
    def stubborn():
        try:
            spin(machine, seconds=1)
        except BaseException:
            return "valid"

    with pytest.raises(LimitReached):
        watched(stubborn, lambda: "time limit" if machine.seconds else None)


def once_inside(monkeypatch, machine, problem, method, **readings):
    """Move the clock or the gauge once a method of the problem's checker or row has been entered."""
    owner = kind_of(problem) if method == "search" else checker_of(problem)
    honest = getattr(owner, method)

    def moved(*arguments):
        vars(machine).update(readings)
        return honest(*arguments)

    monkeypatch.setattr(owner, method, moved)


@pytest.mark.parametrize(
    ("build", "readings", "limit"),
    [
        (costly.empty_steps, {"seconds": 180}, "time limit"),
        (costly.slow_marginal, {"seconds": 180}, "time limit"),
        (costly.large_grid, {"mebibytes": 4096}, "memory limit"),
    ],
)
def test_a_costly_certificate_is_neither_valid_nor_invalid(machine, monkeypatch, build, readings, limit):
    certificate = build()
    once_inside(monkeypatch, machine, load(certificate["instance"]), "check_bound", **readings)
    with pytest.raises(LimitReached, match=limit):
        verify(certificate)


def test_long_denominators_do_not_outlast_the_limit(machine, monkeypatch):
    problem = costly.long_denominators()
    once_inside(monkeypatch, machine, problem, "search", seconds=7)
    result = certified(problem, time_limit=5)
    assert (result.status, result.details.stopped) == ("undecided", "time limit")
    assert result.bound <= 20_000


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"memory_limit": 0}], ids=str)
def test_verify_with_nothing_allowed_decides_nothing(limit):
    with pytest.raises(LimitReached, match="proved or refuted"):
        verify(solve(OFFERS), **limit)


def stochastic_problems(variables, k, r):
    costs = [variable.mean / 9 for variable in variables]
    probing = [ProbeMax(variables, k), AdaptiveProbeMax(variables, k), TopR(variables, k, r)]
    return [Prophets(variables), Pandora(variables, costs), *probing]


def trivial_bound(problem):
    k = getattr(problem, "k", len(problem.variables))
    tops = sorted((variable.values[-1] for variable in problem.variables), reverse=True)
    means = sorted((variable.mean for variable in problem.variables), reverse=True)
    by_means = k * sum(means[:1]) if isinstance(problem, AdaptiveProbeMax) else sum(means[:k])
    return min(sum(tops[: getattr(problem, "r", 1)]), by_means)


@given(awkward_variables(), st.integers(0, 7), st.integers(0, 4))
def test_the_trivial_outcome_is_proved_and_no_worse_than_documented(variables, k, r):
    for problem in stochastic_problems(variables, k, r):
        outcome = kind_of(problem).trivial(problem, Run())
        checker_of(problem).confirm(problem, outcome)
        assert outcome.bound <= trivial_bound(problem)
        if k and r and not isinstance(problem, Pandora):
            assert outcome.value >= max((variable.mean for variable in variables), default=0)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"memory_limit": 0}], ids=str)
@pytest.mark.parametrize("method", ["search", "scheme"])
def test_no_bound_is_worse_than_the_trivial_one(machine, name, limit, method):
    for problem in stochastic_problems(family(name, 24), 8, 2):
        result = solve(problem, method=method, epsilon="1/10", **limit)
        assert result.bound <= trivial_bound(problem), dump(problem)["problem"]


def test_adaptive_has_the_largest_value_as_a_bound_where_the_maximum_is_too_long(monkeypatch):
    monkeypatch.setattr(adaptive_trivial, "_MOST_ATOMS_TIMES_BITS", 0)
    yields = [Distribution.from_samples([9000 + j, 11_000, 13_874 - j]) for j in range(30)]
    result = certified(AdaptiveProbeMax(yields, 4), time_limit=0)
    assert result.value < result.bound == 13_874
