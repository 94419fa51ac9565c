"""The scheme as `solve` runs it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.proof.rules import AdaptiveProof
from exactstoch.adaptive.scheme import grid
from exactstoch.adaptive.scheme.runs import from_guess, from_reference
from exactstoch.adaptive.scheme.support import discretise
from exactstoch.adaptive.search import search
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.santa.scheme.steps.record import work_of
from exactstoch.schemes.guessing import Scheme, drive
from exactstoch.schemes.outputs import Output


def approximate(
    problem: AdaptiveProbeMax, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[AdaptivePolicy, AdaptiveProof]:
    """The scheme's best policy with a proved bound, at the parameters for `run.epsilon` unless given."""
    scheme = _AdaptiveScheme(problem, parameters or Parameters.for_epsilon(run.epsilon), run.budget)
    return drive(scheme, partial(search, problem), run, whole_grid=whole_grid)


@dataclass(frozen=True)
class _AdaptiveScheme(Scheme[AdaptivePolicy]):
    problem: AdaptiveProbeMax
    parameters: Parameters
    budget: Budget

    @cached_property
    def instance(self) -> Discretised:
        return discretise(self.problem, self.parameters, self.budget)

    def nothing(self) -> AdaptivePolicy:
        return AdaptivePolicy(())

    def value(self, solution: AdaptivePolicy) -> Rational:
        return self.problem.value(solution)

    def from_reference(self, reference: AdaptivePolicy, run: Run) -> Output[AdaptivePolicy]:
        run.budget.check()
        trace = from_reference(self.instance, reference, run)
        return Output(trace.policy, work_of(trace.santa))

    def from_grid(self, run: Run) -> Iterator[Output[AdaptivePolicy] | None]:
        for guess in grid.grid_guesses(self.instance, run.budget):
            trace = from_guess(self.instance, guess, run)
            yield None if trace is None else Output(trace.policy, work_of(trace.santa))

    def grid_size(self) -> str:
        return grid.grid_size(self.instance)
