"""Replaying a certificate. No solver is loaded."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace

from exactstoch.errors import InfeasibleSolution, InputError, InvalidProof, located, quoted
from exactstoch.formats.json_text import parse_json
from exactstoch.formats.report import headline
from exactstoch.formats.results import read_certificate
from exactstoch.formats.text import FilePath, decode, read_bytes, source_name
from exactstoch.kinds import checker_of, kind_of
from exactstoch.oracle.result import Result


@dataclass(frozen=True)
class Verification:
    """True only when `valid`. `reason` says what was established, or which step failed."""

    valid: bool
    reason: str

    def __bool__(self) -> bool:
        return self.valid


def verify(certificate: Result[object, object] | Mapping[str, object] | FilePath) -> Verification:
    """Check from the instance alone that a certificate's result is true.

    Give a file, its JSON data, or a `Result`. One that cannot be read raises `InputError`.
    """
    if isinstance(certificate, Result):
        return _replay(certificate.certificate())
    if isinstance(certificate, Mapping):
        return _replay(certificate)
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"{quoted(certificate)} is not a certificate; give a path, JSON data or a Result")
    with located(source_name(certificate)):
        return _replay(parse_json(decode(read_bytes(certificate))))


def _replay(data: object) -> Verification:
    try:
        problem, outcome = read_certificate(data)
        if not 0 <= outcome.epsilon < 1:
            raise InvalidProof("epsilon must be at least 0 and less than 1")
        proof = kind_of(problem).upgraded(problem, outcome)
        checker_of(problem).confirm(problem, replace(outcome, proof=proof))
    except (InvalidProof, InfeasibleSolution) as error:
        return Verification(False, str(error))
    return Verification(True, "\n".join(headline(problem, outcome)))
