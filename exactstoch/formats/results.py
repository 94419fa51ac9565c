"""Results, certificates and answers as JSON data."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, Literal, TypeAlias

import msgspec

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId, Tally
from exactstoch.core.outcome import Details, Outcome, Status
from exactstoch.core.problem import ProblemName
from exactstoch.core.records import Json, Record, read_record, require_distinct_keys, write_record
from exactstoch.core.verdict import Answer, AnswerStatus
from exactstoch.errors import InputError, InvalidProof, located
from exactstoch.formats.instances import AnyProblem, body_of, read_instance, write_instance
from exactstoch.kinds import AnyChecker, checker_of
from exactstoch.limits import FORMAT

AnyOutcome: TypeAlias = Outcome[Any, Any]
ANSWER_KEYS = ("solution", "value", "status")
# The keys that are judged, and those of a result that state nothing about the instance.
_ACCOUNTED_FOR = (*ANSWER_KEYS, "format", "problem", "epsilon", "claims")


class AnswerRecord(Record, frozen=True):
    solution: Any = None
    value: Rational | None = None
    status: AnswerStatus | Literal["unsupported"] | None = None


class ResultRecord(Record, frozen=True, kw_only=True):
    problem: ProblemName
    status: Status
    value: Rational | None
    bound: Rational | None
    epsilon: Rational = msgspec.field(default_factory=Rational)
    solution: Any
    claims: dict[ClaimId, Tally]
    details: Details = msgspec.field(default_factory=Details)


class CertificateRecord(Record, frozen=True):
    instance: Any
    result: Any
    proof: Any


def write_result(
    problem: AnyProblem, outcome: AnyOutcome, claims: Mapping[ClaimId, Tally]
) -> dict[str, Json]:
    result: dict[str, Json] = {
        "format": FORMAT,
        "problem": problem.problem_name,
        "status": outcome.status,
        "value": write_record(outcome.value),
        "bound": write_record(outcome.bound),
        "solution": write_record(outcome.solution),
        "claims": {claim: asdict(tally) for claim, tally in claims.items()},
    }
    if outcome.epsilon:
        result["epsilon"] = str(outcome.epsilon)
    if outcome.details != Details():
        result["details"] = write_details(outcome.details)
    return result


def write_details(details: Details) -> Json:
    """Every run of a scheme lists what it left unchecked, and has the key `promised`, if only as null."""
    written = write_record(details)
    if details.unchecked is not None and isinstance(written, dict):
        written.setdefault("promised", None)
    return written


def write_certificate(
    problem: AnyProblem, outcome: AnyOutcome, claims: Mapping[ClaimId, Tally]
) -> dict[str, Json]:
    return {
        "format": FORMAT,
        "instance": write_instance(problem),
        "result": write_result(problem, outcome, claims),
        "proof": write_record(outcome.proof),
    }


def read_certificate(data: object) -> tuple[AnyProblem, AnyOutcome]:
    """Only the shapes are checked here. Whether the outcome is true is the checker's business."""
    body = body_of(data, "a certificate")
    if "proof" not in body:
        raise InputError("the key 'proof' is missing; a certificate is what solve --certificate FILE writes")
    parts = read_record(body, CertificateRecord)
    with located("instance"):
        problem = read_instance(parts.instance, computed=True)
    return problem, read_outcome(problem, parts.result, parts.proof)


def read_outcome(problem: AnyProblem, stated: object, proof: object) -> AnyOutcome:
    """A certificate's `result` and `proof`."""
    checker = checker_of(problem)
    with located("result"):
        result = read_record(body_of(stated, "a result"), ResultRecord, computed=True)
        if result.problem != problem.problem_name:
            raise InvalidProof(f"the result is for {result.problem}, the instance for {problem.problem_name}")
        solution = _read_solution(result.solution, checker)
    return Outcome(
        status=result.status,
        solution=solution,
        value=result.value,
        bound=result.bound,
        epsilon=result.epsilon,
        details=result.details,
        proof=read_record(proof, checker.proof_type, place="proof", computed=True),
    )


def bare_answer(data: object) -> object:
    """The answer inside a certificate, a vector or a saved failure. Anything else is returned as it is."""
    if isinstance(data, Mapping) and "instance" in data and not any(key in data for key in ANSWER_KEYS):
        return data.get("answer", data.get("result"))
    return data


def read_answer(data: object, checker: AnyChecker) -> Answer[Any]:
    """An answer, a result, or the one inside a certificate or a saved failure."""
    data = bare_answer(data)
    if isinstance(data, Mapping):
        _refuse_misplaced(data, checker.solution_type.__struct_fields__)
    if not isinstance(data, Mapping) or all(data.get(key) is None for key in ANSWER_KEYS):
        raise InputError("an answer is a JSON object with at least one of solution, value and status")
    answer = read_record({key: data.get(key) for key in ANSWER_KEYS}, AnswerRecord, computed=True)
    unread = tuple(str(key) for key, item in data.items() if item is not None and key not in _ACCOUNTED_FOR)
    if answer.status == "unsupported":
        if answer.solution is not None or answer.value is not None:
            raise InputError("the status unsupported declines the instance; leave out solution and value")
        return Answer(status="undecided")
    return Answer(_read_solution(answer.solution, checker), answer.value, answer.status, unread)


def _refuse_misplaced(answer: Mapping[str, object], solution_keys: Sequence[str]) -> None:
    """Unknown keys are passed over, but a solution that went unread would seem to have been accepted."""
    for key in solution_keys:
        if answer.get(key) is not None:
            raise InputError(
                f"the key '{key}' is at the top level, but belongs to the solution; "
                f'write {{"solution": {{"{key}": ...}}}}'
            )


def _read_solution(data: object, checker: AnyChecker) -> object:
    if data is None:
        return None
    solution = read_record(data, checker.solution_type, place="solution", computed=True)
    require_distinct_keys(data, solution, "solution")
    return solution
