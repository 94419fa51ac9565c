"""A data frame is read as its file would be."""

import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import pandas
import polars
import pytest

from exactstoch import InputError, load

LIBRARIES = pytest.mark.parametrize("make", [pandas.DataFrame, polars.DataFrame, polars.LazyFrame])


def loaded(frame, notices=None, **options):
    return load(frame, problem="prophets", notify=([] if notices is None else notices).append, **options)


@LIBRARIES
@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"Name": ["a", "b", "a"], "value": [0.1, 1e-7, 3.0]}, {}),
        ({"name": ["a", "a", "a", "b"], "value": [1.5, None, float("nan"), 2.0]}, {}),
        ({"name": [7, 7, 8], "value": [0, 2**62 + 1, 50], "p": [0.99, 0.01, 1.0]}, {}),
        ({"name": ["a"] * 3, "value": [1, 2, 4], "probability": [1 / 3] * 3}, {}),
        ({"name": ["a", "a"], "value": ["$1,200.50", "1/3"], "n": [2, 1]}, {"count_column": "n"}),
        ({"name": ["a", "b", "Total"], "value": [1, 2, 3], "flag": [True, False, None]}, {}),
        ({"A": [1, 4], "B": [2.5, None], "note": ["x", None]}, {"wide": True}),
    ],
)
def test_a_frame_gives_what_its_file_gives(read, make, columns, options):
    from_file, from_frame = [], []
    expected = read(pandas.DataFrame(columns).to_csv(index=False), from_file, **options)
    assert loaded(make(columns), from_frame, **options) == expected
    assert [notice.count(";") for notice in from_frame] == [notice.count(";") for notice in from_file]
    assert from_frame[-1].split(": ", 1)[1] == from_file[-1].split(": ", 1)[1]


@pytest.mark.parametrize(
    "values",
    [
        pandas.Series([0.1, None, 0.5], dtype="float32"),
        pandas.Series([0.1, None, 0.5], dtype="Float32"),
        pandas.Series([0.1, None, 0.5], dtype="category"),
        pandas.Series([Fraction(1, 10), pandas.NA, Decimal("0.5")]),
        pandas.Series([0.1, None, "1/2"]),
        polars.Series([0.1, None, 0.5], dtype=polars.Float32),
        polars.Series([Decimal("0.1"), None, Decimal("0.5")]),
    ],
    ids=lambda values: str(values.dtype),
)
def test_each_type_of_column_gives_the_decimals_that_it_shows(values):
    library = pandas if isinstance(values, pandas.Series) else polars
    [variable] = loaded(library.DataFrame({"name": ["a"] * 3, "value": values})).variables
    assert list(map(str, variable.values)) == ["1/10", "1/2"]


def test_a_named_index_is_a_column_and_a_number_may_be_a_title():
    frame = pandas.DataFrame({"name": ["a", "a", "b"], "value": [1, 2, 7]})
    assert loaded(frame.set_index("name")) == loaded(frame)
    assert loaded(frame.value_counts(sort=False).to_frame()) == loaded(frame)
    assert loaded(pandas.DataFrame(frame.values), name_column=0, value_column=1) == loaded(frame)


def test_a_frame_longer_than_one_slice_is_read_whole():
    [variable] = loaded(polars.DataFrame({"A": [0] * 19_999 + [20_000]}), wide=True).variables
    assert variable.mean == 1


@LIBRARIES
@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"name": ["a", None], "value": [1, 2]}, "row 1: the name is blank"),
        ({"name": ["a"], "value": [float("inf")]}, "row 0, value"),
        ({"name": ["a"], "value": [True]}, "row 0, value"),
        ({"name": ["a"], "value": [[1, 2]]}, "row 0, value"),
        ({"x": ["name", "a"], "y": ["value", "1"]}, "no header"),
    ],
)
def test_a_refusal_names_the_row(make, columns, message):
    with pytest.raises(InputError, match=f"the data frame: {message}"):
        loaded(make(columns))


@pytest.mark.parametrize("source", [pandas.Series([1]), polars.Series([1]), [1], None])
def test_what_is_no_frame_is_refused(source):
    with pytest.raises(InputError, match="give a path, JSON data or a data frame"):
        loaded(source)


def test_no_library_of_frames_is_imported_with_the_package():
    code = "import sys, exactstoch; sys.exit(bool({'pandas', 'polars', 'narwhals'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
