"""What a campaign or a replay found."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted, printable
from exactstoch.core.records import Json
from exactstoch.core.verdict import VerdictName
from exactstoch.formats.instances import read_instance
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.results import ANSWER_KEYS
from exactstoch.fuzzing.answers import answer_data
from exactstoch.fuzzing.forms import Form
from exactstoch.fuzzing.suspects import Reply
from exactstoch.fuzzing.trial import Mark, Standard, Trial, judged, solved
from exactstoch.limits import FORMAT
from exactstoch.oracle import options

SHOWN_CHARACTERS = 2000
USUAL_TOLERANCE = "1e-9"


@dataclass(frozen=True, kw_only=True)
class Failure:
    """An instance on which the suspect is wrong, as JSON data, with its answer and a right one.

    Attributes
    ----------
    verdict, reason, stderr : str
        What went wrong, and the end of the suspect's standard error or its traceback.
    instance, answer, expected
        The instance, the suspect's answer and a right one.
    label : str
        How the instance arose.
    repeats : bool
        False if a second run did not fail alike.
    epsilon, tolerance, absolute_tolerance, no_correlation, timeout
        What the suspect was held to.
    as_ : str
        The form in which it was given the instance.

    Examples
    --------
    >>> [failure] = fuzz("probemax", lambda problem: Subset([]), seed=0).failures
    >>> failure.answer, check(load(failure.instance), failure.expected).verdict
    ({'solution': {'subset': []}}, 'accepted')
    """

    verdict: VerdictName
    reason: str
    instance: dict[str, Json]
    answer: Json
    expected: dict[str, Json]
    stderr: str
    label: str
    repeats: bool
    epsilon: Rational
    tolerance: Rational
    timeout: Rational
    absolute_tolerance: Rational = ZERO
    no_correlation: bool = False
    as_: Form = "json"

    def to_json(self) -> dict[str, Json]:
        """The saved file, which `replay` and `check` read."""
        fields = {key: str(item) if isinstance(item, Rational) else item for key, item in vars(self).items()}
        for key in ("absolute_tolerance", "no_correlation"):
            if not getattr(self, key):
                del fields[key]
        if fields.pop("as_") != "json":
            fields["as"] = self.as_
        return {"format": FORMAT, **fields}

    def __str__(self) -> str:
        return "\n".join(map(printable, self._lines()))

    def _lines(self) -> Iterator[str]:
        yield f"{self.verdict}: {self.reason}"
        if self.label:
            yield f"  Found in:     {self.label}"
        yield f"  Instance:     {json.dumps(self.instance)}"
        if self.answer is not None:
            yield f"  Its answer:   {_cut(self.answer)}"
        if self.expected["status"] != "undecided":
            yield f"  Right answer: {_cut(self.expected)}"
        if not self.repeats:
            yield "  Started afresh, it did not fail again: it may be random, or keep state between cases."
        if self.stderr.strip():
            yield "  Its standard error:"
            yield from (f"    {line.expandtabs(4)}" for line in self.stderr.rstrip().splitlines())


def failure_of(trial: Trial, standard: Standard, label: str, *, repeats: bool = True) -> Failure:
    return Failure(
        verdict=trial.verdict.verdict,
        reason=trial.verdict.reason,
        instance=trial.instance,
        answer=answer_data(trial.reply.answer),
        expected=right_answer(trial.instance, standard.time_limit),
        stderr=trial.reply.errors,
        label=label,
        repeats=repeats,
        epsilon=standard.epsilon,
        tolerance=standard.tolerance.relative,
        absolute_tolerance=standard.tolerance.absolute,
        no_correlation=standard.tolerance.no_correlation,
        timeout=standard.timeout,
        as_=standard.form,
    )


def is_rounding_error(failure: Failure, time_limit: Number | float | None) -> bool:
    """Whether the usual tolerance for doubles would have let the answer pass."""
    if failure.tolerance or failure.verdict in ("crashed", "timed-out", "malformed"):
        return False
    usual = options.tolerance(USUAL_TOLERANCE, failure.absolute_tolerance, failure.no_correlation)
    standard = Standard.checked(failure.epsilon, usual, failure.timeout, time_limit)
    reply = Reply(dump_json(failure.answer).encode())
    return judged(read_instance(failure.instance), failure.instance, reply, standard).passed


def right_answer(instance: dict[str, Json], time_limit: Number | float | None) -> dict[str, Json]:
    problem = read_instance(instance)
    result = solved(problem, time_limit).to_json()
    enclosure = [] if problem._is_finite else ["bound", "epsilon"]
    return {key: result[key] for key in (*reversed(ANSWER_KEYS), *enclosure)}


@dataclass(frozen=True, kw_only=True)
class Report:
    """True only if a case was accepted, none failed or was undecided, and the run was not interrupted.

    Attributes
    ----------
    seed : int or None
        It repeats the run. A replay has none.
    cases, accepted, undecided : int
    too_close : int
        Solutions that fall short by no more than the tolerance.
    unsupported : int
        Cases that the suspect declined.
    undecided_reason : str or None
        Why the first undecided case was so.
    worst_ratio : Rational or None
        The least ratio of value to optimum among accepted answers. For costs, and for a negative optimum,
        it is 1 less the share of the optimum's size that was lost. `fuzz` measures it when epsilon > 0,
        on variables with finite laws.
    interrupted : bool
    failures : tuple of Failure
    saved : tuple of str
        The file of each failure, if they were saved.

    Examples
    --------
    >>> report = fuzz("prophets", solve, cases=5, seed=0)
    >>> bool(report), report.summary
    (True, 'Passed: 5 cases (5 accepted).')
    """

    seed: int | None = None
    cases: int = 0
    accepted: int = 0
    too_close: int = 0
    undecided: int = 0
    undecided_reason: str | None = None
    worst_ratio: Rational | None = None
    interrupted: bool = False
    failures: tuple[Failure, ...] = ()
    saved: tuple[str, ...] = ()
    unsupported: int = 0

    def __bool__(self) -> bool:
        return self.accepted > 0 and not (self.failures or self.undecided or self.interrupted)

    def to_json(self) -> dict[str, Json]:
        return {
            "format": FORMAT,
            "seed": self.seed,
            "cases": self.cases,
            "accepted": self.accepted,
            "too_close": self.too_close,
            "undecided": self.undecided,
            "unsupported": self.unsupported,
            "worst_ratio": None if self.worst_ratio is None else str(self.worst_ratio),
            "interrupted": self.interrupted,
            "failures": [failure.to_json() for failure in self.failures],
            "saved": list(self.saved),
        }

    @property
    def summary(self) -> str:
        counts = {
            "accepted": self.accepted,
            "too close to call": self.too_close,
            "undecided": self.undecided,
            "unsupported": self.unsupported,
        }
        counts["failed"] = self.cases - sum(counts.values())
        parts = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        word = "Failed" if self.failures else "Passed" if self else "Undecided"
        sentences = [f"{word}: {counted(self.cases, 'case')}" + (f" ({parts})" if parts else "")]
        if self.worst_ratio is not None:
            sentences.append(f"The worst accepted answer reached {decimal(self.worst_ratio)} of the optimum")
        if self.undecided_reason is not None:
            sentences.append(f"The first undecided case: {printable(self.undecided_reason)}")
        if self.unsupported and not (self.accepted or self.failures):
            sentences.append("No answer was accepted; --only and --from give cases that a solver supports")
        if self.interrupted:
            sentences.append("The run was interrupted")
        return ". ".join(sentences) + "."

    def __str__(self) -> str:
        return "\n\n".join([*map(str, self.failures), self.summary])


@dataclass(frozen=True)
class Score:
    """What is kept of a case once it is judged."""

    mark: Mark
    reason: str
    ratio: Rational | None = None


def scored(report: Report, score: Score) -> Report:
    """The report with one more case."""
    ratios = [ratio for ratio in (report.worst_ratio, score.ratio) if ratio is not None]
    return replace(
        report,
        cases=report.cases + 1,
        accepted=report.accepted + (score.mark == "accepted"),
        too_close=report.too_close + (score.mark == "too-close"),
        undecided=report.undecided + (score.mark == "undecided"),
        unsupported=report.unsupported + (score.mark == "unsupported"),
        undecided_reason=report.undecided_reason or (score.reason if score.mark == "undecided" else None),
        worst_ratio=min(ratios, default=None),
    )


def _cut(data: Json) -> str:
    text = json.dumps(data)
    return text if len(text) <= SHOWN_CHARACTERS else f"{text[:SHOWN_CHARACTERS]}..."
