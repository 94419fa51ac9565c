"""JSON text to data and back, with numbers kept exact and the limits enforced."""

import json
import re
from collections import Counter
from decimal import Decimal, InvalidOperation

from exactstoch.core.records import Json
from exactstoch.errors import InputError, quoted
from exactstoch.limits import MAX_EXPONENT, MAX_NESTING

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_AS_SQUARE = bytes.maketrans(b"{}", b"[]")
# Python refuses to convert longer integers.
_LONGEST_INT = 4000


def parse_json(text: str, *, one_line: bool = False) -> object:
    """Every number that is not a plain integer becomes a `Decimal`, to be read exactly or refused later."""
    too_deep = InputError(f"is nested deeper than the limit of {MAX_NESTING} levels; flatten it")
    if not text.strip():
        raise InputError("is empty; give a JSON object")
    try:
        data = json.loads(
            text, parse_int=_integer, parse_float=_decimal, parse_constant=Decimal, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        place = f"column {error.colno}" if one_line else f"line {error.lineno}, column {error.colno}"
        raise InputError(
            f"{place}: not valid JSON ({error.msg.removesuffix(' at')}); correct it there"
        ) from None
    except RecursionError:
        raise too_deep from None
    if _is_too_deep(text):
        raise too_deep
    return data


def dump_json(data: Json) -> str:
    """One line of ASCII, so that it reads the same under every encoding."""
    return json.dumps(data) + "\n"


def _is_too_deep(text: str) -> bool:
    brackets = _STRING.sub(b"", text.encode("utf-8", "replace")).translate(_AS_SQUARE, _NOT_BRACKETS)
    for _ in range(MAX_NESTING):
        brackets = brackets.replace(b"[]", b"")
    return bool(brackets)


def _integer(digits: str) -> int | Decimal:
    return int(digits) if len(digits) <= _LONGEST_INT else Decimal(digits)


def _decimal(digits: str) -> Decimal:
    try:
        return Decimal(digits)
    except InvalidOperation:
        raise InputError(
            f"{quoted(digits)} has an exponent past the limit of {MAX_EXPONENT:,}; rescale it"
        ) from None


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        keys = ", ".join(quoted(other, 20) for other in list(result)[:4])
        raise InputError(f"the key {quoted(key)} is repeated in the object with keys {keys}; keep one")
    return result
