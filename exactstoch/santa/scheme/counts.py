"""Branching on the counts N_it of a fractional point, until every count is whole.

A guess needs a whole number of jobs for each machine and class. It does not say which jobs, so within
a class the point stays fractional. Weights and shares are whole multiples of 1 / `_UNIT` here.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import count
from typing import TypeAlias

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.errors import InputError
from exactstoch.rounding.search.cycles import simple_cycles
from exactstoch.santa.paper import Fractional, Types, Vertex

Weights: TypeAlias = dict[int, int]  # job -> its weight on one machine
Loads: TypeAlias = Mapping[int, list[int]]  # machine -> its share in each active dimension

_UNIT = 1 << 30
# A further machine holds the jobs left out, and a further class holds the places left empty.
_IDLE = _EMPTY = -1


class CountTree:
    """The ways to round each count of `point` up or down, within the classes and the capacities.

    The fractional counts are the edges of a graph between classes and machines. A node of the tree
    takes one of its cycles. The two children shift weight round it, each way, until a count is whole.
    """

    def __init__(self, types: Types, point: Fractional, budget: Budget) -> None:
        self._types, self._budget = types, budget
        self._shares = cache(self._job_shares)
        self._weights = _on_grid(types, point)
        self._counts = {vertex: sum(weights.values()) for vertex, weights in self._weights.items()}
        self._loads = {i: [0] * len(active) for i, active in enumerate(types.problem.active_dimensions)}
        for (i, _), weights in self._weights.items():
            budget.check()
            if i != _IDLE:
                added = self._total(i, weights)
                self._loads[i] = [
                    load + more // _UNIT for load, more in zip(self._loads[i], added, strict=True)
                ]
        self._typical = {v: self._typical_job(v) for v, amount in self._counts.items() if amount % _UNIT}

    def leaves(self) -> Iterator[Fractional]:
        """Points with whole counts, from the one that always takes the child with less shortfall.

        Leaf b takes the other child at depth s if bit s of b is set. The largest jobs come first.
        """
        deepest = 0
        for branch in count():
            if branch >> deepest:
                return
            counts, depth = self._descend(branch)
            deepest = max(deepest, depth)
            if not branch >> depth:
                yield self._with_counts(counts)

    def _descend(self, branch: int) -> tuple[dict[Vertex, int], int]:
        """The counts at one leaf, and its depth."""
        edges = sorted(self._typical, key=lambda vertex: max(self._typical[vertex], default=0))
        parts = [self._counts[vertex] % _UNIT for vertex in edges]
        totals: defaultdict[int, int] = defaultdict(int)
        for (i, _), part in zip(edges, parts, strict=True):
            totals[i] += part
        gaps = {(i, _EMPTY): -total % _UNIT for i, total in totals.items() if total % _UNIT}
        edges, parts = [*gaps, *edges], [*gaps.values(), *parts]
        floating, loads, depth = dict(enumerate(parts)), dict(self._loads), 0
        for cycle in simple_cycles([(2 * i, 2 * t + 1) for i, t in edges], floating):
            self._budget.check()
            children = []
            for raised, lowered in ((cycle[::2], cycle[1::2]), (cycle[1::2], cycle[::2])):
                step = min([_UNIT - parts[e] for e in raised] + [parts[e] for e in lowered])
                shifts = dict.fromkeys(raised, step) | dict.fromkeys(lowered, -step)
                children.append((shifts, self._shifted(loads, {edges[e]: s for e, s in shifts.items()})))
            children.sort(key=lambda child: _shortfall(child[1]))
            shifts, changed = children[branch >> depth & 1]
            loads.update(changed)
            for edge, shift in shifts.items():
                parts[edge] += shift
                if not parts[edge] % _UNIT:
                    del floating[edge]
            depth += 1
        whole = {vertex: amount - amount % _UNIT for vertex, amount in self._counts.items()}
        return whole | {v: whole[v] + part for v, part in zip(edges, parts, strict=True) if v in whole}, depth

    def _shifted(self, loads: Loads, shifts: Mapping[Vertex, int]) -> Loads:
        changed = {i: loads[i] for i, _ in shifts if i != _IDLE}
        for (i, t), shift in shifts.items():
            if shares := self._typical.get((i, t)):
                changed[i] = [x + shift * share // _UNIT for x, share in zip(changed[i], shares, strict=True)]
        return changed

    def _with_counts(self, counts: Mapping[Vertex, int]) -> Fractional:
        """The point, with weight moved within each class from machines that have too much of it."""
        weights = {vertex: dict(of_jobs) for vertex, of_jobs in self._weights.items()}
        missing: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for i, t in self._typical:
            missing[t][i] = counts[i, t] - self._counts[i, t]
        for t, lacks in missing.items():
            self._budget.check()
            for source in lacks:
                for target in lacks:
                    if (amount := min(-lacks[source], lacks[target])) > 0:
                        self._move(weights[source, t], source, weights[target, t], target, amount)
                        lacks[source] += amount
                        lacks[target] -= amount
        return {
            (i, j): Rational(weight, _UNIT)
            for (i, _), of_jobs in weights.items()
            for j, weight in of_jobs.items()
            if weight and i != _IDLE
        }

    def _move(self, giver: Weights, source: int, taker: Weights, target: int, amount: int) -> None:
        """Jobs that the point already splits go first, and of those the ones that gain most by moving."""

        def rank(job: int) -> tuple[bool, int]:
            return job not in taker, sum(self._shares(source, job)) - sum(self._shares(target, job))

        for job in sorted((j for j, weight in giver.items() if 0 < weight < _UNIT), key=rank):
            moved = min(giver[job], amount)
            giver[job] -= moved
            taker[job] = taker.get(job, 0) + moved
            if not (amount := amount - moved):
                return

    def _typical_job(self, vertex: Vertex) -> list[int]:
        """The mean shares of the jobs that are partly there, which a change of the count adds or removes."""
        split = {j: min(weight, _UNIT - weight) for j, weight in self._weights[vertex].items()}
        mass = sum(split.values())
        return [total // mass for total in self._total(vertex[0], split)]

    def _total(self, machine: int, weights: Weights) -> list[int]:
        rows = (
            [weight * share for share in self._shares(machine, j)] for j, weight in weights.items() if weight
        )
        return [sum(column) for column in zip(*rows, strict=True)]

    def _job_shares(self, machine: int, job: int) -> list[int]:
        problem = self._types.problem
        active = () if machine == _IDLE else problem.active_dimensions[machine]
        return [floor(problem.share(job, machine, d) * _UNIT) for d in active]


def _shortfall(loads: Loads) -> tuple[int, int]:
    """The sum of the squares of what the demands lack. On a tie, more load is better."""
    shares = [share for row in loads.values() for share in row]
    return sum((_UNIT - share) ** 2 for share in shares if share < _UNIT), -sum(shares)


def _on_grid(types: Types, point: Fractional) -> dict[Vertex, Weights]:
    """The point rounded down, with the rest of each job on the idle machine."""
    problem = types.problem
    weights: defaultdict[Vertex, Weights] = defaultdict(dict)
    left, room = [_UNIT] * len(problem.jobs), [capacity * _UNIT for capacity in problem.capacities]
    for (i, j), x in sorted(point.items()):
        if not (0 <= i < len(room) and 0 <= j < len(left) and x >= 0):
            raise InputError(
                f"the point's entry for machine {i} and job {j} is negative or names no such pair"
            )
        if weight := floor(x * _UNIT):
            weights[i, types.class_of[j]][j] = weight
            left[j] -= weight
            room[i] -= weight
    if min(left + room, default=0) < 0:
        raise InputError("the point uses a job more than once, or passes a capacity")
    for j, weight in enumerate(left):
        if weight:
            weights[_IDLE, types.class_of[j]][j] = weight
    return dict(weights)
