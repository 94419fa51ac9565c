"""Bounds on the value of a policy of indices s, on the true laws.

As on finite laws, it is E[max(0, every min(X, s))], plus E[(X - s)+] - cost for each box that is opened.
With a cut at s, min(X, s) is linear on each cell, so the stand-ins of `cells` bound the first part.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from math import prod

from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite.problem import Instance, costs_of
from exactstoch.infinite.proof.cells import StandIn, gathered, spread
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import copy_key
from exactstoch.prophets.problem.maximum import prophet_value
from exactstoch.related.pandora_recall.problem import IndexPolicy


def indices_at_least(
    problem: Instance, policy: IndexPolicy, cuts: Mapping[int, Sequence[Rational]], bits: int
) -> Rational:
    best, _ = _capped_maximum(problem, policy, cuts, bits, gathered)
    return best + _surplus(problem, policy, bits).low


def indices_at_most(
    problem: Instance, policy: IndexPolicy, cuts: Mapping[int, Sequence[Rational]], bits: int
) -> Rational:
    best, slack = _capped_maximum(problem, policy, cuts, bits, partial(spread, capped=True))
    return best + slack + _surplus(problem, policy, bits).high


def capped(x: Distribution, index: Rational) -> Distribution:
    return Distribution((min(value, index), mass) for value, mass in x.atoms)


def _capped_maximum(
    problem: Instance,
    policy: IndexPolicy,
    cuts: Mapping[int, Sequence[Rational]],
    bits: int,
    stand_in: Callable[[Law, Sequence[Rational], int], StandIn],
) -> tuple[Rational, Rational]:
    """The first part on the stand-ins, and the sum of their slacks."""
    known: dict[Hashable, StandIn] = {}
    parts = []
    for j in policy.order:
        x, index = problem.variables[j], policy.indices[j]
        own = (*(cut for cut in cuts.get(j, ()) if cut < index), index)
        if (key := (copy_key(x), own)) not in known:
            part = StandIn(x, ONE) if isinstance(x, Distribution) else stand_in(x, own, bits)
            known[key] = part._replace(law=capped(part.law, index))
        parts.append(known[key])
    total = prod((part.total for part in parts), start=ONE)
    return total * prophet_value(part.law for part in parts), sum((part.slack for part in parts), ZERO)


def _surplus(problem: Instance, policy: IndexPolicy, bits: int) -> Enclosure:
    """The second part. A box is opened just when all before it are below its index.

    That probability only falls along the order, so once it may be 0, its last enclosure serves for the rest.
    """
    variables, order, costs, step = problem.variables, policy.order, costs_of(problem), Rational(1, 1 << bits)
    low = high = ZERO
    least = most = ONE
    for place, j in enumerate(order):
        index = policy.indices[j]
        if place and least:
            tied = index == policy.indices[order[place - 1]]
            least, most = (least, most) if tied else (ONE, ONE)
            for earlier in order[place - 1 if tied else 0 : place]:
                tail = tail_and_excess(variables[earlier], index, bits)[0]
                least, most = round_down(least * (1 - tail.high), step), round_up(most * (1 - tail.low), step)
        excess = tail_and_excess(variables[j], index, bits)[1]
        low += round_down(min(chance * (excess.low - costs[j]) for chance in (least, most)), step)
        high += round_up(max(chance * (excess.high - costs[j]) for chance in (least, most)), step)
    return Enclosure(low, high)
