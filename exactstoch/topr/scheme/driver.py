"""The scheme as `solve` runs it, in either regime."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.probemax.lemmas.parameters import ESTIMATE_RATIO
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.santa.scheme.steps.record import work_of
from exactstoch.schemes.guessing import Scheme, count_in_words, drive
from exactstoch.schemes.outputs import Output
from exactstoch.topr import lemmas
from exactstoch.topr.lemmas.objects import Grid
from exactstoch.topr.lemmas.parameters import Parameters
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.guesses import estimate_grid, grid_guesses, profile_count
from exactstoch.topr.scheme.large import by_rounding
from exactstoch.topr.scheme.small import from_guess, from_reference
from exactstoch.topr.search import search


def approximate(
    problem: TopR, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[Subset, SubsetProof]:
    """A set worth 1 - `run.epsilon` of the optimum, unless a limit or coarser `parameters` prevent it.

    The search supplies the bound and its proof. For large r there is nothing to guess.
    """
    parameters = parameters or Parameters.for_epsilon(run.epsilon, problem.r)
    if parameters.large_r:
        return _large(problem, parameters.eps, run)
    scheme = _SmallScheme(problem, parameters, run.budget)
    return drive(scheme, partial(search, problem), run, whole_grid=whole_grid)


def _large(problem: TopR, eps: Rational, run: Run) -> Bracket[Subset, SubsetProof]:
    try:
        trace = by_rounding(problem, eps, run)
    except LimitReached:
        known = search(problem, run)
        return Bracket(
            Subset(()), ZERO, known.bound, known.proof, Details(stopped=run.budget.limit, guesses_tried=0)
        )

    def settled(value: Rational, bound: Rational) -> bool:
        return run.satisfied(trace.value, bound) or not run.satisfied(trace.value, value)

    known = search(problem, replace(run, epsilon=ZERO, decisive=settled))
    lemmas.lemma_6_5_bound(run.ledger, trace.relaxation, known.value)
    proved = run.satisfied(trace.value, known.bound)
    stopped = "proved within epsilon" if proved else run.budget.limit or "no draw was within epsilon"
    details = Details(stopped=stopped, guesses_tried=0, draws=len(trace.draws))
    return Bracket(trace.subset, trace.value, known.bound, known.proof, details)


@dataclass(frozen=True)
class _SmallScheme(Scheme[Subset]):
    problem: TopR
    parameters: Parameters
    budget: Budget

    @cached_property
    def grid(self) -> Grid | None:
        return estimate_grid(self.problem, self.parameters, self.budget)

    def nothing(self) -> Subset:
        return Subset(())

    def value(self, solution: Subset) -> Rational:
        return self.problem.value(solution)

    def from_reference(self, reference: Subset, run: Run) -> Output[Subset]:
        if self.grid is None:
            run.ledger.skip("lemma-6.4", "OPT > 0")
            return Output(self.nothing())
        run.ledger.at_most(
            "lemma-6.4", "M(S*) <= 2 E", self.value(reference), ESTIMATE_RATIO * self.grid.estimate
        )
        trace = from_reference(self.problem, self.grid, reference, run)
        return Output(trace.subset, work_of(trace.santa))

    def from_grid(self, run: Run) -> Iterator[Output[Subset] | None]:
        if self.grid is not None:
            for guess in grid_guesses(self.problem, self.grid):
                trace = from_guess(self.problem, self.grid, guess, run)
                yield None if trace is None else Output(trace.subset, work_of(trace.santa))

    def grid_size(self) -> str:
        """As a power, because the number can have millions of digits."""
        if self.grid is None:
            return "0"
        return f"({count_in_words(profile_count(self.problem, self.grid))})^{self.grid.k}"
