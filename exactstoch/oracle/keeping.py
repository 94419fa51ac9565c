"""A search and its check within the limits, and the last checked result for when they overrun.

A search offers its bracket as it goes. With a time limit T, a copy is taken each time the search's own
time has doubled. At T/6 and at T/2 one copy is checked and kept. That also measures the check, whose time
is taken to grow in proportion to the search's, and so the search is ended early enough for its last check.
None of this changes what a search does until a limit ends it.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias, TypeGuard, TypeVar

import msgspec

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.budget import Limit
from exactstoch.core.maximisation import BaseMaximisation
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Offer, Run
from exactstoch.core.terms import sign_of
from exactstoch.core.watchdog import watched
from exactstoch.errors import OUR_FAULTS, LimitReached
from exactstoch.formats.instances import AnyProblem
from exactstoch.formats.results import AnyOutcome
from exactstoch.kinds import checker_of, kind_of
from exactstoch.oracle.allowance import Allowance

T = TypeVar("T")
Solver: TypeAlias = Callable[[AnyProblem, Run], AnyOutcome]

# As shares of the time limit: the first copy, the checks of copies, and what one of those should cost.
_FIRST_COPY = Rational(1, 64)
_CHECKS = (Rational(1, 6), Rational(1, 2))
_AFFORDABLE = Rational(1, 12)
# From this size on, even the trivial outcome may take longer than is left after a limit.
_MANY_VARIABLES = 5000


def checked_outcome(solver: Solver, problem: AnyProblem, run: Run, allowance: Allowance) -> AnyOutcome:
    """The best outcome that passes the checker in time, or else the trivial one once it has passed."""
    keeper = _Keeper(solver, problem, run, allowance)
    if len(getattr(problem, "variables", ())) >= _MANY_VARIABLES:
        keeper.keep(kind_of(problem).trivial(problem, run))

    def searched() -> AnyOutcome:
        outcome = keeper.search(problem, run)
        allowance.report("checking the proof", outcome.value, outcome.bound)
        return checker_of(problem).confirmed(problem, outcome)

    outcome = keeper.attempt(searched, allowance.result_overrun)
    if outcome is None:
        known = keeper.kept or keeper.keep(kind_of(problem).trivial(problem, run))
        improved = keeper.attempt(lambda: keeper.improved(known), allowance.stand_in_overrun)
        outcome = _stopped_by(allowance.limit, improved or known)
    elif outcome.details.stopped == "time limit" and _narrower(keeper.kept, outcome):
        outcome = _stopped_by("time limit", keeper.kept)
    return keeper.annotated(outcome)


def within_limits(use: Callable[[Solver], T], problem: AnyProblem, run: Run, allowance: Allowance) -> T:
    """`use(search)` if it ends in time, or else `use` of a stand-in that is quicker to check.

    `use` must put every outcome through the checker. The stand-in gives the last solution that the
    search found, if any, under a trivial bound. Raises `LimitReached` if even that takes too long.
    """
    keeper = _Keeper(kind_of(problem).search, problem, run, allowance)

    def stand_in(problem: AnyProblem, run: Run) -> AnyOutcome:
        return _stopped_by(allowance.limit, keeper.improved(kind_of(problem).trivial(problem, run)))

    for solver, overrun in (
        (keeper.search, allowance.result_overrun),
        (stand_in, allowance.stand_in_overrun),
    ):
        if (result := keeper.attempt(partial(use, solver), overrun)) is not None:
            return result
    raise LimitReached(allowance.limit)


class _Keeper:
    """`kept` has passed the checker. Nothing else here has."""

    def __init__(self, solver: Solver, problem: AnyProblem, run: Run, allowance: Allowance) -> None:
        self.kept: AnyOutcome | None = None
        self._solver, self._problem, self._run, self._allowance = solver, problem, run, allowance
        self._latest: AnyOutcome | None = None
        # Each copy with the time that the search had taken. Checks are left out of that time.
        self._copies: list[tuple[int, AnyOutcome]] = []
        self._began, self._next_copy, self._checks_due = allowance.elapsed(), 0, list(_CHECKS)
        self._check_per_search = ONE

    def attempt(self, work: Callable[[], T], overrun: Callable[[], Limit | None]) -> T | None:
        """`work()`, or `None` if it overruns or meets what an interrupted search has left in disorder."""
        allowance = self._allowance
        try:
            return watched(work, overrun)
        except LimitReached:
            pass
        except OUR_FAULTS:
            if not allowance.forced:
                raise
        allowance.limit = allowance.stopped_by or allowance.limit
        return None

    def search(self, problem: AnyProblem, run: Run) -> AnyOutcome:
        allowance, run = self._allowance, run.offering(self._problem, self._offered)
        found = watched(lambda: self._solver(problem, run), lambda: None, allowance.search_is_overdue)
        self._latest = found
        return found if found.details.stopped is not None else _stopped_by(allowance.limit, found)

    def keep(self, outcome: AnyOutcome) -> AnyOutcome:
        self.kept = checker_of(self._problem).confirmed(self._problem, outcome)
        return outcome

    def improved(self, known: AnyOutcome) -> AnyOutcome:
        """A true outcome's bound with the search's last solution, if that is worth more."""
        checker, latest = checker_of(self._problem), self._latest
        # Elsewhere a proof may depend on its solution.
        if not isinstance(checker, BaseMaximisation) or latest is None or latest.solution is None:
            return known
        value = checker.value(self._problem, latest.solution)
        if known.value is None or known.bound is None or sign_of(self._problem) * (value - known.value) <= 0:
            return known
        return Bracket(latest.solution, value, known.bound, known.proof).outcome(known.epsilon)

    def annotated(self, outcome: AnyOutcome) -> AnyOutcome:
        """A checked outcome with its optional details, if they too can be found and checked in time."""
        problem, allowance = self._problem, self._allowance

        def with_details() -> AnyOutcome:
            details = kind_of(problem).annotated(problem, outcome, allowance).details
            if details != outcome.details:
                checker_of(problem).confirm_facts(problem, replace(outcome, details=details))
            return replace(outcome, details=details)

        with suppress(LimitReached):
            return watched(with_details, allowance.stand_in_overrun)
        return outcome

    def _offered(self, offer: Offer) -> None:
        allowance, allowed = self._allowance, self._allowance.allowed
        if allowed is None:
            return
        now = allowance.elapsed()
        searched, due = now - self._began, [share for share in self._checks_due if now >= share * allowed]
        if due or (searched >= self._next_copy and searched >= _FIRST_COPY * allowed):
            self._latest, self._next_copy = offer().outcome(self._run.epsilon), 2 * searched
            self._copies.append((searched, self._latest))
        if due and not allowance.expired():
            del self._checks_due[: len(due)]
            self._check_a_copy(_AFFORDABLE * allowed)
        allowance.last_check = int(self._check_per_search * searched)

    def _check_a_copy(self, affordable: Rational) -> None:
        """Keep the latest copy that should be checked within this time, or else the earliest."""
        quick = sum(self._check_per_search * searched <= affordable for searched, _ in self._copies)
        searched, outcome = self._copies[max(quick, 1) - 1]
        del self._copies[: max(quick, 1)]
        before = self._allowance.elapsed()
        self.keep(outcome)
        taken = self._allowance.elapsed() - before
        self._began += taken
        self._check_per_search = Rational(taken, searched + 1)


def _narrower(one: AnyOutcome | None, other: AnyOutcome) -> TypeGuard[AnyOutcome]:
    if one is None or one.value is None or one.bound is None or other.value is None or other.bound is None:
        return False
    return abs(one.bound - one.value) < abs(other.bound - other.value)


def _stopped_by(limit: Limit | None, outcome: AnyOutcome) -> AnyOutcome:
    if outcome.status != "undecided":
        return outcome
    return replace(outcome, details=msgspec.structs.replace(outcome.details, stopped=limit))
