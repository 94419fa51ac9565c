from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Rational
from exactstoch.core.budget import Budget
from exactstoch.errors import InternalError, LimitReached
from exactstoch.lp import reference
from exactstoch.lp.problem.model import Model, dot
from exactstoch.lp.search.simplex import Basis, Infeasible, maximise, solver
from exactstoch.lp.search.simplex.dual import dual_simplex
from exactstoch.lp.search.simplex.factor import Factor
from exactstoch.lp.search.simplex.primal import primal_simplex
from exactstoch.lp.search.simplex.state import State
from tests.lp.programs import counted_steps, program, programs, reached, sparse_program, z3_optimum
from tests.support import Polls

PLACES = st.lists(st.sampled_from(["basic", "lower", "upper"]), max_size=7).map(tuple)
BASES = st.builds(Basis, PLACES, PLACES)
MANY = settings(max_examples=3 * settings.default.max_examples)

# Each is named for the author who showed that a textbook rule cycles on it.
CYCLING = {
    "Beale": program(
        "min",
        [("-3/4",), (20,), ("-1/2",), (6,)],
        [(["1/4", -8, -1, 9], None, 0), (["1/2", -12, "-1/2", 3], None, 0), ([0, 0, 1, 0], None, 1)],
    ),
    "Kuhn": program(
        "min",
        [(-2,), (-3,), (1,), (12,)],
        [([-2, -9, 1, 9], None, 0), (["1/3", 1, "-1/3", -2], None, 0), ([2, 3, -1, -12], None, 2)],
    ),
    "Marshall and Suurballe": program(
        "max",
        [(10,), (-57,), (-9,), (-24,)],
        [(["1/2", "-11/2", "-5/2", 9], None, 0), (["1/2", "-3/2", "-1/2", 1], None, 0), ([1], None, 1)],
    ),
    "Hall and McKinnon": program(
        "max",
        [("2.3",), ("2.15",), ("-13.55",), ("-0.4",)],
        [(["0.4", "0.2", "-1.4", "-0.2"], None, 0), (["-7.8", "-1.4", "7.8", "0.4"], None, 0)],
    ),
}


@MANY
@given(programs(), st.none() | BASES)
def test_any_start_leads_to_the_answer_of_z3(problem, start):
    assert reached(maximise(problem.model, start=start), problem) == z3_optimum(problem)


@given(programs(3, 3))
def test_the_reference_agrees(problem):
    assert reached(maximise(problem.model), problem) == reference.optimum(problem)


@given(programs(), BASES)
def test_blands_rule_alone_reaches_the_same_end(problem, start):
    if not (model := problem.model).has_crossed_bounds():
        ending = primal_simplex(State(model, start, Polls(2000)), patience=0)
        assert reached(ending) == reached(maximise(model))


@pytest.mark.parametrize("name", CYCLING)
def test_programs_on_which_textbook_rules_cycle(name):
    problem = CYCLING[name]
    assert reached(maximise(problem.model, budget=Polls(500)), problem) == z3_optimum(problem)


def test_it_is_blands_rule_that_ends_a_cycle():
    def run(patience):
        state = State(CYCLING["Hall and McKinnon"].model, Basis(), Polls(500))
        state.units = [Rational(1)] * 6
        return primal_simplex(state, patience)

    with pytest.raises(LimitReached):
        run(patience=10**6)
    assert reached(run(patience=20)) == "unbounded"


@given(programs(), st.data())
def test_a_warm_start_survives_new_bounds_and_rows(problem, data):
    model, small = problem.model, st.integers(-3, 3).map(Rational)
    ending = maximise(model)
    for _ in range(3):
        cut = {j: data.draw(small) for j in range(len(model.column_bounds))}
        model = replace(
            model,
            column_bounds=[
                data.draw(st.sampled_from([ends, (Rational(-2), Rational(2))]))
                for ends in model.column_bounds
            ],
            rows=[*model.rows, cut],
            row_bounds=[*model.row_bounds, (None, data.draw(small))],
        )
        ending = maximise(model, start=ending.basis)
        assert reached(ending) == reached(maximise(model))


@pytest.mark.parametrize("seed", range(3))
def test_a_warm_start_saves_steps(seed):
    model = sparse_program(seed).model
    ending, cold = counted_steps(model, None)
    assert counted_steps(model, ending.basis)[1] == 0
    j = ending.basis.columns.index("basic")
    bounds = list(model.column_bounds)
    bounds[j] = (ending.point[j] + Rational(1, 10), None)
    moved = replace(model, column_bounds=bounds)
    again, warm = counted_steps(moved, ending.basis)
    assert reached(again) == reached(maximise(moved))
    assert 0 < warm < cold / 3


@pytest.mark.parametrize("seed", range(3))
def test_the_dual_simplex_ends_at_an_optimum_by_itself(seed):
    model = sparse_program(seed, size=15).model
    state = State(model, Basis(), Budget())
    assert dual_simplex(state, patience=100) is None
    assert not state.violations
    assert dot(model.objective, state.point()) == maximise(model).value


def test_the_dual_simplex_proves_infeasibility_or_gives_way():
    model = program("max", [(1, 0, 1), (2, 0, 1)], [([1, 1], 3, None)]).model
    assert isinstance(dual_simplex(State(model, Basis(), Budget()), patience=5), Infeasible)
    assert dual_simplex(State(model, Basis(), Budget()), patience=0) is None


@given(st.lists(st.lists(st.integers(-2, 2), min_size=4, max_size=4), min_size=7, max_size=7))
def test_the_factors_solve_both_systems_after_every_exchange(matrix):
    units = [{i: Rational(1)} for i in range(4)]
    columns = units + [{i: Rational(a) for i, a in enumerate(column) if a} for column in matrix]
    factor = Factor(columns, [4, 5, 6], 4, lambda _: None)
    factor = Factor(columns, [factor.head.get(i, i) for i in range(4)], 4, lambda _: None)
    costs = {slot: Rational(slot + 1) for slot in range(4)}
    for j in range(7, 11):
        solved, y = factor.solve_column(columns[j]), factor.solve_row(costs)
        for i in range(4):
            assert sum(x * columns[factor.head[s]].get(i, 0) for s, x in solved.items()) == matrix[j - 4][i]
            assert dot(columns[factor.head[i]], y) == costs[i]
        if solved:
            factor.replace(min(solved), j, solved)


def test_stored_zeros_and_an_empty_model():
    zero, one = Rational(0), Rational(1)
    assert maximise(Model(column_bounds=[], rows=[], row_bounds=[])).point == ()
    model = Model(
        column_bounds=[(zero, None)], rows=[{0: zero}], row_bounds=[(None, one)], objective={0: one}
    )
    assert reached(maximise(model)) == "unbounded"


@pytest.mark.parametrize("change", [{"value": Fraction(0)}, {"point": (2,)}, {"multipliers": {}}])
def test_a_false_ending_is_never_returned(change, monkeypatch):
    monkeypatch.setattr(solver, "primal_simplex", lambda *given: replace(primal_simplex(*given), **change))
    with pytest.raises(InternalError, match="checker refused"):
        maximise(program("max", [(1,)], [([1], None, 1)]).model)
