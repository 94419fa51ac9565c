from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Column, LinearProgram, Row, solve
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.errors import LimitReached
from exactstoch.lp import reference, search
from exactstoch.lp.search.estimate.sparse.lu import LU, narrowed
from exactstoch.lp.search.estimate.sparse.markowitz import UNIT
from exactstoch.lp.search.estimate.sparse.steps import estimate_sparse
from exactstoch.lp.search.large import solve_large
from exactstoch.lp.search.presolve.reductions import presolve
from exactstoch.lp.search.simplex import Infeasible, Optimal, Unbounded, maximise
from exactstoch.lp.search.simplex.solver import Simplex, checked
from tests.lp.programs import conclusion, program, programs, sparse_program, z3_optimum
from tests.support import certified


def verdict(ending):
    return type(ending), getattr(ending, "value", None)


def presolved(model):
    equations = presolve(model, Budget())
    return checked(model, equations.restore(maximise(equations.model())))


def thin_program(seed):
    """Rows of one to four small entries, most of them tight at one point, so that reductions chain."""
    coins = Coins(seed, "thin program")
    hidden = [coins.below(3) for _ in range(12)]

    def around(centre):
        below, above = ((None, None, 0, 0, 1, 2)[coins.below(6)] for _ in range(2))
        return None if below is None else centre - below, None if above is None else centre + above

    rows = []
    for _ in range(11):
        chosen = {coins.below(12) for _ in range(1 + coins.below(4))}
        entries = [(-2, -1, 1, 3)[coins.below(4)] if j in chosen else 0 for j in range(12)]
        activity = sum(a * x for a, x in zip(entries, hidden, strict=True)) + (coins.below(12) == 0)
        rows.append((entries, *(around(activity) if coins.below(3) else (activity, activity))))
    return program("max", [(coins.below(5) - 2, *around(x)) for x in hidden], rows)


@given(programs(3, 3))
def test_presolve_and_the_estimate_agree_with_the_reference(problem):
    if not (model := problem.model).has_crossed_bounds():
        expected = reference.optimum(problem)
        for ending in (presolved(model), solve_large(model, Budget()) or maximise(model)):
            if isinstance(ending, Optimal):
                assert problem.sign * ending.value + problem.offset == expected
            else:
                assert type(ending).__name__.lower() == expected


def test_chains_of_reductions_carry_back_every_kind_of_certificate():
    kinds = set()
    for seed in range(400):
        model = thin_program(seed).model
        ending = presolved(model)
        assert verdict(ending) == verdict(maximise(model))
        kinds.add(type(ending))
    assert kinds == {Optimal, Infeasible, Unbounded}


def test_only_an_unbounded_program_has_no_estimate_and_the_others_need_no_exact_step():
    steps = []
    for seed in range(150):
        model = thin_program(seed).model
        if (estimate := estimate_sparse(model, Budget())) is None:
            assert isinstance(maximise(model), Unbounded)
        else:
            ending = Simplex(model, Budget(), lambda: steps.append(1)).run(*estimate)
            assert verdict(ending) == verdict(maximise(model))
    assert not steps


@pytest.mark.parametrize("magnitudes", [1, 4])
def test_many_updates_of_the_factors_still_end_at_the_optimum(magnitudes):
    model, steps = sparse_program(0, 50, magnitudes).model, []
    ending = Simplex(model, Budget(), lambda: steps.append(1)).run(*estimate_sparse(model, Budget()))
    assert (type(ending), steps) == (Optimal, [])


@pytest.mark.parametrize("least", [1, 3])
def test_a_long_run_pauses_to_look_for_a_contradiction(monkeypatch, least):
    monkeypatch.setattr("exactstoch.lp.search.estimate.sparse.steps._LONG_RUN", 2)
    rows = [([0] * i + [1], None, 2) for i in range(20)]
    model, reports = program("max", [(1,)] * 20 + [(0, 0, 2)], [*rows, ([0] * 20 + [1], least)]).model, []
    estimate = estimate_sparse(model, Budget(listener=reports.append))
    assert (estimate.suspect is not None) == (len(reports) < 20) == (least == 3)
    assert verdict(Simplex(model, Budget()).run(*estimate)) == verdict(maximise(model))


def test_numbers_beyond_the_precision_do_no_harm():
    model = sparse_program(1, 25, magnitudes=60).model
    assert verdict(solve_large(model, Budget()) or maximise(model)) == verdict(maximise(model))


@given(st.integers(0, 1000))
def test_updated_factors_solve_both_systems(seed):
    coins, size = Coins(seed, "factors"), 6
    columns = [{i: UNIT} for i in range(size)]
    columns += [{coins.below(size): (1 + coins.below(9)) * UNIT // 7 for _ in range(3)} for _ in range(8)]
    lu = LU(columns, range(size), size, lambda _: None)
    for j in range(size, len(columns)):
        forward = lu.forward(columns[j])
        spike, solved = narrowed(forward), lu.backward(forward)
        slot = max(solved, key=lambda slot: abs(solved[slot]))
        lu.replace(slot, j, spike, lu.across({slot: UNIT}), solved[slot])
    for factors in (lu, LU(columns, lu.head.values(), size, lambda _: None)):
        for slot, j in factors.head.items():
            solved = factors.solve_column(columns[j])
            assert solved.keys() == {slot}
            assert abs(solved[slot] - UNIT) < UNIT >> 80
            row = factors.back_across(factors.across({slot: UNIT}))
            for k in factors.head.values():
                product = Fraction(sum(row.get(i, 0) * a for i, a in columns[k].items()), UNIT**2)
                assert abs(product - (k == j)) < Fraction(1, 2**80)


def test_a_chain_of_equations_is_presolved_away():
    rows = [([0] * i + [1, -2], 0, 0) for i in range(9)]
    model = program("max", [(1, 0, 512)] * 10, rows).model
    assert not presolve(model, Budget()).model().rows
    assert presolved(model).value == 1023


def test_each_status_comes_through_solve(monkeypatch):
    monkeypatch.setattr(search, "_MOST_DENSE_COLUMNS", 0)
    rows = [([0] * i + [1, -1], 1, None) for i in range(29)]
    for last, status in ((None, "unbounded"), (28, "infeasible"), (30, "optimal")):
        problem = program("max", [(1,)] * 30, [*rows, ([1], None, last)])
        assert (result := certified(problem)).status == status
        assert conclusion(result) == z3_optimum(problem)


def test_a_large_sparse_program_is_solved_within_the_limits():
    n = 801
    problem = LinearProgram(
        "max",
        [Column(f"x{j}", objective=1) for j in range(n)],
        [Row(f"r{j}", {f"x{j}": 1, f"x{(j + 1) % n}": 1}, upper=1) for j in range(n)],
    )
    assert solve_large(problem.model, Budget(memory_mib=1)) is None
    with pytest.raises(LimitReached):
        solve_large(problem.model, Budget(0))
    assert solve(problem).value == Fraction(n, 2)
