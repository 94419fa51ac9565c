"""The plain instance that stands for one with a sense or a fallback, and what a solution becomes on it.

Let s be 1 for `max` and -1 for `min`, F the fallback, and m the number of places. The plain instance has the
variables Y = s (X - F). A solution that is worth y there is worth m F + s y here.

With no fallback, any number may stand in for F. The plain optimum then bounds ours, since it only has more
to choose from. It overrates a feasible solution by at most `Reflection.loss`, which is 0 on finite laws once
F is bad enough. See docs/certificates/reflection.md.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax, PolicyNode
from exactstoch.adaptive.problem.on_laws import require_feasible_on_laws
from exactstoch.adaptive.problem.policy import after_a_constant, require_well_formed, successors
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.solutions import require_numbers
from exactstoch.core.terms import sign_of
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import InfeasibleSolution, InputError
from exactstoch.infinite.problem import with_zeros
from exactstoch.laws.base import negated_tail_and_excess, tail_and_excess
from exactstoch.laws.composed import Affine
from exactstoch.laws.identity import copy_key, is_own, name_of
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy, require_comparable
from exactstoch.related.pandora_recall.problem import IndexPolicy
from exactstoch.related.probemax_paired.problem import PairedVariable
from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy
from exactstoch.related.prophets_random.problem import ArrivalPolicy


class MayTakeNothing(InfeasibleSolution):
    """The solution's only fault is that it may leave a place empty, where there is no fallback."""


class Reflection:
    """An instance, seen from `origin`: its fallback, or a number that stands in for one."""

    def __init__(self, problem: Any, origin: Rational) -> None:
        self.problem, self.origin, self.sign = problem, origin, sign_of(problem)

    def inward(self, x: Rational) -> Rational:
        return self.sign * (x - self.origin)

    def outward(self, y: Rational) -> Rational:
        return self.origin + self.sign * y

    def total_inward(self, value: Rational) -> Rational:
        return self.sign * (value - int(self.problem._places) * self.origin)

    def total_outward(self, value: Rational) -> Rational:
        return int(self.problem._places) * self.origin + self.sign * value

    @cached_property
    def plain(self) -> Any:
        return replace(self.problem, variables=self._variables(), sense=None, fallback="default")

    def _variables(self) -> Iterable[Law | PairedVariable]:
        """Where the best values are kept, one that is worse than the fallback counts as the fallback."""
        for x in self.problem.variables:
            if isinstance(x, PairedVariable):
                yield PairedVariable((max(self.inward(value), ZERO) for value in x.values), name=x.name)
            elif isinstance(x, Distribution):
                ys = map(self.inward, x.values)
                kept = (max(y, ZERO) for y in ys) if self.problem._probes else ys
                yield Distribution(zip(kept, x.probabilities, strict=True), name=x.name)
            else:
                yield Affine(x, self.inward(ZERO), self.sign, name=name_of(x))

    def loss(self, bits: int) -> Rational:
        """The most by which the plain instance overrates a feasible solution.

        Wherever the stand-in fills a place, a variable that is not yet taken could fill it. That is
        worse by at most E[(cost - Y)+], with the cost of looking at it.
        """
        problem = self.problem
        if problem.fallback is not None:
            return ZERO
        short = negated_tail_and_excess if self.sign > 0 else tail_and_excess
        looks = {(copy_key(x), cost): x for x, cost in zip(problem.variables, costs_of(problem), strict=True)}
        losses = (short(x, -self.sign * self.outward(cost), bits)[1].high for (_, cost), x in looks.items())
        return int(problem._places) * max(losses, default=ZERO)

    def below(self, levels: Iterable[Rational], *, strictly: bool) -> "Reflection":
        """This reflection or, if need be, one whose origin is worse: as bad as every level, or worse."""
        least = min(map(self.inward, levels), default=None)
        if least is None or least > 0 or (least == 0 and not strictly):
            return self
        return Reflection(self.problem, self.outward(least - strictly))

    def lowered(self, solution: Any) -> "Lowered":
        """Raises `InfeasibleSolution`. A fault that a plain instance would have too may be left for that."""
        for kind, lower in _LOWERINGS.items():
            if isinstance(solution, kind):
                return lower(self, solution)
        raise InputError(f"a {type(solution).__name__} is not a solution")


class Lowered(NamedTuple):
    """A plain instance and a solution that does there what ours does here. `reflection` maps its value."""

    reflection: Reflection
    instance: Any
    solution: Any


def reflection_of(problem: Any) -> Reflection:
    """The one from the fallback. Without a fallback, the origin is so bad that finite laws lose nothing."""
    if problem.fallback is not None:
        return Reflection(problem, problem.fallback)
    sign, looks = sign_of(problem), zip(problem.variables, costs_of(problem), strict=True)
    gains = (
        sign * worst_value(x, sign) - cost
        for x, cost in looks
        if isinstance(x, Distribution | PairedVariable)
    )
    return Reflection(problem, sign * min(gains, default=ZERO))


