"""The base of solutions, which callers build from their own lists, arrays and numbers.

A solution stores immutable copies, in our own types. What cannot be converted is kept as it came, so
that `check` can call it malformed and say why.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

from msgspec.structs import force_setattr

from exactstoch.arithmetic.parsing import exact_or_decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.core.terms import sign_of
from exactstoch.errors import InputError, quoted
from exactstoch.interop.containers import is_table
from exactstoch.interop.frozen import FrozenDict
from exactstoch.interop.reprs import short_repr
from exactstoch.limits import MAX_RESULT_DIGITS

Convert = Callable[[Any], object]


class Solution(Record, frozen=True):
    """A subclass converts its fields in `__post_init__`, and tells type checkers what it accepts."""

    def _store_tuple(self, field: str, convert: Convert) -> None:
        force_setattr(self, field, as_tuple(getattr(self, field), convert))

    def _store_mapping(self, field: str, convert_key: Convert, convert_item: Convert) -> None:
        given = getattr(self, field)
        if hasattr(given, "items") and not is_table(given):
            entries = [(convert_key(key), convert_item(item)) for key, item in given.items()]
            if len(stored := FrozenDict(entries)) < len(entries):
                raise InputError(f"two keys of {field} stand for the same thing; keep one")
            force_setattr(self, field, stored)

    def _mark_as_ours(self) -> None:
        """Note that a solver of ours found this solution."""

    def _as_claimed(self) -> "Solution":
        """The solution without what our solver added to it, which its caller never claimed."""
        return self

    def __repr__(self) -> str:
        return short_repr(self)


class _Marked(tuple[Any, ...]):
    terms: tuple[int, Rational | None]


class Steppable(Solution, frozen=True):
    """A policy of one field, which can be run without its instance, and so remembers that instance's terms.

    They are no part of its equality or its JSON, and an instance always reads a policy by its own.
    """

    @property
    def _terms(self) -> tuple[int, Rational | None] | None:
        """The sign and the fallback, or `None` for those of a plain instance."""
        field = getattr(self, self.__struct_fields__[0])
        return field.terms if isinstance(field, _Marked) else None

    def _under(self, problem: Any) -> Self:
        terms = None if problem._is_plain else (sign_of(problem), problem.fallback)
        field = getattr(self, self.__struct_fields__[0])
        return self if terms == self._terms or not isinstance(field, tuple) else self._marked(field, terms)

    @classmethod
    def _marked(cls, field: tuple[Any, ...], terms: tuple[int, Rational | None] | None) -> Self:
        """Pickles name this method."""
        policy = cls(field)
        if terms is not None:
            force_setattr(policy, cls.__struct_fields__[0], marked := _Marked(field))
            marked.terms = terms
        return policy

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        field = getattr(self, self.__struct_fields__[0])
        return (type(self), (field,)) if self._terms is None else (self._marked, (tuple(field), self._terms))


def as_tuple(given: object, convert: Convert) -> object:
    if isinstance(given, tuple | list):
        return tuple(map(convert, given))
    listed = isinstance(given, Iterable) and getattr(given, "ndim", 1) != 0
    if not listed or isinstance(given, str | bytes | Mapping) or is_table(given):
        return given
    return tuple(map(convert, given))  # type: ignore[call-overload]


def as_index(given: Any) -> object:
    if isinstance(given, int):
        return given
    try:
        return operator.index(given)
    except TypeError:
        return given


def as_number(given: object) -> object:
    """A float is read as its shortest decimal, as `check` reads it."""
    try:
        return given if given is None else exact_or_decimal(given, MAX_RESULT_DIGITS)
    except InputError:
        return given


def require_numbers(given: object, field: str, *, or_none: bool = False) -> None:
    """Raise `InputError` if `as_number` left anything in a field unconverted, such as a NaN."""
    if not isinstance(given, tuple):
        raise InputError(f"{field} is {quoted(given)}; give a list of numbers")
    for place, entry in enumerate(given):
        if not (isinstance(entry, Rational) or (or_none and entry is None)):
            raise InputError(f"{field}[{place}] is {quoted(entry)}; give a finite number")


def as_given(given: object) -> object:
    return given
