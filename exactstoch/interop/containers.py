"""Laws and samples as callers hold them: in lists, mappings, arrays and Series.

Iterating over a container does not always give its data. A mapping gives its keys, a table its
columns and a string its characters. Each is read for what it means here, or refused. The libraries
are recognised by their attributes, so that none is imported.
"""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

from exactstoch.arithmetic.parsing import exact_or_decimal, whole_number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, quoted

# How far the rounding of floats may take a sum of probabilities from 1.
ROUNDING_SLACK = Rational(1, 10**9)


def is_table(given: object) -> bool:
    """Whether this is a data frame of any library."""
    return hasattr(type(given), "columns")


def pairs_of(atoms: Any, *, weights: bool = False) -> list[tuple[object, object]]:
    """The pairs of value and probability in a mapping, a list of pairs or a Series of probabilities.

    With `weights`, the caller has said that the numbers need not sum to 1.
    """
    _refuse_table_or_law(atoms)
    if hasattr(getattr(atoms, "index", None), "dtype") and hasattr(atoms, "items"):
        return _series_pairs(atoms, weights)
    fault = "is not a law; give {value: probability}, or use Distribution.from_samples for observations"
    pairs = atoms.items() if hasattr(atoms, "items") else atoms
    if isinstance(pairs, str | bytes) or not _is_iterable(pairs):
        raise InputError(f"{quoted(atoms)} {fault}")
    result = []
    for pair in pairs:
        if type(pair) is not tuple:
            ordered = _is_iterable(pair) and not isinstance(pair, str | bytes | Mapping | Set)
            pair = tuple(pair) if ordered else ()
        if len(pair) != 2:
            raise InputError(f"{quoted(atoms)} {fault}")
        result.append(pair)
    return result


def counts_of(samples: Any) -> dict[Rational, int]:
    """How often each value was observed. A float is read as its shortest decimal."""
    _refuse_table_or_law(samples)
    if isinstance(samples, Counter):
        seen = [(value, whole_number(n, f"the count of {quoted(value)}")) for value, n in samples.items()]
    elif isinstance(samples, Mapping):
        raise InputError(
            "the keys or the values of a mapping could be the observations; give mapping.values() "
            "if its values are, or Counter(mapping) if they say how often each key was seen"
        )
    else:
        seen = _tallied(listed_numbers(samples))
    counts: dict[Rational, int] = {}
    for sample, count in seen:
        value = _observation(sample)
        counts[value] = counts.get(value, 0) + count
    if not any(counts.values()):
        raise InputError("there are no observations; give at least one")
    return counts


def is_sequence(given: object) -> bool:
    """Whether this yields entries in an order that the caller chose, as a list, an array or a Series does."""
    unordered = isinstance(given, str | bytes | Mapping | set | frozenset) or is_table(given)
    return not unordered and _is_iterable(given)


def numbers_in_order(given: Any) -> Iterator[Rational]:
    """Observations whose order matters. A float is read as its shortest decimal."""
    if isinstance(given, set | frozenset):
        raise InputError(f"{quoted(given)} is a set, which has no order; give a list")
    return map(exact_or_decimal, listed_numbers(given))


def listed_numbers(given: Any) -> Iterable[object]:
    """The entries of a list, a flat array or a Series."""
    if isinstance(given, str | bytes | Mapping) or is_table(given) or not _is_iterable(given):
        raise InputError(f"{quoted(given)} is not a list of observations; give one such as [3, 1.5, 3]")
    if getattr(given, "ndim", 1) > 1:
        raise InputError(f"the observations have {given.ndim} dimensions; give one column, or array.ravel()")
    return _entries(given)


def _is_iterable(given: object) -> bool:
    try:
        iter(given)  # type: ignore[call-overload]
    except TypeError:
        return False
    return True


def _refuse_table_or_law(given: object) -> None:
    if is_table(given):
        raise InputError(
            "a table is not one variable; give a column of observations to Distribution.from_samples, "
            "or the whole table to load(table, problem=...)"
        )
    if hasattr(given, "support") and hasattr(given, "cdf"):
        raise InputError("this is a law of scipy.stats; convert it with Distribution.from_scipy")


def _entries(column: Any) -> Iterable[object]:
    """A Series would widen its short floats, and the float32 0.1 would be read as 0.10000000149011612."""
    short = (
        str(getattr(column, "dtype", "")).lower().startswith(("float32", "float16", "float[", "halffloat"))
    )
    entries: Iterable[object] = column.to_numpy() if short and hasattr(column, "to_numpy") else column
    return entries


def _tallied(entries: Iterable[object]) -> list[tuple[object, int]]:
    """Count before converting, so that each distinct entry is parsed once.

    Types are kept apart, since True == 1, and the float 0.1 equals a fraction that is not 1/10.
    """
    tally: dict[tuple[type, object], int] = {}
    for entry in entries:
        try:
            tally[type(entry), entry] = tally.get((type(entry), entry), 0) + 1
        except TypeError:
            # The entry cannot be hashed, as an array of no dimensions cannot, but its value can.
            key = Rational, _observation(entry)
            tally[key] = tally.get(key, 0) + 1
    return [(entry, count) for (_, entry), count in tally.items()]


def _observation(sample: object) -> Rational:
    try:
        return exact_or_decimal(sample)
    except InputError as error:
        if str(sample).lower() in ("nan", "none", "<na>", "nat", "--", ""):
            raise InputError(
                f"an observation is missing ({quoted(sample)}); leave such ones out first, "
                "as dropna() does in pandas and drop_nulls().drop_nans() in Polars"
            ) from None
        raise InputError(f"an observation: {error}") from None


def _series_pairs(series: Any, weights: bool) -> list[tuple[object, object]]:
    """A pandas Series as a mapping from its index, with a warning unless that plainly holds the values."""
    masses = list(_entries(series))
    is_law = _sums_to_one(masses)
    if _may_label_rows(series) or not (is_law or series.name in ("count", "proportion")):
        advice = (
            "give the Series to Distribution.from_samples if it holds observations, "
            "or give series.to_dict() if its index holds the values"
        )
        if not (is_law or weights):
            raise InputError(f"the entries of this Series are not probabilities that sum to 1; {advice}")
        warnings.warn(
            f"read the index of the Series as values, though it may only label rows; {advice}", stacklevel=4
        )
    return list(zip(_entries(series.index), masses, strict=True))


def _may_label_rows(series: Any) -> bool:
    """Whether the index is the default 0, 1, 2, ..., or may be what is left of it in a table's column."""
    index = series.index
    if index.name is not None or index.dtype.kind not in ("i", "u"):
        return False
    is_default = (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
    return series.name != "proportion" and (is_default or series.name is not None)


def _sums_to_one(masses: Iterable[object]) -> bool:
    try:
        return abs(sum(map(exact_or_decimal, masses), ZERO) - 1) <= ROUNDING_SLACK
    except InputError:
        return False
