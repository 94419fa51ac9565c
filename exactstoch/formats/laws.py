"""Variables that name a `law`, as JSON data and in the schemas."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, cast

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Json, read_record, write_record
from exactstoch.core.variables import VariableRecord, write_variable
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import InputError, located, quoted
from exactstoch.laws.composed import Affine, Mixture
from exactstoch.laws.families import FAMILIES, Family
from exactstoch.laws.identity import is_own, name_of

# The keys of each law. Only those of `_OPTIONAL` may be left out.
_KEYS = {
    **{name: family.parameter_names() for name, family in FAMILIES.items()},
    "mixture": ("weights", "parts"),
    "affine": ("of", "shift", "factor"),
}
_OPTIONAL = ("shift", "factor")
LAW_NAMES = tuple(_KEYS)
# The keys that a variable has whatever its law, and those of the constant that stands in for it.
_SHARED = ("name", "cost")
_ZERO = {"values": [0], "probabilities": [1]}


def take_laws(
    body: dict[str, object], normalize: bool, computed: bool
) -> tuple[dict[str, object], dict[int, Law]]:
    """An instance with the constant 0 for each variable that names a law, and those laws by position."""
    variables = body.get("variables")
    if not isinstance(variables, list | tuple):
        return body, {}
    laws, finite, read = {}, list(variables), dict[str, Law]()
    for j, data in enumerate(variables):
        if isinstance(data, Mapping) and "law" in data:
            own = {key: item for key, item in data.items() if key != "cost"}
            # Copies share one object. Only the plain types of JSON are sure to be told apart by their repr.
            key = repr(own) if all(type(item) in (str, int, Decimal) for item in own.values()) else str(j)
            if key not in read:
                with located(f"variables[{j}]" + (f" ({quoted(data['name'])})" if data.get("name") else "")):
                    read[key] = _read_law(own, normalize, computed)
            laws[j] = read[key]
            finite[j] = {shared: data[shared] for shared in _SHARED if shared in data} | _ZERO
    return {**body, "variables": finite}, laws


def put_laws(body: dict[str, Json], variables: tuple[Law, ...]) -> dict[str, Json]:
    """The reverse of `take_laws`."""
    written = [
        data if isinstance(x, Distribution) else _write_law(x) | {k: data[k] for k in _SHARED if k in data}
        for x, data in zip(variables, cast(list[dict[str, Json]], body["variables"]), strict=True)
    ]
    return {**body, "variables": cast(Json, written)}


def law_schemas(number: Any, part: Any, extra: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A schema for each law. `part` is that of a law inside another, and `extra` holds more required keys."""
    shapes = {
        "weights": {"type": "array", "items": number},
        "parts": {"type": "array", "items": part},
        "of": part,
    }
    return [
        {
            "type": "object",
            "properties": {
                "name": {"anyOf": [{"type": "string"}, {"type": "null"}]},
                "law": {"const": name},
                **{key: shapes.get(key, number) for key in keys},
                **extra,
            },
            "required": ["law", *(key for key in keys if key not in _OPTIONAL), *extra],
            "additionalProperties": False,
        }
        for name, keys in _KEYS.items()
    ]


def _read_law(data: object, normalize: bool, computed: bool) -> Law:
    if not isinstance(data, Mapping) or "law" not in data:
        record = read_record(data, VariableRecord, computed=computed)
        if len(record.values) != len(record.probabilities):
            raise InputError("give one probability for each value")
        atoms = zip(record.values, record.probabilities, strict=True)
        return Distribution(atoms, name=record.name, normalize=normalize)
    law, name = data["law"], data.get("name")
    if not isinstance(law, str) or law not in LAW_NAMES:
        raise InputError(f"{quoted(law)} is not a law; choose one of {', '.join(LAW_NAMES)}")
    wanted = _KEYS[law]
    has = f"the law {law} has {' and '.join(wanted)}"
    for key in data:
        if key not in ("law", "name", *wanted):
            raise InputError(f"unknown key {quoted(key)}; {has}")
    for key in wanted:
        if key not in data and key not in _OPTIONAL:
            raise InputError(f"the key {quoted(key)} is missing; {has}")
    if law != "mixture":
        numbers = {
            key: read_record(data[key], Rational, place=key, computed=computed)
            for key in wanted
            if key in data and key != "of"
        }
        if law != "affine":
            return cast(Law, cast(Any, FAMILIES[law])(**numbers, name=name))
        with located("of"):
            inner = _read_law(data["of"], normalize, computed)
        return Affine(inner, **numbers, name=name)
    weights = read_record(data["weights"], tuple[Rational, ...], place="weights", computed=computed)
    parts = []
    for index, part in enumerate(read_record(data["parts"], tuple[Any, ...], place="parts")):
        with located(f"parts[{index}]"):
            parts.append(_read_law(part, normalize, computed))
    return Mixture(weights, parts, name=name, normalize=normalize)


def _write_law(x: Law) -> dict[str, Json]:
    if isinstance(x, Distribution):
        return cast(dict[str, Json], write_record(write_variable(x)))
    named: dict[str, Json] = {} if name_of(x) is None else {"name": name_of(x)}
    if type(x) is Mixture:
        return named | {
            "law": "mixture",
            "weights": write_record(x.weights),
            "parts": [*map(_write_law, x.parts)],
        }
    if type(x) is Affine:
        return named | {
            "law": "affine",
            "of": _write_law(x.of),
            "shift": str(x.shift),
            "factor": str(x.factor),
        }
    if is_own(x) or not isinstance(x, Family):
        raise InputError(
            f"{type(x).__name__} is a law of your own, which no file can hold; "
            "keep the Result, which verify accepts as it is"
        )
    return named | {"law": x.law_name, **{key: str(number) for key, number in x.parameters.items()}}
