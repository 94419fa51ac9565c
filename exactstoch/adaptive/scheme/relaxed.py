"""`--guesses relaxation`: the guess is read off the relaxation by prices, and no search runs."""

from collections.abc import Iterable, Iterator, Mapping
from heapq import nlargest

from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.proof.rules import AdaptiveProof
from exactstoch.adaptive.relaxation.bounds import Bounds, Usage
from exactstoch.adaptive.relaxation.grid import grid_points
from exactstoch.adaptive.scheme.groups import WHOLE, cut, read_groups, weights_of
from exactstoch.adaptive.scheme.outputs import outputs_for
from exactstoch.adaptive.scheme.program import santa_instance
from exactstoch.arithmetic.grid import ceil_quotient, round_down
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.guessing.best import Output
from exactstoch.guessing.refining import Relaxed
from exactstoch.pandora.problem import weitzman_index
from exactstoch.probemax.paper import short_estimate
from exactstoch.santa.scheme.from_relaxation import from_relaxation

_FIRST_LEVELS = 16
_STAGES = 5
# A stage whose Santa Claus instance would hold more loads than this is left out.
_MOST_LOADS = 10_000_000


class RelaxedAdaptive(Relaxed[AdaptivePolicy, AdaptiveProof]):
    """Each stage halves delta, the violation and the blocks' size, and doubles the levels of the support."""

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
