import pytest
from hypothesis import given

from exactstoch import Column, InputError, LinearProgram, Point, Row, dump, load, solve, verify
from exactstoch.errors import InfeasibleSolution
from tests.lp.programs import program, programs

X = Column("x")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: LinearProgram("maximise", [], []), '"min" or "max"'),
        (lambda: LinearProgram("max", [X, X], []), r"columns\[1\]: the name 'x' is already used"),
        (lambda: LinearProgram("max", [], [Row("r", {})] * 2), r"rows\[1\]: the name 'r'"),
        (lambda: LinearProgram("max", [X], [Row("r", {"y": 1})]), "there is no column 'y'"),
        (lambda: LinearProgram("max", ["x"], []), "give a Column"),
        (lambda: LinearProgram("max", [X], None), "list of Row"),
        (lambda: LinearProgram("max", [], [], "much"), "offset"),
        (lambda: Column(3), "not a string"),
        (lambda: Column("x", 0.1), "column 'x'.*float"),
        (lambda: Column("x", upper="inf"), "column 'x'"),
        (lambda: Row("r", [1, 2]), "map column names to numbers"),
        (lambda: Row("r", {"x": "1/0"}), "row 'r'"),
        (lambda: solve(program("max", []), method="scheme", epsilon="1/2"), "no approximation scheme"),
    ],
)
def test_bad_input_gives_the_place_and_the_fix(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"sense": "up"}, "sense"),
        ({"columns": [{"name": "x", "uper": 1}]}, "uper"),
        ({"rows": [{"name": "r"}]}, "coefficients"),
        ({"rows": [{"name": "r", "coefficients": {"x": None}}]}, r"rows\[0\]"),
    ],
)
def test_a_bad_file_names_the_key(change, named):
    with pytest.raises(InputError, match=named):
        load(dump(LinearProgram("max", [X], [])) | change)


def test_a_column_is_non_negative_unless_its_lower_bound_is_null():
    columns = [{"name": "x"}, {"name": "y", "lower": None}]
    problem = load({"format": 1, "problem": "lp", "sense": "min", "columns": columns, "rows": []})
    assert problem.columns == (Column("x", 0, 0, None), Column("y", 0, None, None))


@given(programs())
def test_a_program_survives_a_trip_through_json(problem):
    again = load(dump(problem))
    assert (again, hash(again)) == (problem, hash(problem))


@pytest.mark.parametrize(("sense", "optimum", "better"), [("max", 13, "14"), ("min", 9, "8")])
def test_the_offset_is_added_to_every_value(sense, optimum, better):
    problem = program(sense, [(2, 1, 3)], offset=7)
    result = solve(problem)
    assert (result.value, result.bound, dump(problem)["offset"]) == (optimum, optimum, "7")
    forged = result.certificate()
    forged["instance"]["offset"] = str(7 + int(better) - optimum)
    forged["result"] |= {"status": "undecided", "value": None}
    assert f"prove the bound {better}" in verify(forged).reason
    assert "offset" not in dump(program(sense, []))


def test_the_value_of_a_point():
    problem = program("min", [(2, 0, 5), (-1,)], [([1, 1], 1, None)])
    assert problem.value(Point({"x0": 3})) == 6
    for columns, named in [
        ({"x0": 6}, "column 'x0' is 6, above"),
        ({}, "row 'r0' is 0, below"),
        ({"y": 0}, "'y'"),
    ]:
        with pytest.raises(InfeasibleSolution, match=named):
            problem.value(Point(columns))
