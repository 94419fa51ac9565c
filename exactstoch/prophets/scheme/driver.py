"""The scheme as `solve` runs it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.prophets.lemmas import theorem_3_1_on_the_grid
from exactstoch.prophets.lemmas.parameters import Parameters
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof
from exactstoch.prophets.scheme.grid import exhaustive, grid_size
from exactstoch.prophets.scheme.runs import from_reference
from exactstoch.prophets.search import search
from exactstoch.santa.scheme.steps.record import work_of
from exactstoch.schemes.guessing import Scheme, count_in_words, drive
from exactstoch.schemes.outputs import Output


def approximate(
    problem: Prophets, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A policy worth 1 - `run.epsilon` of the optimum, unless a limit or coarser `parameters` prevent it."""
    scheme = _ProphetsScheme(problem, parameters or Parameters.for_epsilon(run.epsilon))
    return drive(scheme, partial(search, problem), run, whole_grid=whole_grid)


@dataclass(frozen=True)
class _ProphetsScheme(Scheme[StoppingPolicy]):
    problem: Prophets
    parameters: Parameters

    def nothing(self) -> StoppingPolicy:
        return StoppingPolicy((), ())

    def value(self, solution: StoppingPolicy) -> Rational:
        return self.problem.value(solution)

    def from_reference(self, reference: StoppingPolicy, run: Run) -> Output[StoppingPolicy]:
        if self.value(reference) <= 0:
            run.ledger.skip("theorem-3.1", "OPT > 0")
            return Output(self.nothing())
        trace = from_reference(self.problem, reference.order, self.parameters, run)
        return Output(self.problem.best_policy(trace.order), work_of(trace.santa))

    def from_grid(self, run: Run) -> Iterator[Output[StoppingPolicy] | None]:
        best = ZERO
        for trace in exhaustive(self.problem, self.parameters, run):
            policy = None if trace is None else self.problem.best_policy(trace.order)
            best = best if policy is None else max(best, self.value(policy))
            yield None if trace is None or policy is None else Output(policy, work_of(trace.santa))
        reference = search(self.problem, replace(run, epsilon=ZERO))
        theorem_3_1_on_the_grid(run.ledger, self.parameters.eps, best, reference.value)

    def grid_size(self) -> str:
        return count_in_words(grid_size(self.problem, self.parameters.eps))
