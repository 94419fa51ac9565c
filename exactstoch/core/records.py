"""Typed records, and their conversion to and from JSON data.

A record's annotations are its format: msgspec validates against them and derives the published
schema from them. Fields may be `Rational`, `Count`, `int`, `str`, `bool`, literals, tuples, dicts, other
records, `X | None`, and unions of tagged records.
"""

import json
import operator
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeAlias, TypeVar, cast, get_args, get_type_hints

import msgspec

from exactstoch.arithmetic.parsing import exact, exact_or_decimal, whole_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError, quoted
from exactstoch.limits import MAX_DIGITS, MAX_RESULT_DIGITS

Json: TypeAlias = "bool | int | str | list[Json] | dict[str, Json] | None"
T = TypeVar("T")


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Subclasses repeat `frozen=True`. A field left at its default is not written."""


class Count(int):
    """A field such as k: read from any spelling of a whole number, and written as a JSON integer."""


def read_record(data: object, shape: type[T], *, place: str = "", computed: bool = False) -> T:
    """Validate JSON data as a `shape`, or raise `InputError` with the path to the fault.

    `computed` is for results and answers: their numbers may be long, and may be floats.
    """
    digits, convert = (MAX_RESULT_DIGITS, exact_or_decimal) if computed else (MAX_DIGITS, exact)
    # A large file repeats its numbers, and sharing them saves both time and memory.
    known: dict[object, Rational] = {}

    def number(wanted: type, value: object) -> Count | Rational:
        if wanted is Count:
            return Count(whole_number(value, "this"))
        if type(value) is not str and type(value) is not int:
            return convert(value, digits)
        if value not in known:
            known[value] = convert(value, digits)
        return known[value]

    try:
        try:
            return msgspec.convert(data, shape, dec_hook=number, str_keys=True)
        except msgspec.ValidationError as error:
            if not str(error).startswith("Expected `int"):
                raise
            return msgspec.convert(_with_integers(data), shape, dec_hook=number, str_keys=True)
    except msgspec.ValidationError as error:
        raise InputError(_explain(str(error), shape, place)) from None
    except UnicodeError:
        raise InputError(f"{place or 'a key'} holds half of a surrogate pair; remove it") from None


def require_distinct_keys(data: object, record: object, place: str) -> None:
    """Refuse keys such as "2" and "2.0", of which `read_record` has kept only the last."""
    if isinstance(data, Mapping) and isinstance(record, msgspec.Struct):
        for key, field in zip(record.__struct_encode_fields__, record.__struct_fields__, strict=True):
            require_distinct_keys(data.get(key), getattr(record, field), f"{place}.{key}")
    elif isinstance(data, list) and isinstance(record, tuple):
        for index, (item, part) in enumerate(zip(data, record, strict=True)):
            require_distinct_keys(item, part, f"{place}[{index}]")
    elif isinstance(data, Mapping) and isinstance(record, dict) and len(record) < len(data):
        raise InputError(f"{place}: two keys are spellings of one number; keep one")


def write_record(record: object) -> Json:
    """JSON data in which every rational is a string in lowest terms."""
    return cast(Json, json.loads(json.dumps(msgspec.to_builtins(record, enc_hook=_written, str_keys=True))))


def plain(value: object) -> object:
    """What a Python caller built, as data for `read_record`: records opened, arrays made lists."""
    if isinstance(value, msgspec.Struct):
        return plain(msgspec.structs.asdict(value))
    if isinstance(value, Mapping):
        entries = {
            key if isinstance(key, str) else str(exact_or_decimal(key)): plain(item)
            for key, item in value.items()
        }
        if len(entries) < len(value):
            raise InputError("two keys are spellings of one number; keep one")
        return entries
    if isinstance(value, list | tuple | range | set | frozenset):
        return [plain(item) for item in value]
    if isinstance(value, bool | str | float | Decimal):
        return value
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return operator.index(value) if hasattr(value, "__index__") else value


def _with_integers(data: object) -> object:
    """The data with 0.0 as 0, and so on. JSON has one type of number, and its schemas call these integers."""
    if isinstance(data, Mapping):
        return {key: _with_integers(item) for key, item in data.items()}
    if isinstance(data, list | tuple):
        return [_with_integers(item) for item in data]
    number = Decimal(data) if isinstance(data, float) else data
    # From 2^53 on, a whole number that is written as a double may already have been rounded.
    if isinstance(number, Decimal) and number.is_finite() and -(2**53) < number < 2**53:
        return int(number) if number == int(number) else data
    return data


def _written(value: object) -> int | str:
    if isinstance(value, Count):
        return int(value)
    if not isinstance(value, Rational):
        raise TypeError(f"a record cannot hold a {type(value).__name__}")
    return str(value)


_REPHRASED = (
    (r"Object contains unknown field `(.*)`", "unknown key {}; remove it or correct its spelling"),
    (r"Object missing required field `(.*)`", "the key {} is missing; add it"),
    (r"Invalid enum value '(.*)'", "{} is not allowed here"),
)


def _explain(message: str, shape: type, place: str) -> str:
    match = re.fullmatch(r"(.*) - at `(?:key` in `)?\$([^`]*)`", message, re.DOTALL)
    fault, path = match.groups() if match else (message, "")
    for pattern, phrase in _REPHRASED:
        if named := re.fullmatch(pattern, fault, re.DOTALL):
            fault = phrase.format(quoted(named[1]))
            break
    else:
        fault = (fault[:1].lower() + fault[1:300]).replace("`", "")
    if message.startswith("Invalid enum") and (words := _words(get_type_hints(shape).get(path[1:]))):
        fault += f"; choose one of {', '.join(words)}"
    where = f"{place}{path}".lstrip(".")
    return f"{where}: {fault}" if where else fault


def _words(annotation: object) -> list[str]:
    """The strings that a literal type allows."""
    parts = get_args(annotation)
    return [word for part in parts for word in ([part] if isinstance(part, str) else _words(part))]
