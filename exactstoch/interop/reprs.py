"""Reprs that stay short. A small object is shown whole, and a large one loses the ends of its lists."""

import dataclasses
from collections.abc import Iterable, Mapping
from itertools import islice

import msgspec

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational

MOST_CHARACTERS = 1000
_MOST_NUMBER_CHARACTERS = 60
_MOST_NAME_CHARACTERS = 80


def short_repr(value: object) -> str:
    """The call that would build a dataclass or a record, in at most `MOST_CHARACTERS` characters.

    A class whose call does not list its fields has a method `_repr_arguments`, which returns pairs
    of a keyword, or "" for none, and an argument.
    """
    for most_items in (30, 5, 3, 2, 1):
        text = _shown(value, most_items)
        if len(text) <= MOST_CHARACTERS:
            return text
    return text[: MOST_CHARACTERS - 3] + "..."


class Quoted:
    """A number that is shown as the string that spells it."""

    def __init__(self, number: Rational) -> None:
        self.number = number


def _shown(value: object, most_items: int) -> str:
    if isinstance(value, Rational | Quoted):
        number = value.number if isinstance(value, Quoted) else value
        if len(str(number)) > _MOST_NUMBER_CHARACTERS:
            return f"<{readable(number)}>"
        return repr(str(number) if isinstance(value, Quoted) else number)
    if isinstance(value, str):
        return repr(value) if len(value) <= _MOST_NAME_CHARACTERS else f"{value[:_MOST_NAME_CHARACTERS]!r}..."
    if isinstance(value, Mapping):
        entries = (f"{_shown(key, most_items)}: {_shown(item, most_items)}" for key, item in value.items())
        return f"{{{_listed(entries, len(value), most_items)}}}"
    if isinstance(value, tuple):
        items = _listed((_shown(item, most_items) for item in value), len(value), most_items)
        return f"({items},)" if len(value) == 1 else f"({items})"
    if (arguments := _arguments(value)) is None:
        return repr(value)
    parts = (f"{key}{'=' if key else ''}{_shown(item, most_items)}" for key, item in arguments)
    return f"{type(value).__name__}({', '.join(parts)})"


def _listed(items: Iterable[str], count: int, most_items: int) -> str:
    rest = [f"... {count - most_items:,} more"] if count > most_items else []
    return ", ".join([*islice(items, most_items), *rest])


def _arguments(value: object) -> list[tuple[str, object]] | None:
    if hasattr(value, "_repr_arguments"):
        return list(value._repr_arguments())
    if isinstance(value, msgspec.Struct):
        return [(name, getattr(value, name)) for name in value.__struct_fields__]
    if dataclasses.is_dataclass(value):
        return [(field.name, getattr(value, field.name)) for field in dataclasses.fields(value) if field.repr]
    return None
