"""The traces of schemes as JSON data."""

from collections.abc import Mapping
from typing import Any, TypeAlias, cast

from exactstoch.core.problem import PROBLEM_NAMES, ProblemName
from exactstoch.core.records import Json, Record, read_record, require_distinct_keys, write_record
from exactstoch.errors import InputError, located
from exactstoch.formats.instances import AnyProblem, body_of, read_instance, write_instance
from exactstoch.guessing.audit import TracedKind, Tracing
from exactstoch.kinds import kind_named
from exactstoch.limits import FORMAT

AnyTracing: TypeAlias = Tracing[Any, Any]


def traced_problems() -> list[ProblemName]:
    return [name for name in PROBLEM_NAMES if isinstance(kind_named(name), TracedKind)]


def tracing_of(name: ProblemName) -> AnyTracing:
    kind = kind_named(name)
    if not isinstance(kind, TracedKind):
        raise InputError(f"{name} has no traces; the problems that do are {', '.join(traced_problems())}")
    return kind.tracing()


def write_trace(problem: AnyProblem, record: Record) -> dict[str, Json]:
    steps = cast(Mapping[str, Json], write_record(record))
    return {"format": FORMAT, "instance": write_instance(problem), **steps}


def inner_trace(data: object) -> object:
    """The trace of a line of `vectors --traces`. Anything else stays as it is."""
    return data["trace"] if isinstance(data, Mapping) and "trace" in data and "guess" not in data else data


def read_trace(data: object) -> tuple[AnyProblem, Record]:
    """A trace, or the one inside a vector. Only the shapes are checked here."""
    body = body_of(inner_trace(data), "a trace")
    if "instance" not in body or "proof" in body:
        raise InputError("this is not a trace; give a file such as solve --method scheme --trace FILE writes")
    with located("instance"):
        problem = read_instance(body.pop("instance"), computed=True)
    if not problem._is_plain:
        raise InputError("instance: a trace takes no sense or fallback; give one that solve --trace wrote")
    record = read_record(body, tracing_of(problem.problem_name).record_type, computed=True)
    for key in ("guess", "solution"):
        require_distinct_keys(body.get(key), getattr(record, key), key)
    return problem, record
