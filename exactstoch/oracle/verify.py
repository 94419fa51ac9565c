"""Replaying a certificate. No solver is loaded."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import SupportsIndex, TypeAlias

from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Status
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.core.records import Json, write_record
from exactstoch.core.watchdog import watched
from exactstoch.errors import (
    InfeasibleSolution,
    InputError,
    InvalidProof,
    LimitReached,
    located,
    quoted,
    require,
)
from exactstoch.formats.instances import AnyProblem, write_instance
from exactstoch.formats.json_text import parse_json
from exactstoch.formats.report import headline
from exactstoch.formats.results import read_certificate
from exactstoch.formats.text import FilePath, decode, read_bytes, source_name
from exactstoch.kinds import checker_of, kind_of
from exactstoch.laws.identity import is_own
from exactstoch.limits import VERIFY_MEMORY_LIMIT_MIB, VERIFY_TIME_LIMIT_SECONDS
from exactstoch.oracle import options
from exactstoch.oracle.load import load
from exactstoch.oracle.result import Result
from exactstoch.pickles import public

Certificate: TypeAlias = Result[object, object] | Mapping[str, object] | FilePath


@public
@dataclass(frozen=True)
class Verification:
    """True only when `valid`. `reason` says what was established, or which step failed.

    The other fields say what was proved, so they are `None` unless the certificate is valid. Two
    verifications are equal if `valid` and `reason` are.

    Examples
    --------
    >>> certificate = solve(Prophets([Distribution({1: 1})])).certificate()
    >>> certificate["result"]["value"] = "2"
    >>> verify(certificate).reason
    'the solution is worth 1, not 2'
    """

    valid: bool
    reason: str
    problem: ProblemName | None = field(default=None, compare=False)
    status: Status | None = field(default=None, compare=False)
    value: Rational | None = field(default=None, compare=False)
    bound: Rational | None = field(default=None, compare=False)
    epsilon: Rational | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Json]:
        """What `verify --json` prints."""
        return {name: write_record(item) for name, item in vars(self).items()}


def verify(
    certificate: Certificate,
    *,
    instance: Problem[object, object] | Mapping[str, object] | FilePath | None = None,
    time_limit: Number | float | None = VERIFY_TIME_LIMIT_SECONDS,
    memory_limit: SupportsIndex = VERIFY_MEMORY_LIMIT_MIB,
) -> Verification:
    """Check from the instance alone that a certificate's result is true.

    Parameters
    ----------
    certificate
        A file, its JSON data, or a `Result`.
    instance
        The instance that the certificate must be for, or its JSON file or data. Names and order count.
    time_limit
        Seconds, or `None` for no limit.
    memory_limit
        How many MiB the process may grow by.

    Returns
    -------
    Verification
        True if the proof holds, and false if it fails or is for another instance.

    Raises
    ------
    InputError
        If the certificate or the instance cannot be read.
    LimitReached
        If a limit comes first. The certificate is then neither proved nor refuted.

    Examples
    --------
    >>> from exactstoch import Distribution, Prophets, solve, verify
    >>> problem = Prophets([Distribution({0: "1/2", 2: "1/2"}), Distribution({1: 1})])
    >>> verification = verify(solve(problem), instance=problem)
    >>> print(verification.valid, verification.status, verification.value)
    True optimal 3/2
    """
    allowance = options.budget(time_limit, memory_limit)

    def work() -> Verification:
        given = instance if instance is None or isinstance(instance, Problem) else load(instance)
        return replay(certificate, given)

    try:
        return watched(work, allowance.overrun)
    except LimitReached as limit:
        raise LimitReached(f"the {limit} came before the certificate was proved or refuted") from None


def replay(certificate: Certificate, instance: AnyProblem | None) -> Verification:
    """`verify` with no limits."""
    if isinstance(certificate, Result):
        if _has_own_law(certificate.problem):
            return _replay(certificate, instance)
        return _replay(certificate.certificate(), instance)
    if isinstance(certificate, Mapping):
        return _replay(certificate, instance)
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"{quoted(certificate)} is not a certificate; give a path, JSON data or a Result")
    with located(source_name(certificate)):
        return _replay(parse_json(decode(read_bytes(certificate))), instance)


def _replay(data: object, instance: AnyProblem | None) -> Verification:
    try:
        # No file can hold a law of the user's own, so such a result is checked as it stands.
        problem, outcome = (
            (data.problem, data._outcome) if isinstance(data, Result) else read_certificate(data)
        )
        if instance is not None and instance != problem:
            require(
                not (_has_own_law(problem) or _has_own_law(instance)),
                "it is for another instance, or for another object that stands for a law of your own",
            )
            difference = _difference(write_instance(problem), write_instance(instance), "")
            raise InvalidProof(f"it is for another instance: {difference}")
        if not 0 <= outcome.epsilon < 1:
            raise InvalidProof("epsilon must be at least 0 and less than 1")
        proof = kind_of(problem).upgraded(problem, outcome)
        checker_of(problem).confirm(problem, replace(outcome, proof=proof))
    except (InvalidProof, InfeasibleSolution) as error:
        return Verification(False, str(error))
    proved = problem.problem_name, outcome.status, outcome.value, outcome.bound, outcome.epsilon
    return Verification(True, "\n".join(headline(problem, outcome)), *proved)


def _has_own_law(problem: Problem[object, object]) -> bool:
    return any(map(is_own, getattr(problem, "variables", ())))


def _difference(ours: Json, given: Json, place: str) -> str:
    """The first place at which a certificate's instance and the given one differ, in words."""
    if isinstance(ours, dict) and isinstance(given, dict):
        for key in ours | given:
            if ours.get(key) != given.get(key):
                return _difference(ours.get(key), given.get(key), f"{place}.{key}".lstrip("."))
    if isinstance(ours, list) and isinstance(given, list):
        if len(ours) != len(given):
            return f"{place} has length {len(ours):,} in the certificate and {len(given):,} in the instance"
        for index, (left, right) in enumerate(zip(ours, given, strict=True)):
            if left != right:
                return _difference(left, right, f"{place}[{index}]")
    here, there = ("absent" if item is None else quoted(item) for item in (ours, given))
    return f"{place} is {here} in the certificate and {there} in the instance"
