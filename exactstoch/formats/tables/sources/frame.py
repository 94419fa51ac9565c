"""Data frames of pandas, Polars and the other libraries that Narwhals adapts.

A frame is read as its file would be, and a named pandas index counts as a column. Neither pandas nor Polars
need be installed.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from numbers import Integral, Rational, Real
from typing import Any

from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.tables.cells import Cell, Line, Sheet

_ROWS_AT_ONCE = 2**14


def frame_sheet(native: object) -> Sheet:
    """The frame's rows, numbered from 0 as its library does, under its columns' names."""
    import narwhals.stable.v2 as narwhals
    from narwhals.exceptions import DuplicateError

    source: Any = native
    if narwhals.dependencies.is_pandas_like_dataframe(source):
        # A named index holds data, such as the names after a groupby.
        levels = [name for name in source.index.names if name is not None and name not in source.columns]
        source = source.reset_index(levels) if levels else source
    try:
        frame = narwhals.from_native(source, pass_through=True)
    except DuplicateError:
        raise InputError("the data frame has two columns of one name; rename one") from None
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, narwhals.DataFrame):
        raise InputError(f"{quoted(native)} cannot be loaded; give a path, JSON data or a data frame")
    return Sheet(partial(_lines, frame), "row", starts_with_header=True)


def _lines(frame: Any) -> Iterator[Line]:
    yield -1, [str(title) for title in frame.columns]
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        columns = map(_cells, frame[start : start + _ROWS_AT_ONCE].iter_columns())
        yield from enumerate(zip(*columns, strict=True), start)


def _cells(column: Any) -> Sequence[Cell]:
    if column.dtype.is_float():
        # numpy prints the shortest decimal at the column's own precision, so a 32-bit 0.1 stays 0.1.
        import numpy

        distinct, positions = numpy.unique(column.fill_null(numpy.nan).to_numpy(), return_inverse=True)
        cells = [_number(str(value)) for value in distinct]
        return [cells[position] for position in positions.tolist()]
    convert = Memo(_cell).__getitem__ if column.dtype.is_integer() else _cell
    return [
        "" if missing else convert(value)
        for value, missing in zip(column.to_list(), column.is_null().to_list(), strict=True)
    ]


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Decimal(int(value))
    is_decimal = isinstance(value, Decimal | Real) and not isinstance(value, Rational)
    return _number(str(value)) if is_decimal else str(value)


def _number(text: str) -> Cell:
    number = Decimal(text)
    return "" if number.is_nan() else number
