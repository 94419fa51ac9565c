"""Choosing what stands in for the fallback where a law has infinitely many values. Any choice is sound."""

from typing import Any

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import log_size, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.core.terms import sign_of
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.laws.base import negated_tail_and_excess, tail_and_excess
from exactstoch.laws.identity import copy_key
from exactstoch.reflection.problem import Reflection, costs_of
from exactstoch.reflection.proof.on_laws import ReflectedValuation, View, bits_for

# A stand-in is never more than 2 to this power times the spread away, however heavy a tail is.
_FARTHEST = 2000
# The share of the spread that a cut-off of the best rule may be off by.
_CUTOFF_ERROR = Rational(1, 2**64)
# A figure that may be 0 is pressed no further than to epsilon times this share of the least spread.
NEAR_ZERO = Rational(1, 1000)


def layout(problem: Any) -> tuple[Rational, list[Rational]]:
    """About the worst gain from taking a variable unseen, and the positive *spreads* E[(X - E[X])+]."""
    sign, looks = sign_of(problem), zip(problem.variables, costs_of(problem), strict=True)
    gains, spreads = [], []
    for (_, cost), x in {(copy_key(x), cost): x for x, cost in looks}.items():
        for bits in (64, 1024):
            mean = tail_and_excess(x, ZERO, bits)[1].low - negated_tail_and_excess(x, ZERO, bits)[1].low
            if (apart := tail_and_excess(x, mean, bits)[1].low) * 2**bits > 2**16:
                break
        gains.append(sign * mean - cost)
        spreads += [apart] * (apart > 0)
    return min(gains), spreads or [ONE]


def within(problem: Any, tolerance: Rational) -> Reflection:
    """A reflection whose loss is at most the tolerance, unless a tail is too heavy for that."""
    if problem.fallback is not None:
        reflection: Reflection = problem._reflection
        return reflection
    (start, spreads), bits, power = layout(problem), bits_for(tolerance), 0
    while True:
        distance = max(spreads) * 2**power
        gain = round_down(start - distance, Rational(10) ** (magnitude(distance) - 1))
        reflection = Reflection(problem, sign_of(problem) * gain)
        if reflection.loss(bits) <= tolerance or power > _FARTHEST:
            return reflection
        power += 1 + power // 8


def for_cutoffs(problem: Any) -> Reflection:
    """One reflection for every step of a policy, so that its table is worked out once."""
    if problem.fallback is not None or problem._is_finite:
        reflection: Reflection = problem._reflection
        return reflection
    known: dict[str, Reflection] = vars(problem._reflection)
    if "_for_cutoffs" not in known:
        known["_for_cutoffs"] = within(problem, min(layout(problem)[1]) * _CUTOFF_ERROR)
    return known["_for_cutoffs"]


def view_for(problem: Any, solution: Any, run: Run) -> View:
    """One that encloses a feasible solution's value to within `run.epsilon` of it.

    A value of 0 cannot be, so the width is never pressed below epsilon times a small share of a spread.
    """
    from exactstoch.infinite.search.driver import fineness_for

    valuation, spreads = ReflectedValuation(problem), spreads_of(problem)
    width, least = max(spreads) / 16, run.epsilon * min(spreads) * NEAR_ZERO
    while True:
        reflection, instance, lowered = within(problem, width / 4).lowered(solution)
        reach = max(tail_and_excess(y, ZERO, bits_for(width))[1].high for y in instance.variables)
        share = min(width / (2 * problem._places * reach or ONE), Rational(1, 16))
        fineness: Fineness = fineness_for(instance, lowered, Run(epsilon=share, budget=run.budget))
        view = View(reflection, fineness._replace(bits=max(fineness.bits, bits_for(width))))
        low, high = valuation.at_least(solution, view), valuation.at_most(solution, view)
        wanted = run.epsilon * max(low, -high, ZERO)
        if high - low <= wanted or width <= least:
            return view
        width = Rational(2) ** log_size(min(wanted or width / 64, width / 4))
        width = max(width, least) if not wanted else width


def spreads_of(problem: Any) -> list[Rational]:
    """A law of the user's own that is never reflected may have no mean, and then its gains serve."""
    if problem.fallback is None or problem.sense == "min":
        return layout(problem)[1]
    return [max(tail_and_excess(y, ZERO, 256)[1].high for y in problem._reflection.plain.variables) or ONE]
