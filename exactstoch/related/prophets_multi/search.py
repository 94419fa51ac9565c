"""The best rule's table where it is within reach, and otherwise an interval."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from heapq import nlargest
from math import isqrt
from typing import TypeAlias

from exactstoch.arithmetic.grid import round_down, shortened
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.prophets.comparison import widened
from exactstoch.prophets.proof.orders import Prophet, Recursion
from exactstoch.prophets.proof.rules import Level
from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy
from exactstoch.related.prophets_multi.problem.table import OUT_OF_REACH
from exactstoch.related.prophets_multi.proof.checker import UnitsProof, level_bound

Known: TypeAlias = Bracket[UnitPolicy, UnitsProof]

BEST = UnitPolicy("best")
# A table of this much work is quicker than the interval that would stand in for it at a limit.
_LITTLE_WORK = 2**21
# The exact value of n thresholds takes about n numbers, each as long as all n tails.
_MOST_BITS = 2**27
# Thresholds are tried that this many eighths of `units` values reach, on average.
_EIGHTHS = (8, 10, 12, 16, 7, 24)


def search(problem: MultiUnitProphets, run: Run) -> Known:
    table = problem._table(BEST)
    known = None if table.work <= _LITTLE_WORK else interval(problem, run, quickly=table.within_reach)
    if known and (run.satisfied(known.value, known.bound) or not table.within_reach):
        return known
    try:
        run.budget.reserve(table.size_bytes)
        run.budget.report("working out the best rule")
        value = table.exact(run.budget.check)
    except LimitReached:
        return replace(known or interval(problem, run), details=Details(stopped=run.budget.limit))
    return Bracket(BEST, value, value, UnitsProof(Recursion()))


def take_nothing(problem: MultiUnitProphets) -> Known:
    """The level of the bound is the greatest mean that the units do not suffice for, or 0."""
    level = max([ZERO, *nlargest(problem.units + 1, (x.mean for x in problem.variables))[problem.units :]])
    return _under_level(problem, UnitPolicy([None] * len(problem.variables)), ZERO, level)


def interval(
    problem: MultiUnitProphets,
    run: Run,
    *,
    quickly: bool = False,
    usable: Callable[[UnitPolicy], bool] = bool,
) -> Known:
    """The best of a few simple, `usable` policies, under the prophet's value. `quickly` tries only one."""
    atoms = sorted(
        ((v, j, p) for j, x in enumerate(problem.variables) for v, p in x.atoms if v > 0), reverse=True
    )
    reaching = _reaching(atoms, Rational(problem.units))
    level = atoms[reaching][0] if reaching < len(atoms) else ZERO
    known = _under_level(problem, UnitPolicy([None] * len(problem.variables)), ZERO, level)
    with suppress(LimitReached):
        for policy in filter(usable, _policies(problem, atoms, level)):
            table = problem._table(policy)
            if problem._plain_thresholds(policy) is None:
                if not table.within_reach:
                    continue
                run.budget.reserve(table.size_bytes)
                table.exact(run.budget.check)
            if (value := problem.value(policy)) > known.value:
                known = replace(known, solution=policy, value=value)
            run.offer(problem, partial(replace, known))
            run.budget.check()
            if not run.satisfied(known.value, known.bound) and prophet_bounds(problem)[1] < known.bound:
                known = replace(known, bound=prophet_bounds(problem)[1], proof=UnitsProof(Prophet()))
            if quickly or run.satisfied(known.value, known.bound):
                break
    stopped = None if run.satisfied(known.value, known.bound) else run.budget.limit or OUT_OF_REACH
    return replace(known, details=Details(stopped=stopped))


def prophet_bounds(problem: MultiUnitProphets) -> tuple[Rational, Rational]:
    """Short decimals, far enough out for any checker's enclosure to fit between them."""
    known = problem._prophet_enclosure
    return widened(known, known.high / 2**49)


def _under_level(problem: MultiUnitProphets, policy: UnitPolicy, value: Rational, level: Rational) -> Known:
    return Bracket(policy, value, level_bound(problem, level), UnitsProof(Level(level)))


def _reaching(atoms: list[tuple[Rational, int, Rational]], expected: Rational) -> int:
    """How many of the highest atoms have about this much probability together, and no more."""
    total = ZERO
    for count, (_, _, mass) in enumerate(atoms):
        if (total := shortened(total + mass, round_down)) > expected:
            return count
    return len(atoms)


def _policies(
    problem: MultiUnitProphets, atoms: list[tuple[Rational, int, Rational]], level: Rational
) -> Iterator[UnitPolicy]:
    """Orders with the best rule, if the order is free. Then thresholds that take the highest atoms."""
    variables = problem.variables
    if problem.arrival == "free":
        # A variable should come early if the values that would be taken from it are high.
        for t in dict.fromkeys(level * eighths / 8 for eighths in (8, 7, 6, 4, 0)):
            means = [x.excess(t) and x.excess(t) / (1 - x.cdf(t)) for x in variables]
            yield UnitPolicy("best", sorted(range(len(variables)), key=lambda j: -means[j]))
    for count in dict.fromkeys(_reaching(atoms, Rational(problem.units * e, 8)) + 1 for e in _EIGHTHS):
        least = {j: value for value, j, _ in atoms[:count]}
        tails = {j: variables[j].tail(t) for j, t in least.items()}
        bits = 1 + sum(tail.denominator.bit_length() for tail in tails.values()) // max(len(tails), 1)
        gains = {j: variables[j].excess(t) + t * tails[j] for j, t in least.items()}
        kept = set(nlargest(isqrt(_MOST_BITS // bits) + 1, gains, key=gains.__getitem__))
        yield UnitPolicy(least[j] if j in kept else None for j in range(len(variables)))
