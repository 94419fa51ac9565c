"""`--guesses relaxation`: the guess is read off the relaxation by prices, and no search runs.

The relaxed policy's variables are laid out in time, and cut into groups. Each group is one configuration.
It has a block for each number of groups that may still be probed, so a policy can pass over a group and
save its probes for a later one.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import nlargest
from typing import TypeAlias

from exactstoch.adaptive.paper import (
    Configuration,
    Discretised,
    Guess,
    Parameters,
    Quota,
    estimates_for,
    santa_instance,
)
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.proof.rules import AdaptiveProof
from exactstoch.adaptive.relaxation.bounds import Bounds, Usage
from exactstoch.adaptive.relaxation.levels import grid_points
from exactstoch.adaptive.scheme.guesses import with_best_branches
from exactstoch.adaptive.scheme.trace import outputs_for
from exactstoch.arithmetic.grid import ceil_quotient, round_down, round_up
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.guessing.best import Output
from exactstoch.guessing.refining import PointSource
from exactstoch.pandora.problem import weitzman_index
from exactstoch.probemax.paper import short_estimate
from exactstoch.santa.paper import Fractional
from exactstoch.santa.scheme.from_point import from_relaxation

# A variable's weight in a group, of `WHOLE`.
Group: TypeAlias = Mapping[int, int]

WHOLE = 1 << 20
_CDF_STEP = Rational(1, 1 << 96)
_FIRST_LEVELS = 16
_STAGES = 5
# A stage whose Santa Claus instance would hold more loads than this is left out.
_MOST_LOADS = 10_000_000


class AdaptiveSource(PointSource[AdaptivePolicy, AdaptiveProof]):
    """Each stage halves delta, the violation and the blocks' size, and doubles the levels of the support.

    All its guesses follow one order of the variables, and the best policy may not.
    """

    may_give_out = True

    def __init__(self, problem: AdaptiveProbeMax, parameters: Parameters, run: Run) -> None:
        self._problem, self._parameters = problem, parameters
        self._k = min(problem.k, len(problem.variables))
        self._bounds = Bounds(problem, run.budget)
        self._steps = self._bounds.lower()
        self._usages: list[Usage] = []
        self._fresh = False

    def bound(self) -> Rational:
        return self._bounds.bound

    def proof(self) -> AdaptiveProof:
        return AdaptiveProof(self._bounds.argument)

    def advance(self, value: Rational, run: Run) -> bool:
        run.budget.check()
        run.budget.report("tuning prices", value, self.bound())
        for usage in self._steps if self.bound() else ():
            self._fresh = usage is not None
            self._usages += [] if usage is None else [usage]
            return True
        return False

    def stages(self) -> Iterable[int]:
        """The first prices are rough, and get only the two quick stages."""
        return range(0 if not self._fresh else 2 if len(self._usages) == 1 else _STAGES)

    def outputs(self, stage: int, delta: Rational, run: Run) -> Iterator[Output[AdaptivePolicy] | None]:
        problem, k, usage = self._problem, self._k, self._usages[-1]
        size = ceil_quotient(k, 2**stage)
        weights = self._weights(usage, min(k + stage * k // 2, len(problem.variables)), whole=size == 1 < k)
        levels = min(_FIRST_LEVELS << stage, len(self._bounds.values))
        if stage and len(problem.variables) * levels * sum(weights.values()) > _MOST_LOADS * size * WHOLE:
            return
        instance = self._discretised(weights, levels, run)
        violation = run.parameters.get("violation", run.epsilon / 2 ** (stage + 1))
        for order in self._orders(usage, weights) if size < k else [sorted(weights)]:
            guess, point = read_groups(instance, cut(weights, order, k, size), size, run.budget)
            program = santa_instance(instance, guess, run.budget)
            draws = from_relaxation(program, violation, delta, run, point=point, branches=2, draws=2)
            yield from outputs_for(instance, guess, draws, run)

    def _weights(self, usage: Usage, total: int, *, whole: bool) -> dict[int, int]:
        """The most used variables. Blocks of one variable have no small job, so they get whole weights."""
        variables = self._problem.variables

        def rank(j: int) -> tuple[int, Rational]:
            return usage.chances[j], variables[j].excess(self.bound())

        used = nlargest(total if whole else 20 * total, range(len(variables)), key=rank)
        return weights_of({j: usage.chances[j] + 1 for j in used}, total)

    def _orders(self, usage: Usage, weights: Mapping[int, int]) -> list[list[int]]:
        """By the mean step of a variable's probes, and by its Weitzman index at the common price."""
        variables, price = self._problem.variables, self._bounds.price
        by_index = sorted(weights, key=lambda j: -weitzman_index(variables[j].atoms, price))
        by_step = sorted(by_index, key=usage.steps.__getitem__)
        return [by_step] if by_step == by_index else [by_step, by_index]

    def _discretised(self, weights: Mapping[int, int], levels: int, run: Run) -> Discretised:
        """The paper's support, thinned to the points near which the largest value most often lies."""
        problem, eps, values = self._problem, self._parameters.eps, self._bounds.values
        estimate = max(short_estimate(self.bound() / 2), self._bounds.largest_mean)
        points = grid_points(problem, values, nlargest(self._k, weights, key=weights.__getitem__), levels)
        support = {round_down(min(values[point], estimate / eps), eps * estimate) for point in points}
        return Discretised.of(problem, self._parameters, estimate, tuple(sorted(support)), run.budget)


