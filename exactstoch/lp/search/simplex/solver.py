"""The order in which the methods run, and the check on what they find."""

from collections.abc import Callable
from contextlib import suppress

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.errors import InternalError, InvalidProof
from exactstoch.lp.problem.model import Model, Sparse
from exactstoch.lp.proof.rules import check_farkas, check_point, check_ray, dual_bound
from exactstoch.lp.search.simplex.dual import dual_simplex
from exactstoch.lp.search.simplex.outcomes import Basis, Ending, Infeasible, Unbounded
from exactstoch.lp.search.simplex.primal import primal_simplex
from exactstoch.lp.search.simplex.state import State


def maximise(model: Model, *, start: Basis | None = None, budget: Budget | None = None) -> Ending:
    """Solve a program by the exact simplex. The outcome's certificate is checked before it is returned.

    Parameters
    ----------
    model : Model
        A program by indices, such as `LinearProgram.model`.
    start : Basis, optional
        The basis of any earlier outcome, whatever has changed in the model since.
    budget : Budget, optional

    Returns
    -------
    Optimal, Infeasible or Unbounded

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> program = LinearProgram("max", [Column("x", objective=2)], [Row("r", {"x": 4}, upper=5)])
    >>> ending = maximise(program.model)
    >>> print(ending.value, *ending.point, ending.multipliers[0])
    5/2 5/4 1/2
    """
    return Simplex(model, budget or Budget()).run(start)


class Simplex:
    """One solve, for a caller who wants to know how far it got when `run` raises `LimitReached`."""

    def __init__(self, model: Model, budget: Budget, on_step: Callable[[], None] | None = None) -> None:
        self._model, self._budget, self._on_step = model, budget, on_step
        self._state: State | None = None

    def run(self, start: Basis | None = None, suspect: int | None = None) -> Ending:
        """`suspect` is a basic variable of `start` that may be unable to reach its bounds."""
        return checked(self._model, self._find(start, suspect))

    def feasible_point(self) -> tuple[Rational, ...] | None:
        """The current point, once phase 1 is over."""
        return None if self._state is None or self._state.violations else self._state.point()

    def multipliers(self) -> Sparse:
        """The duals of the current basis. They need not give a bound."""
        state = self._state
        return {} if state is None else state.factor.solve_row(state.basic_costs).nonzero()

    def _find(self, start: Basis | None, suspect: int | None) -> Ending:
        if self._model.has_crossed_bounds():
            return Infeasible({}, start or Basis())
        self._state = state = State(self._model, start or Basis(), self._budget, self._on_step)
        if suspect is not None and (contradiction := _contradiction(state, suspect)):
            return contradiction
        patience = state.height + 20
        reoptimising = start is not None and state.violations and state.basic_costs
        return (dual_simplex(state, patience) if reoptimising else None) or primal_simplex(state, patience)


def checked(model: Model, ending: Ending) -> Ending:
    """The ending, once the checker has accepted its certificate."""
    try:
        _check(model, ending)
    except InvalidProof as error:
        raise InternalError(f"the checker refused the simplex's result: {error}") from error
    return ending


def _contradiction(state: State, variable: int) -> Infeasible | None:
    """A basic variable's row of the inverse, if it shows that the variable cannot reach its bounds."""
    for slot, weight in state.violations.items():
        if state.factor.head[slot] == variable:
            multipliers = state.factor.solve_row({slot: weight}).nonzero()
            with suppress(InvalidProof):
                check_farkas(state.model, multipliers)
                return Infeasible(multipliers, state.basis())
    return None


def _check(model: Model, ending: Ending) -> None:
    if isinstance(ending, Infeasible):
        check_farkas(model, ending.multipliers)
        return
    check_point(model, ending.point)
    if isinstance(ending, Unbounded):
        check_ray(model, ending.ray)
    elif dual_bound(model, ending.multipliers) != ending.value:
        raise InvalidProof("the dual bound is not the value")
