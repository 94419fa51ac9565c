"""Bounds on the value of a solution on the true laws."""

from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any, TypeAlias, cast

from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.bracketing.problem import Instance, costs_of, with_variables
from exactstoch.bracketing.proof.arrivals import arrivals_value
from exactstoch.bracketing.proof.cells import StandIn, gathered, spread
from exactstoch.bracketing.proof.recall import indices_at_least, indices_at_most
from exactstoch.distribution import Distribution, Law
from exactstoch.errors import InfeasibleSolution
from exactstoch.laws.base import tail_and_excess
from exactstoch.pandora_recall.problem import IndexPolicy
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets_random.problem import ArrivalPolicy

Cuts: TypeAlias = Mapping[int, Sequence[Rational]]
Solution: TypeAlias = StoppingPolicy | Subset | AdaptivePolicy | IndexPolicy | ArrivalPolicy


def value_at_least(problem: Instance, solution: Solution, cuts: Cuts, bits: int) -> Rational:
    """Raises `InfeasibleSolution`. Any cuts give a true bound, and finer ones give a closer one."""
    if isinstance(solution, ArrivalPolicy):
        return arrivals_value(cast(Any, problem), solution, bits).low
    _require_feasible(problem, solution)
    if isinstance(solution, StoppingPolicy):
        return _stopping_value(problem, solution, bits).low
    if isinstance(solution, IndexPolicy):
        return indices_at_least(problem, solution, cuts, bits)
    value, stand_ins = _on_stand_ins(problem, solution, cuts, bits, gathered)
    # A path meets only some of the variables, so the product of all totals is the least that it needs.
    return value * prod((part.total for part in stand_ins), start=ONE)


def value_at_most(problem: Instance, solution: Solution, cuts: Cuts, bits: int) -> Rational:
    """The other side of `value_at_least`."""
    if isinstance(solution, ArrivalPolicy):
        return arrivals_value(cast(Any, problem), solution, bits).high
    _require_feasible(problem, solution)
    if isinstance(solution, StoppingPolicy):
        return _stopping_value(problem, solution, bits).high
    if isinstance(solution, IndexPolicy):
        return indices_at_most(problem, solution, cuts, bits)
    value, stand_ins = _on_stand_ins(problem, solution, cuts, bits, spread)
    slacks = [part.slack for part in stand_ins if getattr(problem, "r", 1)]
    return sum(slacks, value * prod((p.total for p in stand_ins), start=ONE))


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


def _require_feasible(problem: Instance, solution: Solution) -> None:
    """Every range counts as one that can be taken, so the solution is tried on laws that take them all."""
    variables, points = problem.variables, branch_points(solution)
    laws = {j for j, x in enumerate(variables) if not isinstance(x, Distribution)}
    for index, node in enumerate(solution.policy if isinstance(solution, AdaptivePolicy) else ()):
        if node.next and node.probe in laws:
            raise InfeasibleSolution(
                f"node {index} lists single values of variable {node.probe}, which has infinitely many; "
                "branch with 'ranges' in place of 'next'"
            )
    trial = {j: Distribution.from_samples({ZERO, *(t for t in points.get(j, ()) if t > 0)}) for j in laws}
    with_variables(problem, [trial.get(j, x) for j, x in enumerate(variables)]).value(solution)


def _on_stand_ins(
    problem: Instance,
    solution: Solution,
    cuts: Cuts,
    bits: int,
    stand_in: Callable[[Law, Sequence[Rational], int], StandIn],
) -> tuple[Rational, list[StandIn]]:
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
    return finite.value(solution), list(parts.values())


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
