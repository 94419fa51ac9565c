"""Files that HiGHS, GLPK and PuLP write are read rightly, and they read ours."""

import math
import random
from fractions import Fraction

import pytest

from exactstoch import Column, LinearProgram, Row, load, solve
from exactstoch.formats.programs.fitting import program_text

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture(params=range(4))
def program(request):
    """Every kind of bound on columns and rows. The origin is feasible, and rows keep the columns bounded."""
    generator = random.Random(request.param)

    def number():
        return Fraction(generator.randint(1, 999), 100)

    shapes = [(0, None), (0, number()), (-number(), None), (None, number()), (None, None), (0, 0)]
    columns = [Column(f"x{j}", number() - 5, *bounds) for j, bounds in enumerate(shapes)]
    rows = [Row(f"box{j}", {f"x{j}": 1}, -number(), number()) for j in range(len(shapes))]
    for i, bounds in enumerate([(None, number()), (-number(), None), (0, 0)]):
        rows.append(Row(f"r{i}", {column.name: number() - 5 for column in columns[:5]}, *bounds))
    return LinearProgram(("min", "max")[request.param % 2], columns, rows, number() * (request.param // 2))


def optimum(program):
    result = solve(program)
    assert result.status == "optimal"
    return result.value


def near(value):
    return pytest.approx(float(value), rel=1e-7)


def written(program, path, **options):
    path.write_text(program_text(program, path.suffix[1:], print, **options))
    return str(path)


def double(value):
    """The nearest double. Older releases of gmpy2 round towards zero."""
    return int(value.numerator) / int(value.denominator)


def doubles(item):
    return (
        -math.inf if item.lower is None else double(item.lower),
        math.inf if item.upper is None else double(item.upper),
    )


@pytest.fixture
def highs():
    solver = pytest.importorskip("highspy").Highs()
    solver.setOptionValue("output_flag", False)
    return solver


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_highs_reads_ours(highs, program, suffix, tmp_path):
    assert highs.readModel(written(program, tmp_path / f"ours.{suffix}")).name == "kOk"
    highs.run()
    assert highs.getObjectiveValue() == near(optimum(program))
    model = highs.getLp()
    assert list(zip(model.col_lower_, model.col_upper_, strict=True)) == list(map(doubles, program.columns))


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_we_read_what_highs_writes(highs, program, suffix, tmp_path):
    names = [column.name for column in program.columns]
    for j, column in enumerate(program.columns):
        highs.addCol(float(column.objective), *doubles(column), 0, [], [])
        highs.passColName(j, column.name)
    for i, row in enumerate(program.rows):
        entries = row.coefficients
        highs.addRow(
            *doubles(row), len(entries), list(map(names.index, entries)), list(map(float, entries.values()))
        )
        highs.passRowName(i, row.name)
    highs.changeObjectiveOffset(float(program.offset))
    senses = type(highs.getLp().sense_)
    highs.changeObjectiveSense(senses.kMaximize if program.sense == "max" else senses.kMinimize)
    highs.writeModel(str(path := tmp_path / f"theirs.{suffix}"))
    read = load(path, notify=print)
    # HiGHS writes its doubles to 17 digits, so they differ from the decimals that it was given.
    assert float(optimum(read)) == near(optimum(program))
    assert list(map(doubles, read.columns)) == list(map(doubles, program.columns))


@pytest.fixture
def glpk():
    library = pytest.importorskip("swiglpk")
    library.glp_term_out(library.GLP_OFF)
    model = library.glp_create_prob()
    yield library, model
    library.glp_delete_prob(model)


@pytest.mark.parametrize("form", ["GLP_MPS_FILE", "GLP_MPS_DECK", "lp"])
def test_glpk_reads_ours(glpk, program, form, tmp_path):
    library, model = glpk
    # Without a maximum or a constant, GLPK needs no allowances.
    portable = bool(program.offset) or program.sense == "max"
    if form == "lp":
        assert library.glp_read_lp(model, None, written(program, tmp_path / "a.lp", portable=portable)) == 0
    else:
        path = written(program, tmp_path / "a.mps", portable=portable, fixed=form == "GLP_MPS_DECK")
        assert library.glp_read_mps(model, getattr(library, form), None, path) == 0
    library.glp_simplex(model, None)
    sign = -1 if program.sense == "max" and form != "lp" else 1
    assert library.glp_get_obj_val(model) == near(sign * optimum(program))


@pytest.mark.parametrize("form", ["GLP_MPS_FILE", "GLP_MPS_DECK", "lp"])
def test_we_read_what_glpk_writes(glpk, program, form, tmp_path):
    library, model = glpk
    # GLPK writes no sense in MPS, so its model is built as a minimum.
    plain = LinearProgram("min", program.columns, program.rows)
    assert library.glp_read_mps(model, library.GLP_MPS_FILE, None, written(plain, tmp_path / "a.mps")) == 0
    library.glp_set_obj_coef(model, 0, float(program.offset))
    if form == "lp":
        library.glp_set_obj_dir(model, library.GLP_MAX if program.sense == "max" else library.GLP_MIN)
        library.glp_write_lp(model, None, str(path := tmp_path / "theirs.lp"))
        assert optimum(load(path, notify=print)) == optimum(program)
    else:
        library.glp_write_mps(model, getattr(library, form), None, str(path := tmp_path / "theirs.mps"))
        assert load(path, notify=print) == LinearProgram("min", program.columns, program.rows, program.offset)


@pytest.mark.parametrize("form", ["lp", "mps", "mps with OBJSENSE"])
def test_we_read_what_pulp_writes(program, form, tmp_path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("example", pulp.LpMaximize if program.sense == "max" else pulp.LpMinimize)
    add_variable = getattr(model, "add_variable", pulp.LpVariable)
    x = {
        c.name: add_variable(c.name, *(b if math.isfinite(b) else None for b in doubles(c)))
        for c in program.columns
    }
    model += pulp.lpSum(float(column.objective) * x[column.name] for column in program.columns)
    for row in program.rows:
        terms = [float(a) * x[name] for name, a in row.coefficients.items()]
        if row.lower is not None:
            model += pulp.lpSum(terms) >= float(row.lower)
        if row.upper is not None:
            model += pulp.lpSum(terms) <= float(row.upper)
    path = tmp_path / f"theirs.{form.split()[0]}"
    if form == "lp":
        model.writeLP(str(path))
    else:
        model.writeMPS(str(path), with_objsense=form != "mps")
    assert optimum(load(path, notify=print)) == optimum(program) - program.offset


def test_pulp_reads_ours(program, tmp_path):
    pulp = pytest.importorskip("pulp")
    _, model = pulp.LpProblem.fromMPS(written(program, tmp_path / "ours.mps", portable=True))
    variables = {variable.name: variable for variable in model.variables()}
    for column in program.columns:
        lower, upper = variables[column.name].lowBound, variables[column.name].upBound
        assert (-math.inf if lower is None else lower, math.inf if upper is None else upper) == doubles(
            column
        )
    model.writeLP(str(path := tmp_path / "theirs.lp"))
    assert optimum(load(path, notify=print)) == -program.sign * optimum(program)
