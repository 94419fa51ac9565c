"""The primal simplex, from any basis.

Phase 1 lowers the weighted sum of the violations, and never lets a new one arise. A step of
positive length strictly improves the phase's objective, so no basic solution comes back after it.
In a run of steps of length 0 the point, and so the costs, stay the same; once the run is long,
Bland's rule takes over, under which it ends. Hence the method terminates.
"""

from collections.abc import Iterable, Iterator

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.lp.problem.model import Sparse, dot
from exactstoch.lp.search.simplex.factor import Multipliers
from exactstoch.lp.search.simplex.kernels import ratio_test
from exactstoch.lp.search.simplex.outcomes import Ending, Infeasible, Optimal, Unbounded
from exactstoch.lp.search.simplex.state import State


def primal_simplex(state: State, patience: int) -> Ending:
    """Run to the end. Bland's rule is used after `patience` steps of length 0 in a row."""
    return next(filter(None, primal_steps(state, patience)))


def primal_steps(state: State, patience: int) -> Iterator[Ending | None]:
    """`None` after each step, and at last the ending."""
    pricing, stalled = Pricing(state), 0
    while True:
        state.budget.check()
        bland = stalled >= patience
        chosen = pricing.first() if bland else pricing.best()
        if chosen is None:
            yield _conclusion(state)
            return
        entering, reduced = chosen
        direction = ONE if reduced > 0 else -ONE
        solved = state.factor.solve_column(state.columns[entering])
        step, slot = _longest_step(state, entering, direction, solved, bland)
        if step is None:
            yield _unbounded(state, entering, direction, solved)
            return
        state.move(entering, direction * step, solved)
        if slot is not None:
            state.exchange(slot, entering, solved)
        stalled = 0 if step else stalled + 1
        yield None


def _longest_step(
    state: State, entering: int, direction: Rational, solved: Sparse, bland: bool
) -> tuple[Rational | None, int | None]:
    """The step and the slot that blocks it. There is no slot when `entering` reaches its other bound."""
    head, values, lower, upper = state.factor.head, state.values, state.lower, state.upper
    moves = (
        (slot, values[j := head[slot]], -direction * entry, lower[j], upper[j])
        for slot, entry in solved.items()
    )
    step, blockers = ratio_test(moves, ZERO)
    span = state.span(entering)
    if step is None or (span is not None and span <= step):
        return span, None
    if bland or len(blockers) == 1:
        return step, min(blockers, key=head.__getitem__)
    # A fixed variable never enters again, so it is the best one to lose.
    return step, max(
        blockers, key=lambda s: (state.span(head[s]) == 0, abs(solved[s]) / state.units[head[s]])
    )


def _conclusion(state: State) -> Optimal | Infeasible:
    multipliers = state.multipliers().nonzero()
    if state.violations:
        return Infeasible(multipliers, state.basis())
    point = state.point()
    return Optimal(point, dot(state.model.objective, point), multipliers, state.basis())


def _unbounded(state: State, entering: int, direction: Rational, solved: Sparse) -> Unbounded:
    rates = {state.factor.head[slot]: -direction * entry for slot, entry in solved.items()}
    rates[entering] = direction
    return Unbounded(state.point(), tuple(rates.get(j, ZERO) for j in range(state.width)), state.basis())


BLOCK = 150


def improving(
    state: State, multipliers: Multipliers, variables: Iterable[int]
) -> Iterator[tuple[int, Rational]]:
    """Those of `variables` whose move improves the current phase's objective, with their reduced costs."""
    columns, basic, costs = state.columns, state.basic, None if state.violations else state.costs
    for j in variables:
        if j not in basic:
            reduced = ZERO if costs is None else costs[j]
            for i, entry in columns[j].items():
                if multiplier := multipliers[i]:
                    reduced -= multiplier * entry
            if reduced and state.can_move(j, reduced > 0):
                yield j, reduced


class Pricing:
    """Dantzig's rule in scaled units, on one block of variables at a time, in rotation."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._movable = [j for j in range(len(state.values)) if state.span(j) != 0]
        count = -(-len(self._movable) // BLOCK)
        self._blocks = [self._movable[start::count] for start in range(count)]
        self._turn = 0

    def best(self) -> tuple[int, Rational] | None:
        state, multipliers = self._state, self._state.multipliers()
        for _ in self._blocks:
            self._turn = (self._turn + 1) % len(self._blocks)
            if found := list(improving(state, multipliers, self._blocks[self._turn])):
                return max(found, key=lambda pair: abs(pair[1]) * state.units[pair[0]])
            state.budget.check()
        return None

    def first(self) -> tuple[int, Rational] | None:
        """Bland's choice."""
        return next(improving(self._state, self._state.multipliers(), self._movable), None)
