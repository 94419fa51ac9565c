"""The scheme as `solve` runs it."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial

from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.proof.rules import AdaptiveProof
from exactstoch.adaptive.scheme import grid
from exactstoch.adaptive.scheme.outputs import as_output, outputs_for
from exactstoch.adaptive.scheme.program import santa_instance
from exactstoch.adaptive.scheme.record import AdaptiveGuess, read_given
from exactstoch.adaptive.scheme.relaxed import RelaxedAdaptive
from exactstoch.adaptive.scheme.runs import from_guess, from_reference, violation_of
from exactstoch.adaptive.scheme.support import discretise
from exactstoch.adaptive.search import search
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import located
from exactstoch.guessing.audit import given_guess
from exactstoch.guessing.best import Output
from exactstoch.guessing.loop import Scheme, drive
from exactstoch.santa.scheme.guesses import given_draws


def approximate(
    problem: AdaptiveProbeMax, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[AdaptivePolicy, AdaptiveProof]:
    """The scheme's best policy with a proved bound, at the parameters for `run.epsilon` unless given."""
    given = {
        field.name: run.parameters[field.name] for field in fields(Parameters) if field.name in run.parameters
    }
    parameters = replace(parameters or Parameters.for_epsilon(run.epsilon), **given)
    scheme, relax = (
        _AdaptiveScheme(problem, parameters, run.budget),
        partial(RelaxedAdaptive, problem, parameters, run),
    )
    return drive(scheme, partial(search, problem), run, relax=relax, whole_grid=whole_grid)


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
        return as_output(from_reference(self.instance, reference, run))

    def from_given(self, run: Run) -> Iterator[Output[AdaptivePolicy] | None]:
        record = given_guess(run, AdaptiveGuess)
        with located("guess"):
            instance, guess = read_given(self.problem, self.parameters, record, run.budget)
        program = santa_instance(instance, guess, run.budget)
        draws = given_draws(program, violation_of(guess, run), run.parameters.get("delta"), run)
        return outputs_for(instance, guess, draws, run)

    def from_grid(self, run: Run) -> Iterator[Output[AdaptivePolicy] | None]:
        for guess in grid.grid_guesses(self.instance, run.budget):
            trace = from_guess(self.instance, guess, run)
            yield None if trace is None else as_output(trace)

    def grid_size(self) -> str:
        return grid.grid_size(self.instance)
