"""Faults in the simplex, each of which leaves a certificate that does not check."""

from exactstoch.claims import Ledger
from exactstoch.lp.problem import Column, LinearProgram, Row
from exactstoch.lp.search.simplex import Basis, maximise
from exactstoch.lp.search.simplex.kernels import flips_before_pivot
from exactstoch.lp.search.simplex.primal import _longest_step, _unbounded, improving
from exactstoch.lp.search.simplex.state import State
from proofs_check.engine.fault import fault, run_search


def polygon() -> LinearProgram:
    """Both rows and the bound on z hold with equality at the optimum."""
    return LinearProgram(
        "max",
        [Column("x", 3), Column("y", 2), Column("z", 5, 0, 1)],
        [Row("a", {"x": 2, "y": 1, "z": 1}, upper=7), Row("b", {"x": 1, "y": 3, "z": 1}, upper=9)],
    )


@fault(State.__init__, "enumerate(model.rows)", "enumerate(model.rows[:-1])", caught_by="checker")
def constraint_dropped(ledger: Ledger) -> None:
    """The last row is never read, so the point breaks it."""
    run_search(polygon(), ledger)


@fault(improving, "if reduced and", "if abs(reduced) * 10**9 > 1 and", caught_by="checker")
def small_reduced_cost_ignored(ledger: Ledger) -> None:
    """Pricing has a tolerance, as in floating point, and stops short of the optimum."""
    run_search(LinearProgram("max", [Column("x", "1e-12", 0, 1)], []), ledger)


@fault(_longest_step, "span = state.span(entering)", "span = None", caught_by="checker")
def own_bound_passed(ledger: Ledger) -> None:
    """The ratio test forgets that the entering variable has a bound of its own."""
    problem = LinearProgram("max", [Column("x", 1, 0, 1)], [])
    run_search(problem, ledger)


@fault(State.move, "-= change * entry", "+= change * entry", caught_by="checker")
def basic_values_moved_backward(ledger: Ledger) -> None:
    """The basic variables follow a step in the wrong direction, so the equations stop holding."""
    columns = [Column("x", 1, 0, 1), Column("y", 1, 0, 1)]
    run_search(LinearProgram("max", columns, [Row("a", {"x": 1, "y": 1}, upper=1)]), ledger)


@fault(_unbounded, "-direction * entry", "direction * entry", caught_by="checker")
def ray_with_a_wrong_sign(ledger: Ledger) -> None:
    """The basic variables move against the ray."""
    problem = LinearProgram("max", [Column("x", 1), Column("y")], [Row("a", {"x": 1, "y": -1}, upper=1)])
    run_search(problem, ledger)


@fault(flips_before_pivot, "relief >= violation", "relief > violation", caught_by="checker")
def tight_row_called_infeasible(ledger: Ledger) -> None:
    """After a warm start, a row that can just be met is taken for one that cannot."""
    problem = LinearProgram(
        "min", [Column("x", 1, 0, 1), Column("y", 2, 0, 1)], [Row("a", {"x": 1, "y": 1}, 2)]
    )
    maximise(problem.model, start=Basis(("basic", "lower"), ("lower",)))
