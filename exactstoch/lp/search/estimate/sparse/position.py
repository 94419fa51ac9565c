"""A dual feasible basic solution in fixed point.

A variable that lacks the bound which its reduced cost asks for rests `far` away instead. So every
basis is dual feasible, and there is no phase 1.
"""

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.errors import LimitReached
from exactstoch.lp.search.estimate.scaling import Scaled
from exactstoch.lp.search.estimate.sparse.lu import LU, narrowed
from exactstoch.lp.search.estimate.sparse.markowitz import BITS, NOISE, UNIT, Vector
from exactstoch.lp.search.simplex.outcomes import Basis, Place, resting_value

FEASIBILITY = UNIT >> 50
FAR_BITS = 16
_OPTIMALITY = UNIT >> 60
_PERTURBATION = UNIT >> 44
_BYTES_PER_ENTRY = 800


class Position:
    """Variable n + i is the activity of row i.

    `headings[j]` is 1 or -1 if a nonbasic variable can only rise or only fall, and else 0. `weights[j]`
    is the squared length of a basic variable's row of the inverse. `scores` holds, for the slot of each
    variable outside its bounds, the squared violation over that weight.
    """

    def __init__(self, scaled: Scaled, budget: Budget) -> None:
        self._budget, self.lower, self.upper = budget, scaled.lower, scaled.upper
        self._n = n = len(scaled.columns)
        self._m = m = len(scaled.lower) - n
        self.columns = [{i: a for i, a in column.items() if abs(a) > NOISE} for column in scaled.columns]
        self.columns += [{i: -UNIT} for i in range(m)]
        self._entries = sum(map(len, self.columns)) + n + m
        self._costs = _perturbed_costs(scaled) + [0] * m
        self.far = max([UNIT, *(abs(end) for end in self.lower + self.upper if end)]) << FAR_BITS
        self.values = [resting_value("lower", *ends, 0) for ends in zip(self.lower, self.upper, strict=True)]
        self.headings, self.weights = [0] * (n + m), [UNIT] * (n + m)
        # The matrix by rows, with only the variables that could enter the basis.
        self._rows: list[Vector] = [{} for _ in range(m)]
        self._basic = set(range(n + m))
        for j in range(n):
            self.leave(j)
        self.refresh()

    def refresh(self) -> None:
        """Factor the basis afresh, mending it if it is singular, and recompute all that depends on it."""
        self.lu = lu = LU(self.columns, sorted(self._basic), self._m, self._guard)
        if len(lu.head) < self._m:
            for j in self._basic.difference(lu.head.values()):
                self.leave(j)
            for i in range(self._m):
                if i not in lu.head:
                    self.enter(self._n + i)
            self.refresh()
            return
        costs, values = self._costs, self.values
        duals = lu.back_across(lu.across({slot: costs[j] for slot, j in lu.head.items() if costs[j]}))
        self.reduced = [
            cost + (wide >> BITS) for cost, wide in zip(costs, self.negated_row(duals), strict=True)
        ]
        residual = [0] * self._m
        for j, column in enumerate(self.columns):
            values[j] = value = 0 if j in self._basic else self._rest(j)
            if value:
                for i, entry in column.items():
                    residual[i] -= value * entry
        self.scores: Vector = {}
        self.move(dict.fromkeys(lu.head, 0) | lu.solve_column(narrowed(residual)), UNIT)

    def negated_row(self, multipliers: Vector) -> list[int]:
        """Minus the multipliers times the column of each variable that could enter. The result is wide."""
        row, rows = [0] * len(self.values), self._rows
        for i, multiplier in multipliers.items():
            for j, entry in rows[i].items():
                row[j] -= multiplier * entry
        return row

    def move(self, rates: Vector, change: int) -> None:
        """Add `change` times its rate to the variable in each slot."""
        head, values, weights, scores = self.lu.head, self.values, self.weights, self.scores
        lower, upper = self.lower, self.upper
        for slot, rate in rates.items():
            j = head[slot]
            values[j] = value = values[j] + (rate * change >> BITS)
            outside = ((end := lower[j]) is not None and value < end) or (
                (end := upper[j]) is not None and value > end
            )
            if outside and end is not None and (excess := abs(value - end)) > FEASIBILITY:
                scores[slot] = excess * excess // weights[j]
            elif slot in scores:
                del scores[slot]

    def enter(self, j: int) -> None:
        self._basic.add(j)
        for i in self.columns[j]:
            self._rows[i].pop(j, None)

    def leave(self, j: int) -> None:
        self._basic.discard(j)
        if self.lower[j] is None or self.lower[j] != self.upper[j]:
            for i, entry in self.columns[j].items():
                self._rows[i][j] = entry

    def rests_far(self, j: int) -> bool:
        return j not in self._basic and abs(self.values[j]) == self.far

    def basis(self) -> Basis:
        places: list[Place] = [
            "basic" if j in self._basic else "upper" if value == self.upper[j] else "lower"
            for j, value in enumerate(self.values)
        ]
        return Basis(tuple(places[: self._n]), tuple(places[self._n :]))

    def _rest(self, j: int) -> int:
        """Set a nonbasic variable's heading by its reduced cost, and give the value that goes with it."""
        lower, upper = self.lower[j], self.upper[j]
        if self.reduced[j] > _OPTIMALITY:
            self.headings[j] = -1
            return self.far if upper is None else upper
        if self.reduced[j] < -_OPTIMALITY:
            self.headings[j] = 1
            return -self.far if lower is None else lower
        value = resting_value("upper" if self.values[j] == upper else "lower", lower, upper, 0)
        self.headings[j] = (value == lower) - (value == upper)
        return value

    def _guard(self, factor_entries: int) -> None:
        self._budget.check()
        # `reserve` would mark the whole run as stopped, but the exact simplex may still fit.
        if _BYTES_PER_ENTRY * (self._entries + factor_entries) > self._budget.memory_bytes:
            raise LimitReached("memory limit")


def _perturbed_costs(scaled: Scaled) -> list[int]:
    """Each cost is changed a little in favour of a bound that its variable has, so that ties are rare."""
    coins, costs = Coins(0, "perturbed costs"), []
    for j in range(len(scaled.columns)):
        cost, has_lower, has_upper = (
            scaled.costs.get(j, 0),
            scaled.lower[j] is not None,
            scaled.upper[j] is not None,
        )
        sign = (1 if cost > 0 else -1) if has_lower and has_upper else has_upper - has_lower
        costs.append(cost + sign * (_PERTURBATION + coins.below(_PERTURBATION)))
    return costs
