"""Step 3 for thousands of jobs: the LP of `paper.linear_program`, with a column for each block of jobs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.variables import copies
from exactstoch.lp.problem.model import Bounds, Model, Sparse
from exactstoch.lp.search.simplex import Basis, Optimal, Unbounded, maximise
from exactstoch.santa.paper import Fractional, Guess, Quota, Types

Block: TypeAlias = tuple[int, ...]
_Key: TypeAlias = tuple[int, int | None, int | None]
_BYTES_PER_ENTRY = 1000
_BYTES_PER_SHARE = 200
# The simplex takes ten seconds or more on a class whose LP has more entries than this.
_MOST_ENTRIES = 6000


def solve_program(
    types: Types, guess: Guess, budget: Budget | None = None, *, known: Fractional | None = None
) -> Fractional | None:
    """A solution y of the guess's LP, or `None` if there is none.

    No constraint joins two classes, so each class has its own LP, over the machines that the
    guess gives some of it.

    Parameters
    ----------
    types : Types
    guess : Guess
    budget : Budget, optional
    known : Fractional, optional
        A solution of the LP, which is kept for those classes whose own LP grows too large for the simplex.

    Returns
    -------
    Fractional or None
        The entries of y that are not 0, by (machine, job).

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> types = classify(SantaClaus([Machine(2, [10])], [Job([[5]])] * 3), Rational(1, 2))
    >>> print(sum(solve_program(types, {(0, 0): Quota(2, 2)}).values()))
    2
    >>> solve_program(types, {(0, 0): Quota(4, 4)}) is None
    True
    """
    solved = solve_classes(types, guess, budget or Budget(), known)
    return None if solved is None else solved[0]


def solve_classes(
    types: Types, guess: Guess, budget: Budget, known: Fractional | None
) -> tuple[Fractional, int] | None:
    """`solve_program`, with the number of jobs in the classes for which `known` stood in."""
    by_class: dict[int, dict[int, Quota]] = {}
    for (i, t), quota in guess.items():
        by_class.setdefault(t, {})[i] = quota
    y: dict[tuple[int, int], Rational] = {}
    stood_in = 0
    for t, quotas in by_class.items():
        part = _solve_class(types, t, quotas, budget, None if known is None else _MOST_ENTRIES)
        if part is None and known is not None:
            part = {(i, j): known[i, j] for i in quotas for j in types.classes[t] if (i, j) in known}
            stood_in += len(types.classes[t])
        if part is None:
            return None
        y.update(part)
    return y, stood_in


def _solve_class(
    types: Types, t: int, quotas: Mapping[int, Quota], budget: Budget, most_entries: int | None
) -> Fractional | None:
    budget.check()
    kept, jobs = 1 - types.parameters.xi, types.classes[t]
    (first, quota), *others = quotas.items()
    if not others and quota.lower == len(jobs) <= quota.upper:
        # One machine takes the whole class, so there is only one point to try.
        whole = {(first, j): ONE for j in jobs}
        loads = types.portions(whole)[first, t].loads if quota.small_loads else {}
        return whole if all(loads[d] >= kept * load for d, load in quota.small_loads.items()) else None
    totals = []
    for i, quota in quotas.items():
        totals.append(Total(i, t, lower=Rational(quota.lower), upper=Rational(quota.upper)))
        totals += [Total(i, t, d, lower=kept * load) for d, load in quota.small_loads.items()]
    return BlockProgram(types, [t], sorted(quotas), budget).solve(totals, most_entries)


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
