"""Instances as JSON data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, cast, get_args

from exactstoch.arithmetic.parsing import exact, whole_number
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.core.records import Json, read_record, write_record
from exactstoch.core.terms import Fallback, Sense, Terms, is_default, read_fallback
from exactstoch.core.variables import has_costs, has_laws
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.laws import put_laws, take_laws
from exactstoch.infinite.problem import Instance, with_variables
from exactstoch.kinds import checker_named, checker_of, known_problem, reflected_checker
from exactstoch.limits import FORMAT

AnyProblem: TypeAlias = Problem[Any, Any]
TERMS = ("sense", "fallback")
# The keys that only some problems have, and that an option of the same name can give.
_SETTINGS = ("k", "r", "units", "arrival")


@dataclass(frozen=True)
class Overrides:
    """Options that take the place of a file's own keys."""

    problem: ProblemName | None = None
    k: int | None = None
    r: int | None = None
    normalize: bool = False
    sense: Sense | None = None
    fallback: Fallback = "default"
    units: int | None = None
    arrival: str | None = None


def body_of(data: object, what: str) -> dict[str, object]:
    """The keys of a versioned document other than `format`, which is checked first."""
    if not isinstance(data, Mapping):
        raise InputError(f'{what} must be a JSON object that starts like {{"format": {FORMAT}, ...}}')
    body = dict(data)
    if "format" not in body:
        raise InputError(f"the key 'format' is missing; add \"format\": {FORMAT}")
    version = whole_number(body.pop("format"), "format")
    if version > FORMAT:
        raise InputError(f"format {version} is newer than this version reads ({FORMAT}); upgrade exactstoch")
    if version < FORMAT:
        raise InputError(f'format {version} does not exist; write "format": {FORMAT}')
    return body


def read_instance(data: object, overrides: Overrides | None = None, *, computed: bool = False) -> AnyProblem:
    """`computed` allows the long numbers that an instance written by us may have."""
    overrides = overrides or Overrides()
    body = body_of(data, "an instance")
    if "problem" not in body and overrides.problem is None:
        raise InputError("the key 'problem' is missing; add it, or give --problem")
    with located("problem"):
        written = known_problem(body.pop("problem", overrides.problem))
    name = overrides.problem or written
    checker = checker_named(name)
    if name != written:
        body = _recast(body, written, name)
    for key, setting in ((key, getattr(overrides, key)) for key in _SETTINGS):
        if key not in checker.record_type.__struct_fields__:
            if setting is not None:
                raise InputError(f"{name} has no {key}; leave out --{key}")
        elif setting is not None:
            body[key] = setting
        elif key not in body and key != "arrival":
            raise InputError(f"{name} needs {quoted(key)}; give it in a JSON file or with --{key}")
    terms = _take_terms(body, name, overrides)
    body, laws = (
        take_laws(body, overrides.normalize, computed) if has_laws(checker.record_type) else (body, {})
    )
    record = read_record(body, checker.record_type, computed=computed)
    if terms:
        problem = cast(Any, reflected_checker(name, True)).read(record, overrides.normalize, terms)
    else:
        problem = checker.read(record, overrides.normalize)
    if laws:
        problem = with_variables(problem, (laws.get(j, x) for j, x in enumerate(problem.variables)))
    return cast(AnyProblem, problem)


def write_instance(problem: AnyProblem) -> dict[str, Json]:
    body = cast(dict[str, Json], write_record(checker_of(problem).write(problem)))
    if not problem._is_finite:
        body = put_laws(body, cast(Instance, problem).variables)
    return {"format": FORMAT, "problem": problem.problem_name, **written_terms(problem), **body}


def written_terms(problem: AnyProblem) -> dict[str, Json]:
    """A plain instance has neither key. Any other states its fallback, which also allows negative values."""
    if problem._is_plain:
        return {}
    sense, fallback = (getattr(problem, key) for key in TERMS)
    return ({"sense": sense} if sense == "min" else {}) | {"fallback": write_record(fallback)}


def _take_terms(body: dict[str, object], name: ProblemName, overrides: Overrides) -> Terms:
    """Apply the two options. In a problem on variables, move the two keys out of the body, to be returned."""
    fields = checker_named(name).record_type.__struct_fields__
    terms: dict[str, Any] = {key: body.pop(key) for key in TERMS if key in body and "variables" in fields}
    if "sense" in terms and terms["sense"] not in get_args(Sense):
        raise InputError(f"sense: {quoted(terms['sense'])} is not allowed here; choose one of max, min")
    if terms.get("fallback") is not None:
        try:
            terms["fallback"] = exact(terms["fallback"])
        except InputError as error:
            raise InputError(f"fallback: {error}; if something must be taken, write null") from None
    given: dict[str, object] = {} if overrides.sense is None else {"sense": overrides.sense}
    if not is_default(overrides.fallback):
        given["fallback"] = read_fallback(overrides.fallback)
    for key, item in given.items():
        if "variables" not in fields and key not in fields:
            raise InputError(f"{name} has no {key}; leave out --{key}")
        (terms if "variables" in fields else body)[key] = item
    return cast(Terms, terms)


def _recast(body: dict[str, object], written: ProblemName, wanted: ProblemName) -> dict[str, object]:
    """Drop what only the file's own problem has a use for: its settings and costs."""
    source, target = checker_named(written).record_type, checker_named(wanted).record_type
    unused = set(_SETTINGS) - set(target.__struct_fields__)
    body = {key: item for key, item in body.items() if key not in unused}
    variables = body.get("variables")
    if has_costs(source) and not has_costs(target) and isinstance(variables, list):
        body["variables"] = [
            {key: item for key, item in box.items() if key != "cost"} if isinstance(box, dict) else box
            for box in variables
        ]
    return body