def exact_value(problem: Any, solution: Any) -> Rational:
    """On finite laws."""
    reflection, instance, lowered = problem._reflection.lowered(solution)
    value: Rational = reflection.total_outward(instance.value(lowered))
    return value


def costs_of(problem: Any) -> Iterable[Rational]:
    return getattr(problem, "costs", (ZERO,) * len(problem.variables))


def worst_value(x: Distribution | PairedVariable, sign: int) -> Rational:
    if isinstance(x, PairedVariable):
        return (min if sign > 0 else max)(x.values)
    return x.values[0 if sign > 0 else -1]


def takes_all(x: Law, threshold: Rational | None, sign: int) -> bool:
    """Whether every value is shown to be at least as good as the threshold."""
    if threshold is None or isinstance(x, Distribution):
        return threshold is not None and sign * worst_value(x, sign) >= sign * threshold  # type: ignore[arg-type]
    return _chance(x, threshold, sign).low == 1


def _chance(x: Law, threshold: Rational, sign: int) -> Enclosure:
    """That of a value at least as good as the threshold."""
    return (tail_and_excess if sign > 0 else negated_tail_and_excess)(x, sign * threshold, 64)[0]


def _thresholds(reflection: Reflection, thresholds: Iterable[Any]) -> list[Any]:
    """An infinite threshold, which Python allows on finite laws, only changes its sign."""
    return [
        t if t is None else reflection.inward(t) if isinstance(t, Rational) else reflection.sign * t
        for t in thresholds
    ]


def _require_a_sure_take(reflection: Reflection, looks: Iterable[tuple[int, Any]], advice: str) -> None:
    variables = reflection.problem.variables
    steps = [(variables[j], t) for j, t in looks if t is not None]
    if not any(takes_all(x, t, reflection.sign) for x, t in steps):
        if any(is_own(x) for x, _ in steps):
            raise InputError(f"a law of your own cannot show that a threshold takes every value; {advice}")
        raise MayTakeNothing(f"there is no fallback, but the policy may take nothing; {advice}")


def _stopping(reflection: Reflection, policy: StoppingPolicy) -> Lowered:
    """With no fallback, the last threshold may be left out. That variable is taken whatever its value."""
    problem, order, given = reflection.problem, policy.order, policy.thresholds
    if problem.fallback is None and not order:
        raise MayTakeNothing("there is no fallback, but the order is empty")
    if given is None:
        return Lowered(reflection, reflection.plain, policy)
    require_comparable(given)
    if not problem._is_finite:
        require_numbers(given, "thresholds", or_none=True)
    thresholds = _thresholds(reflection, given)
    if problem.fallback is None and len(given) == len(order) - 1:
        thresholds.append(ZERO)
    elif problem.fallback is None and len(given) == len(order):
        with_zeros(reflection.plain).value(StoppingPolicy(order, [None] * len(order)))
        advice = "leave out the last threshold to take the last variable whatever its value"
        _require_a_sure_take(reflection, zip(order, given, strict=True), advice)
    return Lowered(reflection, reflection.plain, StoppingPolicy(order, thresholds))


def _arrivals(reflection: Reflection, policy: ArrivalPolicy) -> Lowered:
    given = reflection.problem._thresholds(policy)
    if given is None:
        return Lowered(reflection, reflection.plain, policy)
    if reflection.problem.fallback is None:
        _require_a_sure_take(
            reflection, enumerate(given), 'let one threshold take every value, or say "best"'
        )
    return Lowered(reflection, reflection.plain, ArrivalPolicy(_thresholds(reflection, given)))


def _units(reflection: Reflection, policy: UnitPolicy) -> Lowered:
    rows = reflection.problem._rows(policy)
    if rows is None:
        return Lowered(reflection, reflection.plain, policy)
    if reflection.problem.fallback is None and not _uses_every_unit(reflection, rows, policy.order):
        raise MayTakeNothing('there is no fallback, but the policy may leave a unit over; "best" never does')
    lowered = UnitPolicy((_thresholds(reflection, row) for row in rows), policy.order)
    return Lowered(reflection, reflection.plain, lowered)


