"""A suspect's answer as bytes, whatever it returned, and as JSON data, whatever it printed."""

from collections.abc import Mapping
from decimal import Decimal

from exactstoch.arithmetic.parsing import exact_or_decimal
from exactstoch.core.records import Json, Record, plain
from exactstoch.errors import InputError
from exactstoch.formats.json_text import dump_json, parse_json
from exactstoch.formats.results import ANSWER_KEYS, bare_answer
from exactstoch.formats.text import decode
from exactstoch.limits import MAX_NESTING
from exactstoch.oracle.result import Result

KEPT_CHARACTERS = 2000


def answer_bytes(returned: object) -> bytes:
    """What a Python function returned, as a command would have printed it."""
    if isinstance(returned, bytes):
        return returned
    answer = _as_mapping(returned)
    try:
        claims = {key: _portable(plain(answer[key])) for key in ANSWER_KEYS if key in answer}
        # Of other keys, `check` heeds only that they are there: a `bound`, or a misplaced `order`.
        others = {str(key): _portable(item, depth=0) for key, item in answer.items() if key not in claims}
        return dump_json(claims | others).encode()
    except (ValueError, RecursionError):
        return f"a {type(answer).__name__} that cannot be written as JSON".encode()


def _as_mapping(returned: object) -> Mapping[str, object]:
    if isinstance(returned, Result):
        keys = ANSWER_KEYS if returned.problem._is_finite else (*ANSWER_KEYS, "bound")
        return {key: item for key, item in returned.to_json().items() if key in keys}
    if isinstance(returned, Record):
        return {"solution": returned}
    if not isinstance(returned, Mapping):
        return {"value": returned}
    return inner if isinstance(inner := bare_answer(returned), Mapping) else {}


def answer_data(printed: bytes) -> Json:
    """The answer for a report. Output that is not JSON is kept as text, cut short."""
    try:
        return _portable(parse_json(decode(printed)))
    except InputError:
        return printed[:KEPT_CHARACTERS].decode(errors="backslashreplace") or None


def _portable(data: object, depth: int = MAX_NESTING // 2) -> Json:
    """Numbers other than integers become text, which is read as the same number. Nesting ends at `depth`."""
    if data is None or isinstance(data, bool | int | str):
        return data
    if isinstance(data, list | dict) and depth == 0:
        return "..."
    if isinstance(data, list):
        return [_portable(item, depth - 1) for item in data]
    if isinstance(data, dict):
        return {key: _portable(item, depth - 1) for key, item in data.items()}
    if isinstance(data, float | Decimal):
        return str(data)
    try:
        return str(exact_or_decimal(data))
    except InputError:
        return f"<{type(data).__name__}>"
