"""The scheme as `solve` runs it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.probemax.lemmas.objects import Preprocessed
from exactstoch.probemax.lemmas.parameters import ESTIMATE_RATIO, Parameters
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.probemax.scheme.grid import exhaustive
from exactstoch.probemax.scheme.guesses import grid_size
from exactstoch.probemax.scheme.preprocessing import greedy_estimate, preprocess
from exactstoch.probemax.scheme.runs import from_reference
from exactstoch.probemax.search import search
from exactstoch.santa.scheme.steps.record import work_of
from exactstoch.schemes.guessing import Scheme, count_in_words, drive
from exactstoch.schemes.outputs import Output


def approximate(
    problem: ProbeMax, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[Subset, SubsetProof]:
    """A set worth 1 - `run.epsilon` of the optimum, unless a limit or coarser `parameters` prevent it."""
    scheme = _ProbeMaxScheme(problem, parameters or Parameters.for_epsilon(run.epsilon), run.budget)
    return drive(scheme, partial(search, problem), run, whole_grid=whole_grid)


@dataclass(frozen=True)
class _ProbeMaxScheme(Scheme[Subset]):
    problem: ProbeMax
    parameters: Parameters
    budget: Budget

    @cached_property
    def instance(self) -> Preprocessed | None:
        """`None` if the optimum is 0, which leaves nothing to guess."""
        estimate = greedy_estimate(self.problem, self.budget)
        return (
            preprocess(self.problem.variables, estimate, self.parameters, self.budget) if estimate else None
        )

    def nothing(self) -> Subset:
        return Subset(())

    def value(self, solution: Subset) -> Rational:
        return self.problem.value(solution)

    def from_reference(self, reference: Subset, run: Run) -> Output[Subset]:
        if self.instance is None:
            run.ledger.skip("lemma-4.1", "OPT > 0")
            return Output(self.nothing())
        most = ESTIMATE_RATIO * self.instance.estimate
        run.ledger.at_most("lemma-4.1", "M(S*) <= 2 E", self.value(reference), most)
        trace = from_reference(self.problem, self.instance, reference, run)
        return Output(trace.subset, work_of(trace.santa))

    def from_grid(self, run: Run) -> Iterator[Output[Subset] | None]:
        for trace in exhaustive(self.problem, self.instance, run) if self.instance else ():
            yield None if trace is None else Output(trace.subset, work_of(trace.santa))

    def grid_size(self) -> str:
        return count_in_words(grid_size(self.problem, self.instance) if self.instance else 0)
