"""Data frames of pandas, Polars and the other libraries that Narwhals adapts.

A frame is read as its file would be, and a pandas index gives columns of labels. Neither pandas nor Polars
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
_CALENDAR = ("Date", "Datetime", "Duration")
# The years 1 and 9999 start and end on these days, counted from 1970.
_FIRST_DAY, _LAST_DAY = -719_162, 2_932_896


def frame_sheet(native: object) -> Sheet:
    """The frame's rows, numbered from 0 as its library does, under its columns' names."""
    import narwhals.stable.v2 as narwhals

    source: Any = native
    header: list[list[str]] = []
    labels = 0
    if narwhals.dependencies.is_pandas_like_dataframe(source):
        source, header, labels = _flattened(source)
    frame = narwhals.from_native(source, pass_through=True)
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, narwhals.DataFrame):
        raise InputError(f"{quoted(native)} cannot be loaded; give a path, JSON data or a data frame")
    header = header or [[str(title) for title in frame.columns]]
    return Sheet(partial(_lines, frame, header), "row", header_rows=len(header), labels=labels)


def _flattened(frame: Any) -> tuple[Any, list[list[str]], int]:
    """A pandas frame with its index as its first columns, its rows of titles, and the index's width."""
    index, columns = frame.index, frame.columns
    # An index of whole numbers with no name only counts the rows.
    names = [] if index.names == [None] and index.dtype.kind in "iu" else list(index.names)
    corner = ["" if name is None or name in list(columns) else str(name) for name in names]
    header = [[*corner, *map(str, columns.get_level_values(level))] for level in range(columns.nlevels)]
    flat = frame.set_axis(range(len(names), len(header[0])), axis=1)
    flat = flat.rename_axis(index=list(range(len(names)))).reset_index() if names else flat
    for position, dtype in enumerate(flat.dtypes):
        if dtype.name == "category" and dtype.categories.dtype.kind == "f":
            flat[position] = flat[position].astype(dtype.categories.dtype)
    return flat, header, len(names)


def _lines(frame: Any, header: list[list[str]]) -> Iterator[Line]:
    yield from enumerate(header, -len(header))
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
    if column.implementation.is_polars() and (kind := type(column.dtype).__name__) in _CALENDAR:
        # Polars holds dates that Python cannot, and panics when asked for them.
        day = 1 if kind == "Date" else 86_400 * 1000 ** {"ms": 1, "us": 2, "ns": 3}[column.dtype.time_unit]
        ticks = column.to_native().to_physical().to_list()
        fits = [tick is not None and _FIRST_DAY < tick // day < _LAST_DAY for tick in ticks]
        dates = map(str, column.to_native().filter(fits).to_list())
        return [
            next(dates) if fit else "" if t is None else "a date out of range"
            for t, fit in zip(ticks, fits, strict=True)
        ]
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
