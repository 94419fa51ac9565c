"""The table over sets where it is within reach, exact or rounded, and otherwise an interval.

The interval takes fixed thresholds at one common level, under the lesser of the prophet's value and a bound
for free order.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from heapq import nlargest
from itertools import accumulate
from math import isqrt
from typing import TypeAlias

from exactstoch.arithmetic.grid import round_down, shortened
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.errors import LimitReached
from exactstoch.prophets.comparison import affordable_prophet, widened
from exactstoch.prophets.proof.orders import OrderProof, Prophet, Recursion
from exactstoch.prophets.search import search as search_free_order
from exactstoch.prophets.trivial import trivial_level
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets
from exactstoch.related.prophets_random.problem.table import OUT_OF_REACH

Known: TypeAlias = Bracket[ArrivalPolicy, OrderProof]

# A table of this size is quicker than the interval that would stand in for it at a limit.
_SMALL_TABLE_BYTES = 2**22
# The best order is usually some percent above a random one, so a closer bound on it would gain little.
_FREE_ORDER_EPSILON = Rational(1, 200)
# The exact value of m thresholds takes a polynomial with m coefficients, each as long as all m tails.
_MOST_POLYNOMIAL_BITS = 2**28
_BYTES_FOR_A_STATE = 64
# A first solution takes from no more variables than this, and sorts no more values.
_FIRST_VARIABLES, _FIRST_ATOMS = 100, 20_000


def search(problem: RandomOrderProphets, run: Run) -> Known:
    table = problem._table
    if table.within_reach and not table.is_exact:
        return _rounded(problem, run)
    known = None if table.size_bytes <= _SMALL_TABLE_BYTES else interval(problem, run)
    if known and (run.satisfied(known.value, known.bound) or not table.within_reach):
        return known
    try:
        if known:
            run.offer(problem, lambda: known)
        run.budget.reserve(table.size_bytes)
        run.budget.report("working out the best rule")
        value = table.exact(-1, run.budget.check)
    except LimitReached:
        return replace(known or interval(problem, run), details=Details(stopped=run.budget.limit))
    return Bracket(ArrivalPolicy("best"), value, value, OrderProof(Recursion()))


def _rounded(problem: RandomOrderProphets, run: Run) -> Known:
    try:
        run.budget.reserve(problem._table.count * _BYTES_FOR_A_STATE)
        run.budget.report("working out the best rule")
        known = problem._table.enclosed(poll=run.budget.check).of(-1)
    except LimitReached:
        return replace(start(problem), details=Details(stopped=run.budget.limit))
    value, bound = widened(known, known.high - known.low)
    stopped = None if run.satisfied(value, bound) else "limit on the size of exact values; give an epsilon"
    return Bracket(ArrivalPolicy("best"), value, bound, OrderProof(Recursion()), Details(stopped=stopped))


def interval(problem: RandomOrderProphets, run: Run) -> Known:
    """Fixed thresholds, under the bound on the best order or the prophet's value, whichever is less."""
    policy = fixed_thresholds(problem)
    value = problem.value(policy)
    with run.budget.without_figures():
        free = search_free_order(problem.free_order, replace(run, epsilon=_FREE_ORDER_EPSILON, decisive=None))
    bound, proof = free.bound, OrderProof(free.proof.argument)
    if (prophet := affordable_prophet(problem.free_order, run.budget)) is not None and prophet < bound:
        bound, proof = prophet, OrderProof(Prophet())
    stopped = None if run.satisfied(value, bound) else run.budget.limit or OUT_OF_REACH
    return Bracket(policy, value, bound, proof, Details(stopped=stopped))


def fixed_thresholds(problem: RandomOrderProphets) -> ArrivalPolicy:
    return ArrivalPolicy(_few_enough(problem.variables, _common_level(problem.variables)))


def start(problem: RandomOrderProphets) -> Known:
    """Fixed thresholds for the variables of greatest mean, under a bound that needs no search."""
    variables = problem.variables
    best = nlargest(_FIRST_VARIABLES, range(len(variables)), key=lambda j: variables[j].excess(ZERO))
    chosen = best[: max(bisect_right([*accumulate(len(variables[j].values) for j in best)], _FIRST_ATOMS), 1)]
    few = RandomOrderProphets(variables[j] for j in chosen)
    thresholds = dict(zip(chosen, few._thresholds(fixed_thresholds(few)) or (), strict=True))
    policy = ArrivalPolicy(map(thresholds.get, range(len(variables))))
    bound, level = trivial_level(problem.free_order)
    return Bracket(policy, problem.value(policy), bound, OrderProof(level))


def _common_level(variables: Sequence[Distribution]) -> list[Rational | None]:
    """Thresholds that take the highest values of all, as many as seems best.

    The estimate is the probability of taking something, times the mean of the values that are taken.
    """
    atoms = sorted(((v, j, p) for j, x in enumerate(variables) for v, p in x.atoms if v > 0), reverse=True)
    tails = [ZERO] * len(variables)
    gain = mass = stop = best = ZERO
    kept = 0
    for count, (value, j, p) in enumerate(atoms, 1):
        if 2 * value < best:
            break
        sums = gain + value * p, mass + p, stop + (1 - stop) * p / (1 - tails[j])
        gain, mass, stop = (shortened(total, round_down) for total in sums)
        tails[j] += p
        if (estimate := stop * gain / mass) > best:
            best, kept = estimate, count
    if not kept:
        return [None] * len(variables)
    # The level itself suits values that are not listed. Only a variable that must pass on a tie needs more.
    level, least = atoms[kept - 1][0], {j: value for value, j, _ in atoms[:kept]}
    tied = {j for value, j, _ in atoms[kept:] if value == level}
    return [least.get(j) if j in tied else level for j in range(len(variables))]


def _few_enough(
    variables: Sequence[Distribution], thresholds: list[Rational | None]
) -> list[Rational | None]:
    """Pass over the variables that gain least, if the exact value would otherwise be too dear."""
    taken = {j: t for j, t in enumerate(thresholds) if t is not None and variables[j].tail(t)}
    tails = {j: variables[j].tail(t) for j, t in taken.items()}
    bits = 1 + sum(tail.denominator.bit_length() for tail in tails.values()) // max(len(tails), 1)
    most = max(isqrt(_MOST_POLYNOMIAL_BITS // bits), 1)
    kept = set(nlargest(most, taken, key=lambda j: variables[j].excess(taken[j]) + taken[j] * tails[j]))
    return [None if j in taken and j not in kept else t for j, t in enumerate(thresholds)]
