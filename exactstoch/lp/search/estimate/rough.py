"""The primal simplex with steepest edges and tolerances. It may be wrong, and stops when it is stuck."""

from typing import NamedTuple

import numpy as np

from exactstoch.core.budget import Budget
from exactstoch.lp.problem.model import Model
from exactstoch.lp.search.estimate.scaling import FRACTION_BITS, Scaled
from exactstoch.lp.search.estimate.tableau import MOST_ROWS, SLOPE_SHIFT, Tableau
from exactstoch.lp.search.simplex.outcomes import Basis, Place, resting_value

_FEASIBILITY = 2 ** (FRACTION_BITS - 26)
_OPTIMALITY = 2 ** (FRACTION_BITS - 32 - SLOPE_SHIFT)
_LEAST_PIVOT = 2 ** (FRACTION_BITS - 30)
# No pivot is taken that is this many bits shorter than the largest rate on its edge.
_PIVOT_SPREAD = 22
_MOST_ROUNDS = 20
_FEW_STEPS = 50
_MOST_ENTRIES = 2**22
_BYTES_PER_ENTRY = 40


def estimate_basis(model: Model, budget: Budget) -> Basis | None:
    """A start for the exact simplex that is as a rule at or near its end, if a dense tableau fits.

    Rounding errors pile up, so each round builds its tableau afresh from the last one's basis.
    """
    m, n = len(model.rows), len(model.column_bounds)
    if m > MOST_ROWS or m * n > min(_MOST_ENTRIES, budget.memory_bytes // _BYTES_PER_ENTRY):
        return None
    scaled = Scaled(model)
    places: list[Place] = ["lower" for _ in range(n)]
    places += ["basic"] * m
    for number in range(1, _MOST_ROUNDS + 1):
        simplex, steps = _RoughSimplex(scaled, places, budget), 0
        while steps < m + n + _FEW_STEPS and simplex.step():
            steps += 1
            budget.report(f"estimating a basis: round {number}, step {steps:,}")
        places = simplex.places()
        if steps < _FEW_STEPS:
            break
    return Basis(tuple(places[:n]), tuple(places[n:]))


class _Stop(NamedTuple):
    """A basic variable that moves at `speed` toward a `bound`, which is `room` away."""

    speed: int
    room: int
    slot: int
    bound: int


class _RoughSimplex:
    """Values are Python integers, since a bound may have any size."""

    def __init__(self, scaled: Scaled, places: list[Place], budget: Budget) -> None:
        self._lower, self._upper, self._budget = scaled.lower, scaled.upper, budget
        self._tableau = tableau = Tableau(scaled)
        n = len(scaled.columns)
        entering = (j for j in range(n) if places[j] == "basic")
        self._bring_in(sorted(entering, key=lambda j: len(scaled.columns[j])), places[n:])
        self._values = [0] * len(places)
        self._can_rise, self._can_fall = np.zeros(n, bool), np.zeros(n, bool)
        for k, j in enumerate(tableau.nonbasic):
            if value := resting_value(places[j], self._lower[j], self._upper[j], 0):
                self._move(k, value, tableau.edge(k))
            self._note_room(k)
        for slot in range(len(tableau.basic)):
            self._note_violation(slot)

    def step(self) -> bool:
        """Follow the steepest improving edge that is safe, if there is one."""
        tableau = self._tableau
        reduced = tableau.slopes if tableau.weights.any() else tableau.rates[:, -1] >> SLOPE_SHIFT
        edges = np.flatnonzero(
            np.where(reduced > 0, self._can_rise, self._can_fall) & (abs(reduced) > _OPTIMALITY)
        )
        steepness = abs(reduced[edges]) // tableau.lengths[edges]
        for k in edges[np.argsort(-steepness, kind="stable")].tolist():
            self._budget.check()
            if self._follow(k, 1 if reduced[k] > 0 else -1):
                return True
        return False

    def places(self) -> list[Place]:
        basic = set(self._tableau.basic)
        return [
            "basic" if j in basic else "upper" if value == self._upper[j] else "lower"
            for j, value in enumerate(self._values)
        ]

    def _bring_in(self, columns: list[int], rows: list[Place]) -> None:
        """Make columns basic in place of the rows that are not, each on the largest pivot left to it."""
        tableau, leaving = self._tableau, np.array([place != "basic" for place in rows])
        for k in columns:
            self._budget.check()
            sizes = abs(tableau.rates[k, :-1]) * leaving
            if sizes[slot := int(sizes.argmax())] >= _LEAST_PIVOT:
                tableau.pivot(k, slot)
                leaving[slot] = False

    def _follow(self, k: int, direction: int) -> bool:
        """Go along an edge to its end. False if it has none, or if the pivot there is unsafe."""
        tableau, edge = self._tableau, self._tableau.edge(k)
        lower, upper = self._lower[tableau.nonbasic[k]], self._upper[tableau.nonbasic[k]]
        stop = self._first_stop(edge, direction)
        if lower is not None and upper is not None and (stop is None or upper - lower <= _distance(stop)):
            self._move(k, direction * (upper - lower), edge)
        elif stop is None or stop.speed < max(_LEAST_PIVOT, max(map(abs, edge.values())) >> _PIVOT_SPREAD):
            return False
        else:
            self._move(k, direction * max(0, _distance(stop)), edge)
            self._values[tableau.basic[stop.slot]] = stop.bound
            tableau.weigh(stop.slot, 0)
            tableau.pivot(k, stop.slot)
        self._note_room(k)
        for slot in edge:
            self._note_violation(slot)
        return True

    def _first_stop(self, edge: dict[int, int], direction: int) -> _Stop | None:
        """Harris's ratio test: the fastest of the variables that are nearly the first to meet a bound."""
        tableau, weights = self._tableau, self._tableau.weights.tolist()
        stops = []
        for slot, rate in edge.items():
            j, heading = tableau.basic[slot], direction if rate > 0 else -direction
            if weights[slot] != -heading:
                # A variable outside its range stops at the near end of it, and any other at the far end.
                bound = (self._upper if (heading > 0) != bool(weights[slot]) else self._lower)[j]
                if bound is not None:
                    stops.append(_Stop(abs(rate), heading * (bound - self._values[j]), slot, bound))
        reach = min((_distance(stop, _FEASIBILITY) for stop in stops), default=0)
        return max((stop for stop in stops if _distance(stop) <= reach), default=None)

    def _move(self, k: int, change: int, edge: dict[int, int]) -> None:
        self._values[self._tableau.nonbasic[k]] += change
        for slot, rate in edge.items():
            self._values[self._tableau.basic[slot]] += change * rate >> FRACTION_BITS

    def _note_room(self, k: int) -> None:
        j = self._tableau.nonbasic[k]
        self._can_rise[k] = self._values[j] != self._upper[j]
        self._can_fall[k] = self._values[j] != self._lower[j]
        if not (self._can_rise[k] or self._can_fall[k]):
            self._tableau.forget(k)

    def _note_violation(self, slot: int) -> None:
        j = self._tableau.basic[slot]
        value, lower, upper = self._values[j], self._lower[j], self._upper[j]
        below = lower is not None and value < lower - 2 * _FEASIBILITY
        above = upper is not None and value > upper + 2 * _FEASIBILITY
        self._tableau.weigh(slot, below - above)


def _distance(stop: _Stop, overshoot: int = 0) -> int:
    return ((stop.room + overshoot) << FRACTION_BITS) // stop.speed
