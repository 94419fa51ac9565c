"""One case: ask the suspect, once or many times, and judge what it says."""

from dataclasses import replace

from exactstoch.arithmetic.display import decimal, magnitude
from exactstoch.arithmetic.grid import round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import least_accepted
from exactstoch.core.phrases import counted, worth
from exactstoch.core.records import Json
from exactstoch.core.terms import sign_of
from exactstoch.core.verdict import Verdict
from exactstoch.errors import InputError
from exactstoch.formats.instances import AnyProblem, read_instance
from exactstoch.formats.json_text import dump_json
from exactstoch.fuzzing.evidence import FALSE_ALARM_RATE, least_refuted, refutes
from exactstoch.fuzzing.suspects import Reply, Suspect
from exactstoch.fuzzing.trial import (
    LAW_ANSWER_EPSILON,
    Marks,
    Standard,
    Trial,
    gain_of,
    judged,
    marks_of,
    solved,
)
from exactstoch.oracle.goals import scale_for
from exactstoch.oracle.options import LAW_EPSILON

# A hasty trial looks at its sample once it is this long, and again whenever its length has doubled.
_FIRST_LOOK = 16


def require_repeatable(standard: Standard, problem: object) -> None:
    if standard.repeats is not None and problem in ("santa", "rounding"):
        advice = "--max-draws sets its sample" if problem == "rounding" else "leave it out"
        raise InputError(f"--repeats judges a mean of values, but {problem} has no value; {advice}")


def try_case(
    suspect: Suspect, instance: dict[str, Json], standard: Standard, *, hasty: bool = False
) -> Trial:
    """A `hasty` trial stops repeating once the end is plain. It guides shrinking, and proves nothing."""
    sample, count = None, 0
    while True:
        count += 1
        reply = suspect.ask(instance, standard.timeout, standard.form)
        if reply.fault is not None:
            return Trial(instance, reply, reply.fault)
        try:
            if standard.repeats is None:
                return judged(read_instance(instance), instance, reply, standard)
            sample = sample or _Sample(instance, standard)
            if not (trial := sample.add(reply)).passed:
                return trial
            looks = hasty and count >= _FIRST_LOOK and count.bit_count() == 1
            if count == standard.repeats or (looks and sample.is_plain()):
                return sample.conclusion(hasty)
        except Exception as error:
            # The fault is ours, and nobody else has seen the instance that shows it.
            error.add_note(f"The instance: {dump_json(instance).strip()}")
            raise


class _Sample:
    """The answers to one case. Each must be feasible and rightly valued, and their mean must be good.

    An answer with no solution, or to a program with no optimum, is judged by itself and loses nothing.
    """

    def __init__(self, instance: dict[str, Json], standard: Standard) -> None:
        self._instance, self._standard = instance, standard
        self._problem: AnyProblem = read_instance(instance)
        self._epsilon = standard.epsilon or (ZERO if self._problem._is_finite else LAW_EPSILON)
        self._width = min(LAW_ANSWER_EPSILON, self._epsilon / 8)
        waived = standard.tolerance.no_optimality
        self._marks = None if waived else marks_of(self._problem, standard, self._width)
        self._known: dict[bytes, tuple[Trial, Enclosure | None]] = {}
        self._gains: list[tuple[Trial, Enclosure | None]] = []

    def add(self, reply: Reply) -> Trial:
        if reply.answer not in self._known:
            self._known[reply.answer] = self._weighed(reply)
        self._gains.append(self._known[reply.answer])
        return self._gains[-1][0]

    def is_plain(self) -> bool:
        if self._marks is None:
            return True
        losses, allowed = self._losses(self._marks)
        return sum(losses, ZERO) <= allowed * len(losses) or refutes(losses, allowed)

    def conclusion(self, hasty: bool) -> Trial:
        marks, count, sign = self._marks, len(self._gains), sign_of(self._problem)
        if marks is None or all(gain is None for _, gain in self._gains):
            return self._gains[0][0]
        losses, allowed = self._losses(marks)
        worst = self._gains[losses.index(max(losses))][0]
        mean = sum(((gain or marks.optimum).low for _, gain in self._gains), ZERO) / count
        whose = "the prophet's value" if self._standard.tolerance.against == "prophet" else "the optimum"
        goal = least_accepted(marks.benchmark.low, self._epsilon)
        figures = (
            f"in the mean of {counted(count, 'answer')} the solution {worth(sign)} {decimal(sign * mean)}, "
            f"where {whose} of {decimal(sign * marks.benchmark.low)} asks for {decimal(sign * goal)}"
        )
        if refutes(losses, allowed):
            reason = f"{figures} (false-alarm rate at most {decimal(FALSE_ALARM_RATE)})"
            return Trial(self._instance, worst.reply, Verdict("suboptimal", reason, value=sign * mean))
        trial = Trial(self._instance, worst.reply, Verdict("accepted", figures, value=sign * mean))
        if hasty or (lost := marks.share_lost(mean)) is None:
            return trial
        visible = marks.share_lost(marks.optimum.high - least_refuted(losses, allowed))
        return replace(
            trial,
            ratio=1 - lost,
            visible=visible and round_up(visible, Rational(10) ** (magnitude(visible) - 3)),
        )

    def _losses(self, marks: Marks) -> tuple[list[Rational], Rational]:
        """Each answer's loss from below, and from above the expected loss that keeps the promise."""
        goal, top = least_accepted(marks.benchmark.low, self._epsilon), marks.optimum.high
        forgiven = self._standard.tolerance.allowance(goal or scale_for(self._problem))
        losses = [ZERO if gain is None else max(top - gain.high, ZERO) for _, gain in self._gains]
        return losses, top - goal + forgiven

    def _weighed(self, reply: Reply) -> tuple[Trial, Enclosure | None]:
        problem, instance, standard = self._problem, self._instance, self._standard
        free = replace(standard, tolerance=replace(standard.tolerance, no_optimality=True, against="optimum"))
        trial = judged(problem, instance, reply, free)
        if not trial.passed or standard.tolerance.no_optimality:
            return trial, None
        if trial.verdict.value is None:
            return judged(problem, instance, reply, standard), None
        if self._marks is None:
            alone = judged(problem, instance, reply, standard)
            # One poor solution refutes nothing, unless no solution is good.
            unsettled = alone.verdict.verdict == "suboptimal" and not _is_unbounded(problem, standard)
            return _unmeasured(trial) if unsettled else alone, None
        # A linear program has rules of its own for the rounding of an optimal point.
        exact = replace(standard, epsilon=ZERO)
        if problem.problem_name == "lp" and judged(problem, instance, reply, exact).passed:
            return trial, self._marks.optimum
        gain = gain_of(problem, trial, standard, self._width)
        return _unmeasured(trial) if gain is None else trial, gain


def _is_unbounded(problem: AnyProblem, standard: Standard) -> bool:
    return solved(problem, standard.time_limit).status == "unbounded"


def _unmeasured(trial: Trial) -> Trial:
    return Trial(
        trial.instance, trial.reply, Verdict("undecided", "the shortfall could not be measured in time")
    )