def weights_of(chances: Mapping[int, int], total: int) -> dict[int, int]:
    """Weights that add up to `total` wholes, in proportion to the chances but at most whole."""
    weights, left, rest = {}, total * WHOLE, sum(chances.values())
    for j in sorted(chances, key=lambda j: -chances[j]):
        weights[j] = min(left * chances[j] // rest, WHOLE)
        left, rest = left - weights[j], rest - chances[j]
    return {j: weight for j, weight in weights.items() if weight}


def cut(weights: Mapping[int, int], order: Sequence[int], k: int, size: int) -> Sequence[Group]:
    """Groups of `size` wholes along the order. The first is smaller, so that k is some number of groups."""
    groups: list[dict[int, int]] = [{}]
    room = ((k - 1) % size + 1) * WHOLE
    for j in order:
        left = weights[j]
        while left:
            if not room:
                groups.append({})
                room = size * WHOLE
            groups[-1][j] = taken = min(left, room)
            left, room = left - taken, room - taken
    return groups


def read_groups(
    instance: Discretised, groups: Sequence[Group], size: int, budget: Budget
) -> tuple[Guess, Fractional]:
    """The guess for these groups, and their weights as a fractional point of its Santa Claus instance."""
    depth = ceil_quotient(instance.k, size)
    # A block is a group and its place on the path. The first group is always probed.
    blocks = [(0, 0), *((g, place) for g in range(1, len(groups)) for place in range(1, min(g + 1, depth)))]
    children = [
        [b for b, (later, at) in enumerate(blocks) if later > g and at == place + 1] for g, place in blocks
    ]
    step, quotas = instance.parameters.cdf_step(instance.k, len(groups)), dict[Configuration, Quota]()
    for g, group in enumerate(groups):
        budget.check()
        if configuration := tuple(b for b, (owner, _) in enumerate(blocks) if owner == g):
            count = ceil_quotient(sum(group.values()), WHOLE)
            quotas[configuration] = Quota(count, estimates_for(_cdf(instance, group), 0, step))
    guess, origins = with_best_branches(instance, children, quotas, budget)
    point = {
        (i, j): Rational(weight, WHOLE) for i, (g,) in enumerate(origins) for j, weight in groups[g].items()
    }
    return guess, point


def _cdf(instance: Discretised, group: Group) -> list[Rational]:
    """The CDF of the maximum when each variable is there independently with its weight, rounded up."""
    product = [ONE] * len(instance.levels)
    for j, weight in group.items():
        pairs = zip(product, instance.cdf([j]), strict=True)
        product = [
            round_up(p * (1 - (1 - cdf) * weight / WHOLE), _CDF_STEP) if cdf < 1 else p for p, cdf in pairs
        ]
    return product
