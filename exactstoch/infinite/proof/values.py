"""Bounds on the value of a solution on the true laws."""

from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any, TypeAlias, cast

from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.adaptive.problem.on_laws import require_feasible_on_laws
from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.solutions import require_numbers
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite.problem import Instance, costs_of, with_variables, with_zeros
from exactstoch.infinite.proof.arrivals import arrivals_value
from exactstoch.infinite.proof.cells import StandIn, gathered, spread
from exactstoch.infinite.proof.recall import indices_at_least, indices_at_most
from exactstoch.laws.base import tail_and_excess
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.related.pandora_recall.problem import IndexPolicy
from exactstoch.related.prophets_random.problem import ArrivalPolicy

Cuts: TypeAlias = Mapping[int, Sequence[Rational]]
Solution: TypeAlias = StoppingPolicy | Subset | AdaptivePolicy | IndexPolicy | ArrivalPolicy


def value_at_least(problem: Instance, solution: Solution, cuts: Cuts, bits: int) -> Rational:
    """Raises as `require_feasible` does. Any cuts give a true bound, and finer ones give a closer one."""
    return _value_bound(problem, solution, cuts, bits, upper=False)


def value_at_most(problem: Instance, solution: Solution, cuts: Cuts, bits: int) -> Rational:
    """The other side of `value_at_least`."""
    return _value_bound(problem, solution, cuts, bits, upper=True)


def require_feasible(problem: Any, solution: Solution) -> None:
    """Raise `InfeasibleSolution`, or `InputError` if a level in the solution is not a finite number."""
    if isinstance(solution, AdaptivePolicy):
        require_feasible_on_laws(problem.variables, problem.k, solution)
    elif isinstance(solution, ArrivalPolicy):
        problem._thresholds(solution)
    else:
        if isinstance(solution, StoppingPolicy) and solution.thresholds is not None:
            require_numbers(solution.thresholds, "thresholds", or_none=True)
        # The rules for these solutions do not depend on the laws.
        with_zeros(problem).value(solution)


def branch_points(solution: Solution) -> dict[int, set[Rational]]:
    """For each variable that a solution probes, the values at which it branches."""
    if isinstance(solution, Subset):
        return {j: set() for j in solution.subset}
    if isinstance(solution, IndexPolicy):
        return {j: {solution.indices[j]} for j in solution.order}
    points: dict[int, set[Rational]] = {}
    for node in solution.policy if isinstance(solution, AdaptivePolicy) else ():
        points.setdefault(node.probe, set()).update(node.ranges)
    return points


def _value_bound(problem: Instance, solution: Solution, cuts: Cuts, bits: int, *, upper: bool) -> Rational:
    require_feasible(problem, solution)
    if isinstance(solution, Subset | AdaptivePolicy):
        return _on_stand_ins(problem, solution, cuts, bits, spread if upper else gathered)
    if isinstance(solution, IndexPolicy):
        return (indices_at_most if upper else indices_at_least)(problem, solution, cuts, bits)
    if isinstance(solution, StoppingPolicy):
        low, high = _stopping_value(problem, solution, bits)
    else:
        low, high = arrivals_value(cast(Any, problem), solution, bits)
    return high if upper else low


def _on_stand_ins(
    problem: Instance,
    solution: Solution,
    cuts: Cuts,
    bits: int,
    stand_in: Callable[[Law, Sequence[Rational], int], StandIn],
) -> Rational:
    """The value on the stand-ins, times all their totals, plus their slacks if any value is kept.

    A path needs only the totals of the variables on it. The others loosen the bound and keep it true,
    since every total is at most 1 for `gathered` and at least 1 for `spread`.
    """
    variables, unused = problem.variables, Distribution({0: 1})
    parts = {
        j: stand_in(variables[j], [*points, *cuts.get(j, ())], bits)
        for j, points in branch_points(solution).items()
        if not isinstance(variables[j], Distribution)
    }
    finite: Any = with_variables(
        problem,
        [
            parts[j].law if j in parts else x if isinstance(x, Distribution) else unused
            for j, x in enumerate(variables)
        ],
    )
    value: Rational = finite.value(solution) * prod((part.total for part in parts.values()), start=ONE)
    return sum((part.slack for part in parts.values() if getattr(problem, "r", 1)), value)


def _stopping_value(problem: Instance, policy: StoppingPolicy, bits: int) -> Enclosure:
    """Backward from the end. With w to come, a look with threshold t is worth

        w + E[(X - t)+] + (t - w) P(X >= t) - cost,

    which rises with w. With no thresholds, t = w is best, and stopping earns 0.
    """
    step, costs, low, high = Rational(1, 1 << bits), costs_of(problem), ZERO, ZERO
    for position, j in reversed(list(enumerate(policy.order))):
        x = problem.variables[j]
        if policy.thresholds is None:
            low = max(_look(x, low, low, bits).low - costs[j], ZERO)
            high = max(_look(x, high, high, bits).high - costs[j], ZERO)
        elif (t := policy.thresholds[position]) is None:
            low, high = low - costs[j], high - costs[j]
        else:
            low, high = _look(x, t, low, bits).low - costs[j], _look(x, t, high, bits).high - costs[j]
        low, high = round_down(low, step), round_up(high, step)
    return Enclosure(low, high)


def _look(x: Law, t: Rational, later: Rational, bits: int) -> Enclosure:
    tail, excess = tail_and_excess(x, t, bits)
    least, most = sorted([(t - later) * tail.low, (t - later) * tail.high])
    return Enclosure(later + excess.low + least, later + excess.high + most)
