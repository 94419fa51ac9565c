"""Narrowing the optimum down with the Santa Claus search."""

from dataclasses import replace
from heapq import heapify, heappop, heapreplace
from itertools import cycle
from typing import TypeAlias

from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.related.max_min.problem import MaxMin
from exactstoch.related.max_min.proof.rules import common_divisor, exceeding, unshared_bound
from exactstoch.santa.problem import Assignment
from exactstoch.santa.proof.rules import SantaProof
from exactstoch.santa.search import search as decide

Known: TypeAlias = Bracket[Assignment, SantaProof]


def search(problem: MaxMin, run: Run) -> Known:
    """Ask in turn whether the middle of the interval can be beaten, and whether the search may stop.

    Halving alone would never close the interval, and the other question alone could creep.
    """
    start = greedy(problem)
    known = Bracket(start, problem.value(start), unshared_bound(problem), SantaProof())
    halve = cycle((True, False))
    try:
        while not (run.satisfied(known.value, known.bound) or known.details.stopped):
            run.budget.check()
            run.budget.report("narrowing the interval", known.value, known.bound)
            run.offer(problem, lambda: known)  # noqa: B023
            enough = known.value / (1 - run.epsilon)
            level = max(enough, (known.value + known.bound) / 2) if next(halve) else enough
            known = _narrowed(problem, known, level, run)
    except LimitReached:
        return replace(known, details=Details(stopped=run.budget.limit))
    return known


def _narrowed(problem: MaxMin, known: Known, level: Rational, run: Run) -> Known:
    """Refute `level`, or get at least halfway to it. That slack keeps a level near the optimum easy."""
    slack = (1 - known.value / level) / 2 if level else ZERO
    outcome = decide(exceeding(problem, level), replace(run, epsilon=slack))
    if outcome.solution is not None:
        return replace(known, solution=outcome.solution, value=problem.value(outcome.solution))
    if outcome.status == "infeasible":
        return replace(known, bound=_attainable(problem, level), proof=outcome.proof)
    return replace(known, details=outcome.details)


def _attainable(problem: MaxMin, level: Rational) -> Rational:
    """The least level with the same `exceeding` instance, which the same proof therefore refutes."""
    return max(
        round_down(level, common_divisor(problem, i, d) / problem.machines[i].demand[d])
        for i, d in problem.santa.active
    )


def greedy(problem: MaxMin) -> Assignment:
    """The demand with the least ratio takes the largest load that is left, while its machine has room."""
    jobs, room = problem.jobs, list(problem.santa.capacities)
    places: list[int | None] = [None] * len(jobs)
    loads = dict.fromkeys(problem.santa.active, ZERO)
    wishes = {
        (i, d): (j for _, j in sorted((-job.loads[i][d], j) for j, job in enumerate(jobs) if job.loads[i][d]))
        for i, d in loads
    }
    queue = [(ZERO, i, d) for i, d in loads]
    heapify(queue)
    while queue:
        ratio, i, d = queue[0]
        if ratio < (current := loads[i, d] / problem.machines[i].demand[d]):
            heapreplace(queue, (current, i, d))
        elif not room[i] or (job := next((j for j in wishes[i, d] if places[j] is None), None)) is None:
            heappop(queue)
        else:
            places[job] = i
            room[i] -= 1
            for dimension in problem.santa.active_dimensions[i]:
                loads[i, dimension] += jobs[job].loads[i][dimension]
    return Assignment(places)
