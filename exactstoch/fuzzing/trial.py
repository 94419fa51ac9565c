"""One case: ask the suspect, and judge what it says."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import BaseMaximisation
from exactstoch.core.outcome import least_accepted
from exactstoch.core.records import Json
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.errors import InputError, located
from exactstoch.formats.instances import AnyProblem, read_instance
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.results import bare_answer
from exactstoch.fuzzing.answers import answer_data
from exactstoch.fuzzing.forms import Form
from exactstoch.fuzzing.suspects import Reply, Suspect
from exactstoch.kinds import checker_of
from exactstoch.oracle import options
from exactstoch.oracle.check import check
from exactstoch.oracle.result import Result
from exactstoch.oracle.solve import solve

DEFAULT_TIMEOUT_SECONDS = 10
# How closely the answer that goes with a case encloses the optimum, when a law is not finite.
LAW_ANSWER_EPSILON = Rational(1, 1000)

Mark: TypeAlias = Literal["accepted", "too-close", "undecided", "unsupported", "failed"]


@dataclass(frozen=True)
class Standard:
    """What an answer is held to. `timeout` is the suspect's time for a case, and `time_limit` is ours.

    `form` is how the suspect is given the instance.
    """

    epsilon: Rational
    tolerance: Tolerance
    timeout: Rational
    time_limit: Number | float | None
    form: Form = "json"

    @classmethod
    def checked(
        cls,
        epsilon: Number | float,
        tolerance: Tolerance,
        timeout: Number | float,
        time_limit: Number | float | None,
        form: Form = "json",
    ) -> "Standard":
        with located("timeout"):
            seconds = exact_or_decimal(timeout)
        if seconds <= 0:
            raise InputError(f"the timeout is {readable(seconds)}; give a positive number of seconds")
        options.budget(time_limit, 0)
        return cls(options.share("epsilon", epsilon), tolerance, seconds, time_limit, form)


@dataclass(frozen=True)
class Trial:
    instance: dict[str, Json]
    reply: Reply
    verdict: Verdict[object]
    too_close: bool = False
    unsupported: bool = False

    @property
    def mark(self) -> Mark:
        if self.unsupported:
            return "unsupported"
        if self.verdict.verdict in ("accepted", "undecided"):
            return "accepted" if self.verdict else "undecided"
        return "too-close" if self.too_close else "failed"

    @property
    def passed(self) -> bool:
        return self.mark in ("accepted", "too-close")


def try_case(suspect: Suspect, instance: dict[str, Json], standard: Standard) -> Trial:
    reply = suspect.ask(instance, standard.timeout, standard.form)
    if reply.fault is not None:
        return Trial(instance, reply, reply.fault)
    try:
        return judged(read_instance(instance), instance, reply, standard)
    except Exception as error:
        # The fault is ours, and nobody else has seen the instance that shows it.
        error.add_note(f"The instance: {dump_json(instance).strip()}")
        raise


def judged(problem: AnyProblem, instance: dict[str, Json], reply: Reply, standard: Standard) -> Trial:
    verdict = check(
        problem,
        reply.answer,
        epsilon=standard.epsilon or options.OMITTED,
        tolerance=standard.tolerance.relative,
        absolute_tolerance=standard.tolerance.absolute,
        no_correlation=standard.tolerance.no_correlation,
        time_limit=standard.time_limit,
    )
    trial = Trial(instance, reply, verdict)
    if verdict.verdict == "undecided" and _status_of(reply) == "unsupported":
        return replace(trial, unsupported=True)
    if standard.tolerance.forgives_rounding and verdict.verdict in ("suboptimal", "wrong-status"):
        return _with_shortfall_weighed(problem, trial, standard)
    return trial


def _status_of(reply: Reply) -> Json:
    answer = bare_answer(answer_data(reply.answer))
    return answer.get("status") if isinstance(answer, dict) else None


def _with_shortfall_weighed(problem: AnyProblem, trial: Trial, standard: Standard) -> Trial:
    """Set apart a solution that misses what it should reach by no more than the tolerance.

    `check` is right to refuse it, but floating point cannot tell it from the best. The better
    solution that `check` found need not be the best, so the shortfall is measured afresh.
    """
    value, checker = trial.verdict.value, checker_of(problem)
    if value is None or not isinstance(checker, BaseMaximisation):
        return trial
    epsilon, sign = ZERO if _status_of(trial.reply) == "optimal" else standard.epsilon, sign_of(problem)
    best, scale = solved(problem, standard.time_limit), checker.scale(problem)

    def within(optimum: Rational) -> bool:
        goal = least_accepted(sign * optimum, epsilon)
        return goal - sign * value <= standard.tolerance.allowance(goal or scale)

    if within(best.bound):
        return replace(trial, too_close=True)
    if within(best.value):
        return replace(trial, verdict=Verdict("undecided", "the shortfall could not be measured in time"))
    return trial


def solved(problem: AnyProblem, time_limit: Number | float | None) -> Result[object, Rational]:
    """`solve` would keep a Ctrl-C to itself, but here it is meant for the whole run."""
    result = solve(problem, epsilon=0 if problem._is_finite else LAW_ANSWER_EPSILON, time_limit=time_limit)
    if result.details.stopped == "interrupted":
        raise KeyboardInterrupt
    return result
