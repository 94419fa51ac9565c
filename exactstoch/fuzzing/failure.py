"""A case on which the suspect is wrong, for a file and for a person."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from exactstoch.arithmetic.display import decimal, magnitude
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import abridged, printable
from exactstoch.core.records import Json
from exactstoch.core.tolerance import Against, Tolerance
from exactstoch.core.verdict import VerdictName
from exactstoch.formats.instances import read_instance
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.results import ANSWER_KEYS
from exactstoch.fuzzing.answers import answer_data
from exactstoch.fuzzing.forms import Form
from exactstoch.fuzzing.suspects import Reply
from exactstoch.fuzzing.trial import Standard, Trial, judged, solved
from exactstoch.limits import FORMAT
from exactstoch.oracle import options
from exactstoch.oracle.advice import ADVICE_SECONDS, tolerance_advice

SHOWN_CHARACTERS = 2000
# JSON that is longer than this is folded to the width.
_LONGEST_LINE, _WIDTH = 300, 100
_INDENT = " " * len("  Right answer: ")
# A number longer than the first is shown as a decimal if that is exact, and beyond the second in any case.
_SHORT, _LONGEST_NUMBER = 24, 100
_NUMBER = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")
# The keys that a saved failure has only if they differ from their defaults.
_OPTIONAL = (
    "absolute_tolerance",
    "no_correlation",
    "no_optimality",
    "exact_indices",
    "against",
    "as_",
    "times",
)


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
    epsilon, tolerance, absolute_tolerance, no_correlation, no_optimality, exact_indices, against, timeout
        What the suspect was held to.
    times : int or None
        The `repeats` of `fuzz`. If their mean failed, `answer` is the worst of them.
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
    no_optimality: bool = False
    exact_indices: bool = False
    against: Against = "optimum"
    times: int | None = None

    def to_json(self) -> dict[str, Json]:
        """The saved file, which `replay` and `check` read."""
        fields = {key: str(item) if isinstance(item, Rational) else item for key, item in vars(self).items()}
        usual = [key for key in _OPTIONAL if getattr(self, key) == getattr(Failure, key)]
        return {"format": FORMAT} | {
            key.rstrip("_"): item for key, item in fields.items() if key not in usual
        }

    def __str__(self) -> str:
        return "\n".join(map(printable, self._lines()))

    def _lines(self) -> Iterator[str]:
        yield f"{self.verdict}: {self.reason}"
        if self.label:
            yield f"  Found in:     {self.label}"
        rounded: list[str] = []
        yield from _shown("Instance", self.instance, rounded)
        if self.answer is not None:
            yield from _shown("Its answer", self.answer, rounded, SHOWN_CHARACTERS)
        if self.expected["status"] != "undecided":
            best = "Optimum" if self.against == "prophet" else "Right answer"
            yield from _shown(best, self.expected, rounded, SHOWN_CHARACTERS)
        if rounded:
            yield "  Numbers that start with ~ are rounded here, but not in the failure's JSON."
        if not self.repeats:
            yield "  Started afresh, it did not fail again: it may be random, or keep state between cases."
        if self.stderr.strip():
            yield "  Its standard error:"
            yield from (f"    {line.expandtabs(4)}" for line in self.stderr.rstrip().splitlines())


def failure_of(trial: Trial, standard: Standard, label: str, *, repeats: bool = True) -> Failure:
    held_to: dict[str, Any] = standard.tolerance.keywords()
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
        timeout=standard.timeout,
        as_=standard.form,
        times=standard.repeats,
        **held_to,
    )


def advice_on(failures: Sequence[Failure]) -> str | None:
    """The tolerance to add, if each of the failures would pass with one."""
    found = [*map(_advice, failures)]
    return max(filter(None, found), key=len) if found and all(found) else None


def _advice(failure: Failure) -> str | None:
    def passes(tolerance: Tolerance) -> bool:
        standard = Standard(failure.epsilon, tolerance, failure.timeout, ADVICE_SECONDS)
        reply = Reply(dump_json(failure.answer).encode())
        return judged(read_instance(failure.instance), failure.instance, reply, standard).passed

    held_to = options.tolerance(**{key: getattr(failure, key) for key in Tolerance().keywords()})
    return tolerance_advice(failure.instance, failure.verdict, held_to, passes)


def right_answer(instance: dict[str, Json], time_limit: Number | float | None) -> dict[str, Json]:
    problem = read_instance(instance)
    result = solved(problem, time_limit).to_json()
    enclosure = [] if problem._is_finite else ["bound", "epsilon"]
    return {key: result[key] for key in (*reversed(ANSWER_KEYS), *enclosure)}


def _shown(title: str, data: Json, rounded: list[str], most: int | None = None) -> list[str]:
    """Lines that are JSON when joined, unless they are cut. `rounded` gains each number that lost digits."""
    short = _with_short_numbers(data, rounded)
    text = json.dumps(short, separators=(",\n", ": "))
    items = (text if most is None or len(text) <= most else f"{text[:most]}...").split("\n")
    lines = [items[0]]
    for item in items[1:]:
        if len(text) <= _LONGEST_LINE or len(lines[-1]) + len(item) < _WIDTH:
            lines[-1] += f" {item}"
        else:
            lines.append(item)
    first, *others = abridged(lines)
    return [f"  {title}:".ljust(len(_INDENT)) + first, *(_INDENT + line for line in others)]


def _with_short_numbers(data: Json, rounded: list[str]) -> Json:
    if isinstance(data, list):
        return [_with_short_numbers(item, rounded) for item in data]
    if isinstance(data, dict):
        return {_short(key, rounded): _with_short_numbers(item, rounded) for key, item in data.items()}
    if isinstance(data, int) and abs(data) >= 10**_SHORT:
        return _short(str(Rational(data)), rounded)
    return _short(data, rounded) if isinstance(data, str) else data


def _short(text: str, rounded: list[str]) -> str:
    if len(text) <= _SHORT or not _NUMBER.fullmatch(text):
        return text
    number = exact(text)
    if not number or (number * Rational(10) ** (_SHORT - 1 - magnitude(number))).denominator == 1:
        return decimal(number, _SHORT)
    if len(text) <= _LONGEST_NUMBER:
        return text
    rounded.append(text)
    return f"~{decimal(number, 30)}"
