"""Solving an LP over thousands of jobs with a few columns, by treating blocks of jobs alike."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.variables import copies
from exactstoch.lp.problem.model import Bounds, Model, Sparse
from exactstoch.lp.search.simplex import Basis, Optimal, Unbounded, maximise
from exactstoch.santa.lemmas.objects import Fractional, Types

Block: TypeAlias = tuple[int, ...]
_BYTES_PER_ENTRY = 1000


@dataclass(frozen=True)
class Total:
    """Bounds on what a machine gets from a class (`None` for all): a count, or a load in a dimension."""

    machine: int
    job_class: int | None
    dimension: int | None = None
    lower: Rational | None = None
    upper: Rational | None = None


class BlockProgram:
    """Finds y >= 0 on some classes and machines, with each job's degree at most 1 and given totals.

    The jobs of a block share one column for each machine, and each class starts as one block. If the
    simplex finds that infeasible, its Farkas multipliers price every job on every machine, and blocks
    are split by their jobs' best machines. When none splits, the same multipliers refute the full LP.
    """

    def __init__(self, types: Types, classes: Iterable[int], machines: Sequence[int], budget: Budget) -> None:
        self._types, self._machines, self._budget = types, machines, budget
        self._blocks = [types.classes[t] for t in classes]
        self._rows: dict[tuple[int, int | None, int | None], Sparse] = {}
        self._basis: Basis | None = None

    def solve(self, totals: Sequence[Total], most_entries: int | None = None) -> Fractional | None:
        """A solution, or `None` if there is none. Loads exceed their lower bounds where they can.

        It is also `None` once the number of blocks times the number of totals passes `most_entries`.
        """
        while most_entries is None or len(self._blocks) * len(totals) <= most_entries:
            self._budget.check()
            ending = maximise(self._model(totals), start=self._basis, budget=self._budget)
            self._basis = ending.basis
            if isinstance(ending, Optimal | Unbounded):
                return self._spread(ending.point, evenly=any(t.dimension is not None for t in totals))
            first = len(self._blocks)
            prices = [(totals[k - first], -y) for k, y in ending.multipliers.items() if k >= first and y]
            finer = [part for block in self._blocks for part in self._split(block, prices)]
            if len(finer) == len(self._blocks):
                return None
            self._blocks, self._rows, self._basis = finer, {}, None
        return None

    def _model(self, totals: Sequence[Total]) -> Model:
        """Column b m + k is y on block b and the k-th machine. The last is the margin on loads."""
        width = len(self._machines)
        margin = len(self._blocks) * width
        self._budget.reserve(margin * (self._types.problem.dimensions + 2) * _BYTES_PER_ENTRY)
        rows: list[Sparse] = [
            dict.fromkeys(range(b * width, (b + 1) * width), ONE) for b in range(len(self._blocks))
        ]
        bounds: list[Bounds] = [(None, ONE)] * len(rows)
        for total in totals:
            row = self._row(total)
            rows.append({**row, margin: -total.lower} if total.lower and total.dimension is not None else row)
            bounds.append((total.lower, total.upper))
        return Model(
            column_bounds=[*[(ZERO, None)] * margin, (ZERO, ONE)],
            rows=rows,
            row_bounds=bounds,
            objective={margin: ONE},
        )

    def _row(self, total: Total) -> Sparse:
        key = total.machine, total.job_class, total.dimension
        if key not in self._rows:
            k, width = self._machines.index(total.machine), len(self._machines)
            sums = (sum((self._entry(total, j) for j in block), ZERO) for block in self._blocks)
            self._rows[key] = {b * width + k: entry for b, entry in enumerate(sums) if entry}
        return self._rows[key]

    def _entry(self, total: Total, job: int) -> Rational:
        if total.job_class not in (None, self._types.class_of[job]):
            return ZERO
        if total.dimension is None:
            return ONE
        return self._types.problem.share(job, total.machine, total.dimension)

    def _split(self, block: Block, prices: Sequence[tuple[Total, Rational]]) -> list[Block]:
        def best_machine(job: int) -> int | None:
            worth: dict[int | None, Rational] = {None: ZERO}
            for total, price in prices:
                worth[total.machine] = worth.get(total.machine, ZERO) + price * self._entry(total, job)
            return max(worth, key=worth.__getitem__)

        if len(block) == 1:
            return [block]
        return [tuple(block[k] for k in part) for part in copies(map(best_machine, block))]

    def _spread(self, point: Sequence[Rational], *, evenly: bool) -> Fractional:
        """The jobs' own y. Where only counts matter, jobs are dealt out whole, which spares the coins."""
        y = {}
        for b, block in enumerate(self._blocks):
            start = ZERO
            for i, weight in zip(self._machines, point[b * len(self._machines) :], strict=False):
                end = start + weight * len(block)
                if weight and evenly:
                    y.update({(i, j): weight for j in block})
                elif weight:
                    for k in range(floor(start), ceil(end)):
                        y[i, block[k]] = min(end, Rational(k + 1)) - max(start, Rational(k))
                start = end
        return y
