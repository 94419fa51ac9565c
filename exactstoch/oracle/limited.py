"""A search and its check within the limits, whatever the solver does."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias, TypeVar

import msgspec

from exactstoch.core.budget import Limit
from exactstoch.core.maximisation import BaseMaximisation
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import InternalError, LimitReached
from exactstoch.formats.instances import AnyProblem
from exactstoch.formats.results import AnyOutcome
from exactstoch.kinds import checker_of, kind_of
from exactstoch.oracle.allowance import Allowance
from exactstoch.oracle.watchdog import watched

T = TypeVar("T")
Solver: TypeAlias = Callable[[AnyProblem, Run], AnyOutcome]


def checked_outcome(solver: Solver, problem: AnyProblem, run: Run, allowance: Allowance) -> AnyOutcome:
    """The best outcome that passes the checker in time, or else the trivial one once it has passed."""

    def checked(source: Solver) -> AnyOutcome:
        outcome = source(problem, run)
        allowance.report("checking the proof", outcome.value, outcome.bound)
        return checker_of(problem).confirmed(problem, outcome)

    def annotated(problem: AnyProblem, run: Run) -> AnyOutcome:
        return kind_of(problem).annotated(problem, solver(problem, run), run.budget)

    try:
        return within_limits(checked, annotated, allowance)
    except LimitReached:
        return checked(_trivial)


def within_limits(use: Callable[[Solver], T], solver: Solver, allowance: Allowance) -> T:
    """`use(solver)` if it ends in time, or else `use` of a stand-in that is quicker to check.

    `use` must put every outcome through the checker. The stand-in gives the last solution that the
    solver found, if any, under a trivial bound. Raises `LimitReached` if even that takes too long.
    """
    found: AnyOutcome | None = None

    def search(problem: AnyProblem, run: Run) -> AnyOutcome:
        nonlocal found
        found = watched(lambda: solver(problem, run), lambda: None, allowance.search_is_overdue)
        return found if found.details.stopped is not None else _stopped_by(allowance.limit, found)

    def stand_in(problem: AnyProblem, run: Run) -> AnyOutcome:
        trivial = _trivial(problem, run)
        if found is None or found.value is None or trivial.bound is None:
            return trivial
        # Elsewhere a proof may depend on its solution.
        if not isinstance(checker_of(problem), BaseMaximisation):
            return trivial
        bracket = Bracket(found.solution, found.value, trivial.bound, trivial.proof)
        return _stopped_by(allowance.limit, bracket.outcome(run.epsilon))

    try:
        return watched(lambda: use(search), allowance.result_overrun)
    except LimitReached:
        pass
    except Exception:
        # A search that was interrupted in the middle of a step may fail in any way.
        if not allowance.forced:
            raise
    allowance.limit = allowance.stopped_by or allowance.limit
    try:
        return watched(lambda: use(stand_in), allowance.stand_in_overrun)
    except InternalError:
        if not allowance.forced:
            raise
    raise LimitReached(allowance.limit)


def _trivial(problem: AnyProblem, run: Run) -> AnyOutcome:
    """What is known with no search at all, marked with the limit that left nothing better."""
    return _stopped_by(run.budget.limit, kind_of(problem).trivial(problem, run))


def _stopped_by(limit: Limit | None, outcome: AnyOutcome) -> AnyOutcome:
    if outcome.status != "undecided":
        return outcome
    return replace(outcome, details=msgspec.structs.replace(outcome.details, stopped=limit))
