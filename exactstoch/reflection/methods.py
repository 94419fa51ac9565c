"""The instances' public methods under a sense and a fallback. Each has the name of the method it answers for.

Where something must be taken and nothing is left to wait for, a cut-off is the infinity that takes any value.
"""

from collections.abc import Iterable
from itertools import repeat
from math import inf
from operator import index
from typing import Any, SupportsIndex, cast

from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.adaptive.problem.on_laws import follow_ranges
from exactstoch.adaptive.problem.stepping import next_probe as next_plain_probe
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.variables import USE_SOLVE, USE_VALUE_BOUNDS
from exactstoch.distribution import Distribution
from exactstoch.interop.containers import is_sequence, numbers_in_order
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy, waiting_values
from exactstoch.reflection.problem import Reflection, costs_of, exact_value, takes_all
from exactstoch.reflection.raising import raised
from exactstoch.reflection.stand_ins import for_cutoffs


def value(problem: Any, solution: Any) -> Rational:
    problem._finite("value", USE_VALUE_BOUNDS)
    return exact_value(problem, solution)


def prophet_value(problem: Any) -> Rational:
    reflection: Reflection = problem._reflection
    return reflection.total_outward(reflection.plain.prophet_value)


def best_policy(problem: Any, order: Iterable[SupportsIndex]) -> StoppingPolicy:
    problem._finite("best_policy", USE_SOLVE)
    reflection, plain, policy = problem._reflection.lowered(StoppingPolicy(order))
    return cast(StoppingPolicy, raised(reflection, plain.best_policy(policy.order)))


def cutoffs(problem: Any, policy: StoppingPolicy) -> tuple[Rational, ...]:
    problem._finite("cutoffs", USE_SOLVE)
    return waiting(problem, policy, exact=True)


def waiting(problem: Any, policy: StoppingPolicy, *, exact: bool) -> tuple[Rational, ...]:
    """What waiting is worth at each step. With no fallback, there is none from the last sure take on."""
    reflection, plain, lowered = problem._reflection.lowered(policy)
    worths = [*map(reflection.outward, waiting_values(plain.variables, [*costs_of(plain)], lowered, exact))]
    if problem.fallback is None:
        steps = zip(lowered.order, lowered.thresholds or repeat(ZERO), strict=False)
        last = max(step for step, (j, t) in enumerate(steps) if takes_all(plain.variables[j], t, 1))
        worths[last:] = [_anything(reflection)] * (len(worths) - last)
    return tuple(worths)


def cutoff(
    problem: Any, policy: Any, arrived: Iterable[SupportsIndex], taken: SupportsIndex | None = None
) -> Rational | None:
    """`taken` is given only where there are several units."""
    reflection, plain, lowered = for_cutoffs(problem).lowered(policy)
    so_far = [*arrived] if is_sequence(arrived) else arrived
    if (found := plain.cutoff(lowered, so_far, *([taken] if hasattr(plain, "units") else []))) is None:
        return None
    to_fill = problem._places - index(taken or 0)
    forced = lowered.thresholds == "best" and len(problem.variables) - len([*so_far]) < to_fill
    return _anything(reflection) if forced and problem.fallback is None else reflection.outward(found)


def next_variable(
    problem: Any, policy: Any, arrived: Iterable[SupportsIndex], taken: SupportsIndex
) -> int | None:
    _, plain, lowered = for_cutoffs(problem).lowered(policy)
    return cast(int | None, plain.next_variable(lowered, arrived, taken))


def indices(problem: Any) -> tuple[Rational, ...]:
    reflection: Reflection = problem._reflection
    return tuple(map(reflection.outward, reflection.plain.indices))


def index_bounds(problem: Any, bits: int = 64) -> tuple[Enclosure | None, ...]:
    """An index does not depend on the fallback, so nothing is shifted, and the width keeps its meaning."""
    mirror = Reflection(problem, ZERO)
    found = mirror.plain.index_bounds(bits)
    return tuple(ends and Enclosure(*sorted(map(mirror.outward, ends))) for ends in found)


def capped(problem: Any) -> Prophets:
    problem._finite("capped", "use index_bounds")
    worse = max if problem.sense == "min" else min
    variables = (
        Distribution(((worse(value, index), mass) for value, mass in x.atoms), name=x.name)
        for x, index in zip(problem.variables, problem.indices, strict=True)
    )
    return Prophets(variables, **problem._terms)


def next_probe(problem: Any, policy: AdaptivePolicy, seen: Iterable[Number | float] = ()) -> int | None:
    """A policy that starts with the fallback as a constant is first shown that constant."""
    reflection, instance, lowered = problem._reflection.lowered(policy)
    if not problem._is_finite:
        return follow_ranges(problem.variables, policy._under(problem), seen)
    first = [instance.variables[-1].values[0]] * (instance.k - problem.k)
    return next_plain_probe(
        instance.variables, instance.k, lowered, map(reflection.inward, numbers_in_order(seen)), first
    )


def _anything(reflection: Reflection) -> Rational:
    """An infinite level has no exact form, but it compares rightly with every value."""
    return cast(Rational, -reflection.sign * inf)
