from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Column, LinearProgram, Rational, Row, solve
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.errors import InvalidProof, LimitReached
from exactstoch.lp import reference
from exactstoch.lp.proof.rules import check_ray
from exactstoch.lp.search import driver
from exactstoch.lp.search.estimate.sparse.lu import LU, narrowed
from exactstoch.lp.search.estimate.sparse.markowitz import UNIT
from exactstoch.lp.search.estimate.sparse.steps import estimate_sparse
from exactstoch.lp.search.large import (
    _along_ray,
    _from_estimate,
    _ray_of_one_column,
    seek_near_ray,
    solve_large,
)
from exactstoch.lp.search.presolve.reductions import presolve
from exactstoch.lp.search.simplex import Basis, Infeasible, Optimal, Unbounded, maximise
from exactstoch.lp.search.simplex.solver import checked
from exactstoch.lp.search.simplex.state import State
from tests.lp.programs import (
    conclusion,
    counted_steps,
    program,
    programs,
    reached,
    sparse_program,
    z3_optimum,
)
from tests.support import certified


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
            assert reached(ending, problem) == expected


def test_chains_of_reductions_carry_back_every_kind_of_certificate():
    kinds = set()
    for seed in range(400):
        model = thin_program(seed).model
        ending = presolved(model)
        assert reached(ending) == reached(maximise(model))
        kinds.add(type(ending))
    assert kinds == {Optimal, Infeasible, Unbounded}


def test_the_estimate_of_a_bounded_program_needs_no_exact_step():
    for seed in range(150):
        model = thin_program(seed).model
        (basis, suspect, rates), expected = estimate_sparse(model, Budget()), reached(maximise(model))
        assert bool(rates) == (expected == "unbounded")
        if not rates:
            ending, steps = counted_steps(model, basis, suspect)
            assert (reached(ending), steps) == (expected, 0)


def test_the_estimate_of_an_unbounded_program_gives_its_ray():
    models = [thin_program(seed).model for seed in range(150)]
    for seed in range(4):
        model = sparse_program(seed, 25, magnitudes=3).model
        models.append(replace(model, column_bounds=[(Rational(-1), None)] * len(model.column_bounds)))
    unbounded = [model for model in models if isinstance(maximise(model), Unbounded)]
    assert len(unbounded) > 20 and models[-1] in unbounded
    for model in unbounded:
        assert reached(checked(model, _from_estimate(model, Budget(), None))) == "unbounded"
        assert reached(solve_large(model, Budget())) == "unbounded"


def test_a_column_is_taken_for_a_ray_if_and_only_if_the_checker_accepts_it():
    found = 0
    for seed in range(150):
        model, rays = thin_program(seed).model, []
        for j, cost in model.objective.items():
            with suppress(InvalidProof):
                check_ray(model, ray := tuple(cost * (k == j) for k in range(len(model.column_bounds))))
                rays.append(ray)
        assert _ray_of_one_column(model) in (rays or [None])
        found += bool(rays)
    assert 10 < found < 140


def test_a_ray_does_not_make_an_infeasible_program_unbounded():
    rows = [([1, 1, 1], 2, None), ([1, 2, 1], None, 2), ([1, -1, 3], None, 1), ([1, 0, -1], None, 1)]
    model = program("max", [(0,), (0,), (0,), (1,)], rows).model
    assert _ray_of_one_column(presolve(model, Budget()).model()) is not None
    assert reached(solve_large(model, Budget())) == "infeasible"


@pytest.mark.parametrize("row", [([1], None, 2**99), ([0, 1], 1, None)], ids=["no ray", "no point"])
def test_a_wrong_estimate_of_a_ray_is_dropped(row):
    model = program("max", [(1,), (0, 0, 0)], [row]).model
    assert _along_ray(State(model, Basis(), Budget()), {0: Rational(1)}) is None


@pytest.mark.parametrize("magnitudes", [1, 4])
def test_many_updates_of_the_factors_still_end_at_the_optimum(magnitudes):
    model = sparse_program(0, 50, magnitudes).model
    ending, steps = counted_steps(model, estimate_sparse(model, Budget()).basis)
    assert (type(ending), steps) == (Optimal, 0)


@pytest.mark.parametrize("least", [1, 3])
def test_a_long_run_pauses_to_look_for_a_contradiction(monkeypatch, least):
    monkeypatch.setattr("exactstoch.lp.search.estimate.sparse.steps._LONG_RUN", 2)
    rows = [([0] * i + [1], None, 2) for i in range(20)]
    model, reports = program("max", [(1,)] * 20 + [(0, 0, 2)], [*rows, ([0] * 20 + [1], least)]).model, []
    estimate = estimate_sparse(model, Budget(listener=reports.append))
    assert (estimate.suspect is not None) == (len(reports) < 20) == (least == 3)
    assert reached(counted_steps(model, estimate.basis, estimate.suspect)[0]) == reached(maximise(model))


def test_numbers_beyond_the_precision_do_no_harm():
    model = sparse_program(1, 25, magnitudes=60).model
    assert reached(solve_large(model, Budget()) or maximise(model)) == reached(maximise(model))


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
    monkeypatch.setattr(driver, "_MOST_DENSE_COLUMNS", 0)
    rows = [([0] * i + [1, -1], 1, None) for i in range(29)]
    for last, status in ((None, "unbounded"), (28, "infeasible"), (30, "optimal")):
        problem = program("max", [(1,)] * 30, [*rows, ([1], None, last)])
        assert (result := certified(problem)).status == status
        assert conclusion(result) == z3_optimum(problem)


def ring(n, least=None, extra=()):
    """Neighbours on a ring add up to at most 1. The `extra` columns are in the first row, with -1 and 1."""
    columns = [Column(f"x{j}", objective=1) for j in range(n)] + [Column(name, 9) for name in extra]
    entries = [{f"x{j}": 1, f"x{(j + 1) % n}": 1} for j in range(n)]
    entries[0] |= dict(zip(extra, (-1, 1), strict=False))
    return LinearProgram("max", columns, [Row(f"r{j}", row, least, 1) for j, row in enumerate(entries)])


def test_a_ray_near_a_feasible_start_needs_no_estimate(monkeypatch):
    assert seek_near_ray(ring(101).model, Budget()) is None
    assert seek_near_ray(ring(101, least=1, extra="ab").model, Budget()) is None
    monkeypatch.setattr("exactstoch.lp.search.large.solve_large", None)
    assert solve(ring(2049, extra="ab")).status == "unbounded"


def test_a_large_sparse_program_is_solved_within_the_limits():
    problem = ring(801)
    assert solve_large(problem.model, Budget(memory_mib=1)) is None
    with pytest.raises(LimitReached):
        solve_large(problem.model, Budget(0))
    assert solve(problem).value == Fraction(801, 2)
