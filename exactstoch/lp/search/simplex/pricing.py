"""Choosing the variable that enters the basis."""

from collections.abc import Iterable, Iterator

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.lp.search.simplex.factor import Multipliers
from exactstoch.lp.search.simplex.state import State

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
