"""Judging an answer by another goal than the optimum: the prophet's value, Weitzman's indices, or none.

A *gain* is a value times the sign of the instance's sense, so that more is better.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from exactstoch.arithmetic.display import between, percent
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import BaseMaximisation
from exactstoch.core.outcome import Details, least_accepted
from exactstoch.core.phrases import worth
from exactstoch.core.run import Run
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import NOT_COMPARED, Error, Tolerance, with_largest_error
from exactstoch.core.verdict import Answer, Verdict
from exactstoch.errors import InfeasibleSolution, InternalError, InvalidProof
from exactstoch.formats.instances import AnyProblem
from exactstoch.kinds import checker_of, kind_of
from exactstoch.oracle.keeping import Solver

# On laws that are not finite, enclosures narrow by this factor until they are far finer than epsilon.
_NARROWING = 100
_COARSEST_END = Rational(1, 10**6)


def judge(
    problem: AnyProblem, answer: Answer[Any], tolerance: Tolerance, run: Run, search: Solver
) -> Verdict[Any]:
    """The verdict of the problem's checker, under all the options of `check`."""
    judged = partial(_by_goal, problem, answer, tolerance, run, search)
    if not tolerance.exact_indices:
        return judged()
    from exactstoch.related.pandora_recall.proof.exact import with_exact_indices

    boxes: Any = problem
    return with_exact_indices(boxes, answer, tolerance, judged)


def gains(problem: AnyProblem, low: Rational, high: Rational) -> Enclosure:
    """The gains of the values from one of these to the other."""
    return Enclosure(*sorted((sign_of(problem) * low, sign_of(problem) * high)))


def prophets_gain(problem: AnyProblem, details: Details) -> Enclosure | None:
    known = details.prophet_bounds if details.prophet is None else (details.prophet, details.prophet)
    return None if known is None else gains(problem, *known)


def gain_on_laws(problem: AnyProblem, solution: object, tolerance: Tolerance, run: Run) -> Enclosure:
    """For an accepted solution, about `run.epsilon` of it wide. Of its two readings, the better counts."""
    checker: Any = checker_of(problem)
    snapped = checker.snapped(problem, solution, tolerance)[0] if tolerance.forgives_rounding else solution
    found = []
    for reading in [solution, *[snapped] * (snapped != solution)]:
        with suppress(InfeasibleSolution):
            found.append(gains(problem, *checker.value_bounds(problem, reading, run)))
    return Enclosure(max(known.low for known in found), max(known.high for known in found))


def scale_for(problem: AnyProblem) -> Rational:
    """What a tolerance on a goal of 0 is relative to."""
    checker = checker_of(problem)
    return checker.scale(problem) if isinstance(checker, BaseMaximisation) else ZERO


def _by_goal(
    problem: AnyProblem, answer: Answer[Any], tolerance: Tolerance, run: Run, search: Solver
) -> Verdict[Any]:
    """The prophet is at least as good as the optimum, so a value alone must first pass the usual test."""
    to_prophet = tolerance.against == "prophet"
    first = replace(tolerance, no_optimality=True) if to_prophet else tolerance
    verdict = checker_of(problem).judge(problem, answer, first, run, search)
    if first.no_optimality and verdict.verdict == "suboptimal":
        reason = f"the answer says {answer.status}, but {verdict.reason}"
        return replace(verdict, verdict="wrong-status", reason=reason)
    unsure_of_value = verdict.verdict == "undecided" and answer.solution is None and answer.value is not None
    if not (to_prophet and (verdict or unsure_of_value)):
        return verdict
    final = _against_prophet(problem, answer, tolerance, run, search, verdict)
    return verdict if unsure_of_value and final.verdict != "wrong-value" else final


def _against_prophet(
    problem: AnyProblem,
    answer: Answer[Any],
    tolerance: Tolerance,
    run: Run,
    search: Solver,
    so_far: Verdict[Any],
) -> Verdict[Any]:
    """A tolerance forgives the rounding of a value that stands alone, but no worse solution."""
    sign, alone = sign_of(problem), answer.solution is None
    stated = (answer.value if alone else so_far.value) or ZERO
    own, figures = gains(problem, stated, stated), "the prophet's value is not known"
    checker = checker_of(problem)
    if isinstance(checker, BaseMaximisation) and (ends := checker.rounded_worth(problem, answer.solution)):
        own = gains(problem, *ends)

    def shown(known: Enclosure) -> str:
        return between(*gains(problem, *known))

    def least(prophet: Rational) -> Rational:
        goal = least_accepted(prophet, run.epsilon)
        return goal - tolerance.allowance(goal or scale_for(problem)) if alone else goal

    for finer in _ever_finer(problem, run):
        if not (alone or problem._is_finite):
            own = gain_on_laws(problem, answer.solution, tolerance, finer)
            so_far = replace(so_far, value=sign * own.low)
        if (prophet := _prophet(problem, finer, search)) is None:
            break
        subject = "the value is" if alone else f"the solution {worth(sign)}"
        figures = f"{subject} {shown(own)}, and the prophet {'gets' if sign > 0 else 'pays'} {shown(prophet)}"
        if own.high < least(prophet.low):
            reason = figures + _missed(own.high, prophet.low, sign, "")
            return Verdict("wrong-value" if alone else "suboptimal", reason, answer.value, so_far.value)
        if own.low >= least(prophet.high):
            _, waived, remarks = so_far.reason.partition(NOT_COMPARED)
            reason = figures + _missed(own.low, prophet.high, sign, "at most ")
            verdict = replace(so_far, reason=reason + (remarks if waived else f"; {so_far.reason}"))
            error = Error(least_accepted(prophet.high, run.epsilon) - own.low, "the claimed value")
            return with_largest_error(verdict, [error] * (error.size > (so_far.forgiven or 0)))
    cause = run.budget.limit or "the answer is too close to the edge of what is allowed"
    reason = f"{figures}, which neither proves nor refutes the answer ({cause})"
    return Verdict("undecided", reason, answer.value, so_far.value)


def _missed(gain: Rational, prophet: Rational, sign: int, qualifier: str) -> str:
    if not prophet or gain >= prophet:
        return ""
    share = percent((prophet - gain) / abs(prophet))
    return f"; the {'shortfall' if sign > 0 else 'excess'} is {qualifier}{share} of that"


def _ever_finer(problem: AnyProblem, run: Run) -> Iterator[Run]:
    width, last = Rational(1, _NARROWING), min(run.epsilon / _NARROWING, _COARSEST_END)
    yield replace(run, epsilon=width)
    while not problem._is_finite and width > last and not run.budget.expired():
        width /= _NARROWING
        yield replace(run, epsilon=width)


def _prophet(problem: AnyProblem, run: Run, search: Solver) -> Enclosure | None:
    """The prophet's gain, as a result's details would give it. On finite laws that takes no search."""
    kind = kind_of(problem)
    found = kind.trivial(problem, run) if problem._is_finite else search(problem, run)
    outcome = kind.annotated(problem, found, run.budget)
    try:
        checker_of(problem).confirm_facts(problem, outcome)
    except InvalidProof as error:
        raise InternalError(f"the checker refused our own value of the prophet: {error}") from error
    return prophets_gain(problem, outcome.details)
