"""The grids of all the laws of an instance, refined where a solution looks at them."""

from collections.abc import Hashable

from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.errors import LimitReached
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.recall import capped
from exactstoch.infinite.proof.rules import MOST_BITS, UpperLaw, finite_law
from exactstoch.infinite.proof.values import Solution, branch_points
from exactstoch.infinite.search import probing, recall, stopping
from exactstoch.infinite.search.grid import Grid, Weight
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copy_key
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.related.pandora_recall.problem import IndexPolicy

# The bytes that a value of a finite law takes, here and in the checker, besides its bits.
_BYTES_FOR_A_CUT = 2000


class Grids:
    """A grid for each variable with infinitely many values. Copies share one."""

    def __init__(self, problem: Instance, run: Run) -> None:
        self._problem, self._budget, self.bits = problem, run.budget, 64
        shared: dict[Hashable, Grid] = {}
        self._of = {
            j: shared.setdefault(copy_key(x), Grid(x, self.bits))
            for j, x in enumerate(problem.variables)
            if not isinstance(x, Distribution)
        }
        self._distinct = list(shared.values())

    def greatest_mean(self) -> Rational:
        """About the greatest E[X+], or 1 if that is 0."""
        bits = 64
        while True:
            low, high = max(tail_and_excess(x, ZERO, bits)[1] for x in self._problem.variables)
            if low > 0 or high == 0 or 4 * bits > MOST_BITS:
                return high or ONE
            bits *= 2

    def set_precision(self, tolerance: Rational) -> None:
        """Use enough bits that an error in a tail, times the highest cut, is far below the tolerance."""
        top = max(ONE, *(grid.cuts[-1] for grid in self._distinct))
        self.bits = max(self.bits, (log_size(top / tolerance) + 48) // 64 * 64 + 64)
        if self.bits > MOST_BITS:
            raise LimitReached("precision")
        for grid in self._distinct:
            grid.use_bits(self.bits)

    def upper(self, tolerance: Rational) -> tuple[UpperLaw | None, ...]:
        """Finite laws whose slacks and rounding add up to about the tolerance."""
        laws = {grid: grid.upper(tolerance / len(self._of)) for grid in self._distinct}
        return tuple(
            laws[self._of[j]] if j in self._of else None for j in range(len(self._problem.variables))
        )

    def cuts(self, solution: Solution) -> dict[int, tuple[Rational, ...]]:
        return {j: tuple(self._of[j].cuts[1:]) for j in branch_points(solution) if j in self._of}

    def refine_for_stopping(self, policy: StoppingPolicy, value: Rational, tolerance: Rational) -> None:
        stopping.refine(self._problem, self._of, policy, value, tolerance, self._budget.check)

    def refine_for_probing(self, probed: list[int], tolerance: Rational, *, all_laws: bool) -> None:
        variables = self._problem.variables
        own = {self._of[j]: None for j in probed if j in self._of}
        finite = {grid: finite_law(grid.upper(tolerance)) for grid in own}
        laws = [x if isinstance(x := variables[j], Distribution) else finite[self._of[j]] for j in probed]
        weight = probing.competition(laws, getattr(self._problem, "r", 1), self.bits)
        for grid in self._distinct if all_laws else own:
            grid.refine(weight, tolerance, self._budget.check)
        self._reserve()

    def refine_for_indices(self, policy: IndexPolicy, tolerance: Rational) -> None:
        """The boxes compete as in probing, once each is capped at its index."""
        variables, indices = self._problem.variables, policy.indices
        tops = {self._of[j]: indices[j] for j in reversed(policy.order) if j in self._of}
        finite = {grid: finite_law(grid.upper(tolerance)) for grid in tops}
        laws = [
            capped(x if isinstance(x := variables[j], Distribution) else finite[self._of[j]], indices[j])
            for j in policy.order
        ]
        weight = probing.competition(laws, 1, self.bits)
        for grid, top in tops.items():
            grid.refine(recall.below(top, weight), tolerance, self._budget.check)
        self._reserve()

    def refine_all(self, weight: Weight, tolerance: Rational) -> None:
        for grid in self._distinct:
            grid.refine(weight, tolerance, self._budget.check)
        self._reserve()

    def _reserve(self) -> None:
        self._budget.reserve(
            sum(len(grid.cuts) for grid in self._of.values()) * (_BYTES_FOR_A_CUT + self.bits)
        )
