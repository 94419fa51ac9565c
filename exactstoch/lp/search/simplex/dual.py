"""The dual simplex, for a basis that was optimal until bounds changed or rows were added.

A step of positive length strictly lowers the dual bound, so no basis comes back after it. After a
long run of steps of length 0 the method gives way to the primal simplex. Hence it terminates.
"""

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.lp.problem.model import Sparse
from exactstoch.lp.search.simplex.kernels import flips_before_pivot, subtract_multiple
from exactstoch.lp.search.simplex.outcomes import Infeasible
from exactstoch.lp.search.simplex.state import State


def dual_simplex(state: State, patience: int) -> Infeasible | None:
    """Prove infeasibility, or leave the state for the primal simplex: as a rule, at an optimum."""
    reduced = _negated_row(state, state.factor.solve_row(state.basic_costs).nonzero())
    subtract_multiple(reduced, -ONE, {j: cost for j, cost in enumerate(state.costs) if cost})
    misplaced = [j for j, cost in reduced.items() if state.can_move(j, cost > 0)]
    if any(state.span(j) is None for j in misplaced):
        return None
    for j in misplaced:
        _flip(state, j)
    stalled = 0
    while state.violations and stalled < patience:
        state.budget.check()
        slot = max(state.violations, key=lambda s: _shortfall(state, s) * state.violations[s])
        multipliers = state.factor.solve_row({slot: ONE if state.violations[slot] > 0 else -ONE}).nonzero()
        reliefs = _negated_row(state, multipliers)
        candidates = _by_ratio(state, reduced, reliefs)
        spans = ((abs(reliefs[j]), state.span(j)) for j in candidates)
        flips = flips_before_pivot(
            abs(_shortfall(state, slot)), [None if span is None else rate * span for rate, span in spans]
        )
        if flips == len(candidates):
            return Infeasible(multipliers, state.basis())
        entering = candidates[flips]
        for j in candidates[:flips]:
            _flip(state, j)
        solved = state.factor.solve_column(state.columns[entering])
        state.move(entering, -_shortfall(state, slot) / solved[slot], solved)
        state.exchange(slot, entering, solved)
        stalled = 0 if entering in reduced else stalled + 1
        if entering in reduced:
            subtract_multiple(reduced, reduced[entering] / reliefs[entering], reliefs)
    return None


def _negated_row(state: State, multipliers: Sparse) -> dict[int, Rational]:
    """Minus the multipliers times each variable's column."""
    row = {state.width + i: multiplier for i, multiplier in multipliers.items()}
    for i, multiplier in multipliers.items():
        subtract_multiple(row, multiplier, state.model.rows[i])
    return {j: entry for j, entry in row.items() if entry}


def _by_ratio(state: State, reduced: Sparse, reliefs: Sparse) -> list[int]:
    """The variables whose move lessens the violation, from the one that does it most cheaply."""
    candidates = [j for j, rate in reliefs.items() if j not in state.basic and state.can_move(j, rate > 0)]
    units = state.units
    return sorted(candidates, key=lambda j: (-reduced.get(j, ZERO) / reliefs[j], -abs(reliefs[j]) * units[j]))


def _shortfall(state: State, slot: int) -> Rational:
    """What must be added to a violating variable to bring it to its bound."""
    j = state.factor.head[slot]
    bound = state.lower[j] if state.violations[slot] > 0 else state.upper[j]
    return ZERO if bound is None else bound - state.values[j]


def _flip(state: State, variable: int) -> None:
    span = state.span(variable) or ZERO
    change = span if state.can_move(variable, True) else -span
    state.move(variable, change, state.factor.solve_column(state.columns[variable]))
