"""Judging starts from the answer, which saves time and changes no verdict."""

import pytest

from exactstoch import Budget, Point, Rational, Run, check, solve
from exactstoch.arithmetic.coins import Coins
from exactstoch.lp.search import driver
from exactstoch.lp.search.estimate.hinted import hinted_basis
from tests.lp.programs import counted_steps, program, sparse_program


def in_doubles(numbers, noise=0.0):
    return {name: float(number) + noise for name, number in numbers.items()}


def assignment(size, seed):
    """Nearly every basic variable is 0, so the point says little about the basis."""
    coins, cells = Coins(seed, "assignment"), [(i, j) for i in range(size) for j in range(size)]
    rows = [([cell[side] == i for cell in cells], 1, 1) for side in (0, 1) for i in range(size)]
    rows = [([int(entry) for entry in entries], *ends) for entries, *ends in rows]
    return program("min", [(Rational(coins.below(1000), 7),) for _ in cells], rows)


PROGRAMS = [sparse_program(0), sparse_program(1, magnitudes=3), assignment(14, 0)]


@pytest.mark.parametrize("problem", PROGRAMS)
@pytest.mark.parametrize("noise", [0.0, 1e-17])
def test_an_optimum_in_doubles_gives_an_optimal_basis(problem, noise):
    best = solve(problem).solution
    hint = Point(in_doubles(best.columns, noise), in_doubles(best.duals, noise))
    basis = hinted_basis(problem.model, problem.coordinates(hint), problem.multipliers(hint.duals), Budget())
    assert counted_steps(problem.model, basis)[1] == 0


def test_check_needs_no_estimate_for_a_right_answer(monkeypatch):
    problem = PROGRAMS[0]
    best = solve(problem).solution
    monkeypatch.setattr(driver, "_start", None)
    assert check(problem, Point(in_doubles(best.columns), in_doubles(best.duals)), tolerance="1e-9")
    assert check(problem, Point(in_doubles(best.columns)), tolerance="1e-9")


@pytest.mark.parametrize("problem", PROGRAMS)
@pytest.mark.parametrize("most_steps", [0, 40])
def test_a_hint_changes_no_verdict(problem, most_steps, monkeypatch):
    best = solve(problem).solution
    opposite = "min" if problem.sense == "max" else "max"
    worst = solve(type(problem)(opposite, problem.columns, problem.rows)).solution
    middle = {name: (x + worst.columns[name]) / 2 for name, x in best.columns.items()}
    answers = [
        Point(in_doubles(columns), duals and in_doubles(duals))
        for columns in (best.columns, worst.columns, middle)
        for duals in (best.duals, worst.duals, None)
    ]

    def verdicts():
        found = [check(problem, answer, tolerance="1e-9") for answer in answers]
        return [(verdict.verdict, verdict.reason, verdict.best_value) for verdict in found]

    monkeypatch.setattr(driver, "_MOST_STEPS_FROM_A_HINT", most_steps)
    hinted = verdicts()
    monkeypatch.setattr(Run, "hinted", lambda run, solution: run)
    assert hinted == verdicts()
    assert {verdict for verdict, *_ in hinted} == {"accepted", "suboptimal", "wrong-value"}
