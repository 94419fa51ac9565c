"""A fair solution and a bound with no search: one enclosure for each law, and a few more for the best."""

from collections.abc import Sequence
from heapq import nlargest
from typing import Any

from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.rules import MOST_BITS, BracketProof, gains_at, level_bound
from exactstoch.infinite.proof.valuation import Valuation
from exactstoch.infinite.search.chords import greatest_mean
from exactstoch.infinite.search.strategy import Found, Strategy, Survey, rounded_down, rounded_up
from exactstoch.laws.base import tail_and_excess

_MOST_CHOSEN = 200
_MOST_SAMPLED = 32
_BISECTIONS = 12
# A solution's cells are cut at these multiples of the level.
_CUTS = [Rational(eighths, 8) for eighths in (2, 4, 6, 7, 8, 9, 10, 12, 16, 24)]


def start(strategy: Strategy[Instance, Any]) -> Found:
    """The bound at one level, which is least about where as many values reach it as are kept.

    The solution looks only at the variables that gain most above that level.
    """
    valuation, variables = strategy.valuation, strategy.problem.variables
    everyone, looks = range(len(variables)), min(valuation.looks, len(variables))
    size = greatest_mean([variables[j] for j in _sample(everyone)])
    bits = min(max(log_size(len(variables) / size) + 32, 0) // 64 * 64 + 64, MOST_BITS)

    def level_for(among: Sequence[int], share: Rational) -> Rational:
        return _level(valuation, _sample(among), share, size, bits)

    level = level_for(everyone, Rational(valuation.kept, max(looks, 1)))
    gains = gains_at(valuation, level, bits)
    chosen = nlargest(min(looks, _MOST_CHOSEN), everyone, key=gains.__getitem__)
    bound = level_bound(valuation, level, gains)
    error = (bound or size) / 2**20
    solution = strategy.start(Survey(chosen, error, bits, level_for))
    cuts = tuple((level or size) * multiple for multiple in _CUTS)
    proof: BracketProof[Any] = BracketProof(
        bits, (), None, None, dict.fromkeys(valuation.branch_points(solution), cuts), level=level
    )
    value = rounded_down(valuation.at_least(solution, proof.fineness), error)
    return Found(solution, value, rounded_up(bound, error), proof)


def _sample(among: Sequence[int]) -> Sequence[int]:
    return among[:: len(among) // _MOST_SAMPLED + 1]


def _level(
    valuation: Valuation[Instance, Any], among: Sequence[int], share: Rational, size: Rational, bits: int
) -> Rational:
    """About the level that this share of the variables reach. One that is not worth its cost never does."""
    variables, costs = valuation.problem.variables, valuation.costs

    def reached(t: Rational) -> bool:
        ends = [(tail_and_excess(variables[j], t, bits), costs[j]) for j in among]
        return sum(tail.low for (tail, excess), cost in ends if excess.low > cost) > share * len(among)

    if not share or not reached(ZERO):
        return ZERO
    low, high = ZERO, Rational(2) ** log_size(size)
    while reached(high):
        low, high = high, 2 * high
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if reached(middle) else (low, middle)
    return low
