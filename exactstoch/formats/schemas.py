"""JSON Schemas, derived from the same records that validate our input."""

from typing import Any, Literal, TypeAlias, cast

import msgspec

from exactstoch.core.problem import PROBLEM_NAMES, ProblemName
from exactstoch.core.records import Count, Json
from exactstoch.core.variables import VariableRecord, has_costs, has_laws
from exactstoch.formats.laws import law_schemas
from exactstoch.formats.results import ANSWER_KEYS, AnswerRecord, ResultRecord
from exactstoch.formats.traces import traced_problems, tracing_of
from exactstoch.infinite.proof.rules import BracketProof
from exactstoch.kinds import checker_named
from exactstoch.limits import FORMAT
from exactstoch.reflection.proof.rules import ReflectedProof

Document: TypeAlias = Literal["instance", "answer", "result", "certificate", "trace"]
_Schema: TypeAlias = dict[str, Any]

_SPELLING = r"^\s*[-+\u2212]?([0-9]+ ?/ ?[0-9]+|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)(\s?%)?\s*$"
# Strict validators want one `type` beside each keyword, and no keyword from outside the standard.
_COUNT = {"anyOf": [{"type": "string", "pattern": _SPELLING}, {"type": "integer", "minimum": 0}]}
_NUMBER = {
    "description": "An exact number: integer, p/q, decimal, exponent or percent.",
    "anyOf": [{"type": "string", "pattern": _SPELLING}, {"type": "number"}],
}
_VERSION = {"format": {"const": FORMAT}}


def schema(document: Document) -> dict[str, Json]:
    """The document's shape, in JSON Schema 2020-12. Sums, ranges and lengths are beyond it."""
    definitions: _Schema = {"number": _NUMBER}
    build = {
        "instance": _instance,
        "answer": _answer,
        "result": _result,
        "certificate": _certificate,
        "trace": _trace,
    }[document]
    names = traced_problems() if document == "trace" else PROBLEM_NAMES
    body = {"anyOf": [build(name, definitions) for name in names]}
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"exactstoch {document}"}
    return cast(dict[str, Json], {**head, "type": "object", **body, "$defs": definitions})


def _of(record: type, name: str, definitions: _Schema) -> _Schema:
    """A record's schema. Its parts are defined under the problem's name, as names recur across problems."""
    _, parts = msgspec.json.schema_components(
        [record], schema_hook=_number, ref_template=f"#/$defs/{name}.{{name}}"
    )
    _drop_discriminators(parts)
    top: _Schema = parts.pop(record.__name__)
    definitions.update({f"{name}.{title}": part for title, part in parts.items()})
    return top


def _drop_discriminators(part: object) -> None:
    """The keyword is OpenAPI's. The tags in a union's members tell them apart without it."""
    if isinstance(part, dict):
        if "anyOf" in part:
            part.pop("discriminator", None)
        part = list(part.values())
    if isinstance(part, list):
        for inner in part:
            _drop_discriminators(inner)


def _number(field_type: type) -> _Schema:
    return dict(_COUNT) if field_type is Count else {"$ref": "#/$defs/number"}


def _extended(base: _Schema, properties: _Schema) -> _Schema:
    required = list(dict.fromkeys([*properties, *base["required"]]))
    return {**base, "properties": {**base["properties"], **properties}, "required": required}


def _solution(name: ProblemName, definitions: _Schema) -> _Schema:
    return {"anyOf": [_of(checker_named(name).solution_type, name, definitions), {"type": "null"}]}


def _instance(name: ProblemName, definitions: _Schema) -> _Schema:
    base = _of(checker_named(name).record_type, name, definitions)
    if has_laws(checker_named(name).record_type):
        variables = base["properties"]["variables"]
        cost = {"cost": _number(object)} if has_costs(checker_named(name).record_type) else {}
        part = {"$ref": "#/$defs/variable"}
        finite = _of(VariableRecord, name, definitions)
        definitions["variable"] = {"anyOf": [finite, *law_schemas(_number(object), part, {})]}
        variables["items"] = (
            {"anyOf": [variables["items"], *law_schemas(_number(object), part, cost)]} if cost else part
        )
    if "variables" in base["properties"]:
        fallback = {"anyOf": [_number(object), {"type": "null"}]}
        base["properties"] |= {"sense": {"enum": ["max", "min"]}, "fallback": fallback}
    return _extended(base, {**_VERSION, "problem": {"const": name}})


def _answer(name: ProblemName, definitions: _Schema) -> _Schema:
    properties = {
        **_of(AnswerRecord, name, definitions)["properties"],
        "solution": _solution(name, definitions),
    }
    given = [{"required": [key], "properties": {key: {"not": {"type": "null"}}}} for key in ANSWER_KEYS]
    return {"properties": properties, "anyOf": given}


def _result(name: ProblemName, definitions: _Schema) -> _Schema:
    own = {**_VERSION, "problem": {"const": name}, "solution": _solution(name, definitions)}
    return _extended(_of(ResultRecord, name, definitions), own)


def _certificate(name: ProblemName, definitions: _Schema) -> _Schema:
    proof = _of(checker_named(name).proof_type, name, definitions)
    if "variables" in checker_named(name).record_type.__struct_fields__:
        bracket = _of(BracketProof, name, definitions)
        proof = {"anyOf": [proof, _extended(bracket, {"finite": {"anyOf": [proof, {"type": "null"}]}})]}
        reflected = _extended(_of(ReflectedProof, name, definitions), {"reduced": proof})
        reflected["properties"]["witness"] = _solution(name, definitions)
        proof = {"anyOf": [*proof["anyOf"], reflected]}
    parts = {
        **_VERSION,
        "instance": _instance(name, definitions),
        "result": _result(name, definitions),
        "proof": proof,
    }
    return {"properties": parts, "required": list(parts), "additionalProperties": False}


def _trace(name: ProblemName, definitions: _Schema) -> _Schema:
    steps = _of(tracing_of(name).record_type, name, definitions)
    return _extended(steps, {**_VERSION, "instance": _instance(name, definitions)})
