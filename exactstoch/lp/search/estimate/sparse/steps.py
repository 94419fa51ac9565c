"""The dual simplex with steepest edges, bound flipping and tolerances. It may be wrong, or give up."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from heapq import heapify, heappop
from itertools import islice
from typing import NamedTuple

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.lp.problem.model import Model, Sparse
from exactstoch.lp.search.estimate.scaling import Scaled
from exactstoch.lp.search.estimate.sparse.lu import narrowed
from exactstoch.lp.search.estimate.sparse.markowitz import BITS, UNIT, Vector
from exactstoch.lp.search.estimate.sparse.position import FAR_BITS, FEASIBILITY, Position
from exactstoch.lp.search.simplex.outcomes import Basis, resting_value

_LEAST_PIVOT = UNIT >> 56
_LEAST_WEIGHT = UNIT >> 20
# The pivot is found from its row and from its column, and this many leading bits must agree.
_AGREEMENT = 16
_STEPS_PER_VARIABLE = 10
_LONG_RUN = 2000
_MOST_WIDENINGS = 3


class Estimate(NamedTuple):
    """A `suspect` is a basic variable that seems unable to reach its bounds.

    If the program seems unbounded, `rates` says how fast the nonbasic variables move along its ray.
    """

    basis: Basis
    suspect: int | None
    rates: Sparse


def estimate_sparse(model: Model, budget: Budget) -> Estimate | None:
    """A start for the exact simplex that is as a rule at its end. No bounds of the model may cross.

    There is none if rounding errors take over.
    """
    m, n = len(model.rows), len(model.column_bounds)
    for number, estimate in enumerate(islice(_steps(model, budget), _STEPS_PER_VARIABLE * (m + n + 1)), 1):
        if estimate is not None:
            return estimate
        budget.report(f"estimating a basis: step {number:,}")
        if number == _LONG_RUN and model.objective and (found := _seek_contradiction(model, budget)):
            return found
    return None


def _seek_contradiction(model: Model, budget: Budget) -> Estimate | None:
    """A short run with no objective. Costs only delay the proof that a program is infeasible."""
    budget.report("estimating a basis: looking for a contradiction")
    steps = islice(_steps(replace(model, objective={}), budget), len(model.rows) // 2)
    return next((found for found in steps if found is not None and found.suspect is not None), None)


def _steps(model: Model, budget: Budget) -> Iterator[Estimate | None]:
    """`None` before each step, and at last the estimate if there is one."""
    scaled = Scaled(model, BITS)
    position, fresh, widenings = Position(scaled, budget), True, 0
    while True:
        yield None
        budget.check()
        suspect = None
        involved: Iterable[int] = range(len(position.values))
        if position.scores:
            step = _Step(position, max(position.scores, key=position.scores.__getitem__))
            if step.take():
                if fresh := position.lu.stale:
                    position.refresh()
                continue
            suspect, involved = step.leaving, step.reliefs.keys() - step.flips.keys()
        # An ending counts only on fresh factors. If it rests on made-up bounds, they are moved out.
        if fresh:
            far = list(filter(position.rests_far, involved))
            if not far or (widenings == _MOST_WIDENINGS and suspect is None):
                rates = {j: -position.headings[j] * Rational(2) ** scaled.units[j] for j in far}
                yield Estimate(position.basis(), suspect, rates)
                return
            if (widenings := widenings + 1) > _MOST_WIDENINGS:
                return
            position.far <<= FAR_BITS
        position.refresh()
        fresh = True


class _Step:
    """The variable in a slot is to leave at the bound that it breaks.

    `reliefs[j]` is the rate at which its violation falls as the nonbasic variable j rises. `flips`
    holds the bounds to which variables go before one enters.
    """

    def __init__(self, position: Position, slot: int) -> None:
        self._position, self._slot = position, slot
        self.leaving = j = position.lu.head[slot]
        lower, upper = position.lower[j], position.upper[j]
        self._sign = 1 if lower is not None and position.values[j] < lower else -1
        self._target = resting_value("lower" if self._sign > 0 else "upper", lower, upper, 0)
        self._half_row = position.lu.across({slot: self._sign * UNIT})
        self._multipliers = position.lu.back_across(self._half_row)
        self.reliefs = narrowed(position.negated_row(self._multipliers))
        self.flips: Vector = {}

    def take(self) -> bool:
        """False, with nothing changed, if no variable can safely enter."""
        position, slot, lu = self._position, self._slot, self._position.lu
        if (entering := self._ratio_test()) is None:
            return False
        forward = lu.forward(position.columns[entering])
        spike, solved = narrowed(forward), lu.backward(forward)
        pivot, relief = solved.get(slot, 0), self.reliefs[entering]
        if abs(self._sign * pivot + relief) > abs(relief) >> _AGREEMENT:
            return False
        self._reprice(entering)
        self._reweigh(entering, solved)
        if self.flips:
            self._flip()
        change = ((position.values[self.leaving] - self._target) << BITS) // pivot
        position.move(solved, -change)
        position.values[self.leaving], position.headings[self.leaving] = self._target, self._sign
        lu.replace(slot, entering, spike, self._half_row, pivot)
        position.enter(entering)
        position.leave(self.leaving)
        position.move({slot: UNIT}, change)
        return True

    def _ratio_test(self) -> int | None:
        """The variable that enters. Those with smaller ratios are flipped, while some violation is left."""
        position = self._position
        headings, reduced = position.headings, position.reduced
        ratios = [
            ((-reduced[j] << BITS) // relief, j)
            for j, relief in self.reliefs.items()
            if (headings[j] >= 0 if relief > _LEAST_PIVOT else headings[j] <= 0 and relief < -_LEAST_PIVOT)
        ]
        heapify(ratios)
        violation = abs(self._target - position.values[self.leaving])
        while ratios:
            _, j = heappop(ratios)
            end = (position.upper if self.reliefs[j] > 0 else position.lower)[j]
            if end is None:
                return j
            violation -= self.reliefs[j] * (end - position.values[j]) >> BITS
            if violation <= FEASIBILITY:
                return j
            self.flips[j] = end
        return None

    def _reprice(self, entering: int) -> None:
        reduced = self._position.reduced
        if length := max(0, (-reduced[entering] << BITS) // self.reliefs[entering]):
            for j, relief in self.reliefs.items():
                reduced[j] += length * relief >> BITS
        reduced[self.leaving] = -self._sign * length

    def _reweigh(self, entering: int, solved: Vector) -> None:
        """Forrest and Goldfarb's update, from the leaving row's product with each row of the inverse."""
        lu, weights, pivot = self._position.lu, self._position.weights, solved[self._slot]
        head, products, shift = lu.head, lu.solve_column(self._multipliers), 2 * BITS
        own = (sum(y * y for y in self._multipliers.values()) << BITS) // (pivot * pivot)
        weights[entering] = max(own, 1)
        twice = (2 * self._sign << shift) // pivot
        for slot, rate in solved.items():
            j = head[slot]
            weight = weights[j] + (rate * (rate * own - twice * products.get(slot, 0)) >> shift)
            weights[j] = weight if weight > _LEAST_WEIGHT else _LEAST_WEIGHT

    def _flip(self) -> None:
        position = self._position
        column: Vector = {}
        for j, end in self.flips.items():
            change, position.values[j] = end - position.values[j], end
            position.headings[j] = 1 if change < 0 else -1
            for i, entry in position.columns[j].items():
                column[i] = column.get(i, 0) + (change * entry >> BITS)
        position.move(position.lu.solve_column(column), -UNIT)