def _uses_every_unit(reflection: Reflection, rows: Any, order: Iterable[int] | None) -> bool:
    """All that counts is whether a threshold takes every value, some or none, so fair coins stand in.

    Adding 1 to their values adds the expected number of units that are used.
    """
    problem, sign = reflection.problem, reflection.sign

    def level(x: Law, t: Rational | None) -> int:
        return 0 if takes_all(x, t, sign) else 2 if t is None or not _chance(x, t, sign).high else 1

    levels = [
        [level(x, t) for t in row[: problem.units or 1]]
        for x, row in zip(problem.variables, rows, strict=True)
    ]
    if sum(not any(row) for row in levels) >= problem.units:
        return True

    def worth(shift: int) -> Rational:
        coins = [Distribution({shift: "1/2", shift + 1: "1/2"})] * len(levels)
        policy = UnitPolicy(([t + shift for t in row] for row in levels), order)
        return MultiUnitProphets(coins, problem.units, problem.arrival).value(policy)

    return bool(worth(1) - worth(0) == problem.units)


def _indices(reflection: Reflection, policy: IndexPolicy) -> Lowered:
    """A stand-in that is worse than every index never ends the search."""
    require_numbers(policy.indices, "indices")
    if reflection.problem.fallback is None:
        reflection = reflection.below(policy.indices, strictly=True)
    return Lowered(reflection, reflection.plain, IndexPolicy(map(reflection.inward, policy.indices)))


def _subset(reflection: Reflection, solution: Subset) -> Lowered:
    size, places = len(solution.subset), reflection.problem._places
    if reflection.problem.fallback is None and size < places:
        raise MayTakeNothing(
            f"there is no fallback, and {counted(places, 'value')} must be taken, but the subset has {size}"
        )
    return Lowered(reflection, reflection.plain, solution)


def _adaptive(reflection: Reflection, solution: AdaptivePolicy) -> Lowered:
    """A policy may tell apart values that are worse than the fallback, which `plain` would merge.

    So the origin is moved below them all, and the fallback is a constant that is probed first.
    """
    problem, nodes, sign = reflection.problem, solution.policy, reflection.sign
    if problem.fallback is None and not nodes:
        raise MayTakeNothing("there is no fallback, but the policy probes nothing")
    require_well_formed(nodes, len(problem.variables))
    laws = [problem.variables[node.probe] for node in nodes]
    listed = [worst_value(x, sign) for x in laws if isinstance(x, Distribution)]
    breaks = [
        t for x, n in zip(laws, nodes, strict=True) if not isinstance(x, Distribution) for t in _breaks(n)
    ]
    deep = reflection.below(listed, strictly=False).below(breaks, strictly=True)
    variables = [
        _OpenBelow(y.of, y.shift, y.factor) if sign < 0 and isinstance(y, Affine) else y
        for y in deep.plain.variables
    ]
    policy = AdaptivePolicy(_node(deep, x, node) for x, node in zip(laws, nodes, strict=True))
    require_feasible_on_laws(variables, problem.k, policy)
    if problem.fallback in (None, deep.origin):
        return Lowered(deep, AdaptiveProbeMax(variables, problem.k), policy)
    variables, policy = after_a_constant(variables, policy, deep.inward(problem.fallback), 0)
    return Lowered(deep, AdaptiveProbeMax(variables, problem.k + 1), policy)


def _breaks(node: PolicyNode) -> list[Rational]:
    """The keys at which one range gives way to the next. A least key of 0 or less has nothing below it."""
    keys = sorted(node.ranges)
    return keys[1:] if keys and keys[0] <= 0 else keys


def _node(reflection: Reflection, x: Law, node: PolicyNode) -> PolicyNode:
    if isinstance(x, Distribution):
        steps = zip(map(reflection.inward, x.values), successors(node, x.values, signed=True), strict=True)
        return PolicyNode(node.probe, {y: to for y, to in steps if to is not None})
    breaks = _breaks(node)
    lowest = None if len(breaks) == len(node.ranges) else node.ranges[min(node.ranges)]
    targets = [lowest, *map(node.ranges.__getitem__, breaks)][:: reflection.sign]
    starts = [ZERO, *sorted(map(reflection.inward, breaks))]
    return PolicyNode(node.probe, node.next, dict(zip(starts, targets, strict=True)))


class _OpenBelow(Affine):
    """A reflected law, valued on cells that hold their upper ends, as a reflected range does.

    Its tail is P(Y > t). Its excess is a little wider than need be, which keeps the lower bound on the
    mean of a cell short of the cell's end.
    """

    def _tail_and_excess(self, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
        reached, excess = (
            tail_and_excess(self.of, self.shift - t, bits)[0],
            super()._tail_and_excess(t, bits)[1],
        )
        wider = Enclosure(excess.low, excess.high + Rational(1, 1 << bits))
        return Enclosure(1 - reached.high, 1 - reached.low), wider


_LOWERINGS: dict[type, Callable[[Reflection, Any], Lowered]] = {
    StoppingPolicy: _stopping,
    ArrivalPolicy: _arrivals,
    UnitPolicy: _units,
    IndexPolicy: _indices,
    Subset: _subset,
    AdaptivePolicy: _adaptive,
}
