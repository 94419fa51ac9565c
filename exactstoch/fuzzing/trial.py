"""One answer of the suspect, and what it is held to."""

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import BaseMaximisation
from exactstoch.core.outcome import least_accepted
from exactstoch.core.records import Json
from exactstoch.core.run import Run
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.errors import InputError, LimitReached, located, quoted
from exactstoch.formats.instances import AnyProblem
from exactstoch.formats.results import bare_answer, read_answer
from exactstoch.fuzzing.answers import answer_data
from exactstoch.fuzzing.forms import Form
from exactstoch.fuzzing.suspects import Reply
from exactstoch.kinds import checker_of
from exactstoch.limits import DEFAULT_MEMORY_LIMIT_MIB
from exactstoch.oracle import options
from exactstoch.oracle.check import check
from exactstoch.oracle.goals import gain_on_laws, gains, prophets_gain, scale_for
from exactstoch.oracle.result import Result
from exactstoch.oracle.solve import solve_within

DEFAULT_TIMEOUT_SECONDS = 10
# How closely the answer that goes with a case encloses the optimum, when a law is not finite.
LAW_ANSWER_EPSILON = Rational(1, 1000)

Mark: TypeAlias = Literal["accepted", "too-close", "undecided", "unsupported", "failed"]


@dataclass(frozen=True)
class Standard:
    """What an answer is held to. `timeout` is the suspect's time for a case, and `time_limit` is ours.

    `form` is how the suspect is given the instance. With `repeats`, the mean of that many answers is judged.
    """

    epsilon: Rational
    tolerance: Tolerance
    timeout: Rational
    time_limit: Number | float | None
    form: Form = "json"
    repeats: int | None = None

    @classmethod
    def checked(
        cls,
        epsilon: Number | float,
        tolerance: Tolerance,
        timeout: Number | float,
        time_limit: Number | float | None,
        form: Form = "json",
        repeats: object = None,
    ) -> "Standard":
        with located("timeout"):
            seconds = exact_or_decimal(timeout)
        if seconds <= 0:
            raise InputError(f"the timeout is {readable(seconds)}; give a positive number of seconds")
        options.budget(time_limit, 0)
        times = None if repeats is None else positive("repeats", repeats)
        return cls(options.share("epsilon", epsilon), tolerance, seconds, time_limit, form, times)


def positive(name: str, given: object) -> int:
    if (count := options.integer(name, given)) < 1:
        raise InputError(f"{name} is {quoted(count)}; give 1 or more")
    return count


@dataclass(frozen=True)
class Trial:
    """For the mean of many answers, `ratio` and `visible` are those of `Report`, and `reply` is the worst."""

    instance: dict[str, Json]
    reply: Reply
    verdict: Verdict[object]
    too_close: bool = False
    unsupported: bool = False
    ratio: Rational | None = None
    visible: Rational | None = None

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


class Marks(NamedTuple):
    """Enclosures of two gains: the optimum, and the `benchmark`, of which epsilon is a share."""

    optimum: Enclosure
    benchmark: Enclosure

    def share_lost(self, gain: Rational) -> Rational | None:
        """At most this share of the benchmark's size, unless that may be 0."""
        low, high = self.benchmark
        return None if low <= 0 <= high else (high - gain) / min(abs(low), abs(high))


def judged(problem: AnyProblem, instance: dict[str, Json], reply: Reply, standard: Standard) -> Trial:
    keywords: dict[str, Any] = standard.tolerance.keywords()
    epsilon = standard.epsilon or options.OMITTED
    verdict = check(problem, reply.answer, epsilon=epsilon, time_limit=standard.time_limit, **keywords)
    trial = Trial(instance, reply, verdict)
    if verdict.verdict == "undecided" and _status_of(reply) == "unsupported":
        return replace(trial, unsupported=True)
    if standard.tolerance.forgives_rounding and verdict.verdict in ("suboptimal", "wrong-status"):
        return _with_shortfall_weighed(problem, trial, standard)
    return trial


def marks_of(problem: AnyProblem, standard: Standard, width: Rational = LAW_ANSWER_EPSILON) -> Marks | None:
    """`None` where there is no optimum, or no bound on it was found in time."""
    result: Result[object, Any] = solved(problem, standard.time_limit, width)
    if result.value is None or result.bound is None:
        return None
    optimum = gains(problem, result.value, result.bound)
    benchmark = prophets_gain(problem, result.details) if standard.tolerance.against == "prophet" else optimum
    return None if benchmark is None else Marks(optimum, benchmark)


def gain_of(problem: AnyProblem, trial: Trial, standard: Standard, width: Rational) -> Enclosure | None:
    """That of a passed answer's solution or, with none, of its claimed value. `None` if it is not known."""
    value, claimed = trial.verdict.value, trial.verdict.claimed_value
    if value is None or problem._is_finite:
        stated = claimed if value is None else value
        return None if stated is None else gains(problem, stated, stated)
    solution = read_answer(answer_data(trial.reply.answer), checker_of(problem)).solution
    try:
        return gain_on_laws(
            problem,
            solution,
            standard.tolerance,
            Run(epsilon=width, budget=options.budget(standard.time_limit, DEFAULT_MEMORY_LIMIT_MIB)),
        )
    except LimitReached:
        return None


def solved(
    problem: AnyProblem, time_limit: Number | float | None, width: Rational = LAW_ANSWER_EPSILON
) -> Result[object, Rational]:
    """`solve` would warn about a case that is not the user's, and keep a Ctrl-C that is for the whole run."""
    budget, epsilon = options.budget(time_limit, DEFAULT_MEMORY_LIMIT_MIB), 0 if problem._is_finite else width
    result: Result[object, Any] = solve_within(problem, budget, epsilon, "search", "guided", 0)
    if budget.interrupted or result.details.stopped == "interrupted":
        raise KeyboardInterrupt
    return result


def _status_of(reply: Reply) -> Json:
    answer = bare_answer(answer_data(reply.answer))
    return answer.get("status") if isinstance(answer, dict) else None


def _with_shortfall_weighed(problem: AnyProblem, trial: Trial, standard: Standard) -> Trial:
    """Set apart a solution that misses what it should reach by no more than the tolerance.

    `check` is right to refuse it, but floating point cannot tell it from the best. The better
    solution that `check` found need not be the best, so the shortfall is measured afresh.
    """
    if trial.verdict.value is None or not isinstance(checker_of(problem), BaseMaximisation):
        return trial
    gain, marks = sign_of(problem) * trial.verdict.value, marks_of(problem, standard)

    def within(marks: Marks, end: int) -> bool:
        goals = [marks.optimum[end]] * (_status_of(trial.reply) == "optimal")
        if not standard.tolerance.no_optimality:
            goals.append(least_accepted(marks.benchmark[end], standard.epsilon))
        goal = max(goals, default=ZERO)
        return goal - gain <= standard.tolerance.allowance(goal or scale_for(problem))

    if marks is not None and within(marks, 1):
        return replace(trial, too_close=True)
    if marks is None or within(marks, 0):
        return replace(trial, verdict=Verdict("undecided", "the shortfall could not be measured in time"))
    return trial
