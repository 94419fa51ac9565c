"""What `solve --lines` and `check --lines` do with one line."""

from collections.abc import Mapping
from dataclasses import dataclass

from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.cli.exits import Exit
from exactstoch.core.outcome import Status
from exactstoch.core.records import Json
from exactstoch.core.run import GuessSource, Method
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.files import read_instance_document
from exactstoch.formats.instances import Overrides
from exactstoch.oracle.allowance import Allowance
from exactstoch.oracle.check import check_within
from exactstoch.oracle.options import epsilon_for
from exactstoch.oracle.scheme_options import SchemeOptions
from exactstoch.oracle.solve import solve_within


def code_of_status(status: Status) -> Exit:
    return Exit.UNDECIDED if status == "undecided" else Exit.ESTABLISHED


def code_of_verdict(verdict: Verdict[object]) -> Exit:
    if verdict.verdict == "undecided":
        return Exit.UNDECIDED
    return Exit.ESTABLISHED if verdict else Exit.REFUTED


@dataclass(frozen=True)
class Solving:
    overrides: Overrides
    epsilon: Number | float
    method: Method
    guesses: GuessSource
    seed: int
    inner: SchemeOptions
    as_certificate: bool

    def __call__(self, line: Mapping[str, object], allowance: Allowance) -> tuple[Json, Exit]:
        problem = read_instance_document(line, self.overrides)
        result = solve_within(
            problem, allowance, self.epsilon, self.method, self.guesses, self.seed, self.inner
        )
        printed = result.certificate() if self.as_certificate else result.to_json()
        return printed, code_of_status(result.status)


@dataclass(frozen=True)
class Checking:
    """An option that is for some problems only applies to the lines of those."""

    overrides: Overrides
    epsilon: Number | float
    tolerance: Tolerance

    def __call__(self, line: Mapping[str, object], allowance: Allowance) -> tuple[Json, Exit]:
        for key in ("instance", "answer"):
            if key not in line:
                raise InputError(
                    f'the key {quoted(key)} is missing; write {{"instance": ..., "answer": ...}}'
                )
        with located("instance"):
            problem = read_instance_document(line["instance"], self.overrides)
        tolerance = self.tolerance.fitted(problem.problem_name)
        _require_our_standard(line, epsilon_for(problem, self.epsilon), tolerance)
        # `check_within` would take a string for a path. Whatever is no object is as malformed as null.
        answer = line["answer"] if isinstance(line["answer"], Mapping) else b"null"
        verdict: Verdict[object] = check_within(problem, answer, allowance, self.epsilon, tolerance)
        return verdict.to_json(), code_of_verdict(verdict)


def _require_our_standard(line: Mapping[str, object], epsilon: Rational, tolerance: Tolerance) -> None:
    """A saved failure records what it was held to. It must not be held to something else in silence."""
    if "times" in line:
        raise InputError("times: this failure is in the mean of many answers; judge it again with replay")
    for key, ours in {"epsilon": epsilon, **tolerance.keywords()}.items():
        with located(key):
            stated = line.get(key, ours)
            if (stated if isinstance(ours, bool | str) else exact_or_decimal(stated)) != ours:
                option = "--" + key.replace("_", "-")
                raise InputError(f"differs from {option}, which holds for every line; make them agree")
