"""Solving an LP over thousands of jobs with a few columns, by treating blocks of jobs alike."""

from collections.abc import Iterable, Mapping, Sequence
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
_Key: TypeAlias = tuple[int, int | None, int | None]
_BYTES_PER_ENTRY = 1000
_BYTES_PER_SHARE = 200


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
        self._jobs = [j for block in self._blocks for j in block]
        self._by_job: dict[_Key, Mapping[int, Rational]] = {}
        self._rows: dict[_Key, Sparse] = {}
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
            of_job = self._entries(total).__getitem__
            sums = (sum(map(of_job, block), ZERO) for block in self._blocks)
            self._rows[key] = {b * width + k: entry for b, entry in enumerate(sums) if entry}
        return self._rows[key]

    def _entries(self, total: Total) -> Mapping[int, Rational]:
        """What each job adds to the total. Blocks are split many times, so this is kept."""
        i, t, d = key = total.machine, total.job_class, total.dimension
        if key not in self._by_job:
            problem, class_of = self._types.problem, self._types.class_of
            self._budget.check()
            self._budget.reserve(len(self._by_job) * len(self._jobs) * _BYTES_PER_SHARE)
            self._by_job[key] = {
                j: ZERO if t not in (None, class_of[j]) else ONE if d is None else problem.share(j, i, d)
                for j in self._jobs
            }
        return self._by_job[key]

    def _split(self, block: Block, prices: Sequence[tuple[Total, Rational]]) -> list[Block]:
        if len(block) == 1:
            return [block]
        # Being left out is worth 0, and wins a tie.
        worth: dict[int | None, list[Rational]] = {None: [ZERO] * len(block)}
        for total, price in prices:
            entries, before = self._entries(total), worth.get(total.machine, worth[None])
            worth[total.machine] = [
                sofar + price * entries[j] for sofar, j in zip(before, block, strict=True)
            ]
        best = (own.index(max(own)) for own in zip(*worth.values(), strict=True))
        return [tuple(block[k] for k in part) for part in copies(best)]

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
