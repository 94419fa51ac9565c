"""The scheme as `solve` runs it, in either regime."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.errors import InputError, LimitReached, located
from exactstoch.guessing.audit import given_guess
from exactstoch.guessing.best import PROVED, Best, Output
from exactstoch.guessing.loop import Scheme, count_in_words, drive
from exactstoch.probemax.paper import ESTIMATE_RATIO, inner_eps
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.santa.scheme.guesses import given_draws
from exactstoch.santa.scheme.trace import outputs_of
from exactstoch.topr import lemmas
from exactstoch.topr.lemmas.objects import Grid
from exactstoch.topr.lemmas.parameters import SMALL_LOSS, Parameters, large_eps
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.guesses import estimate_grid, profile_count
from exactstoch.topr.scheme.large import by_rounding
from exactstoch.topr.scheme.pools import pool_count, pooled_guesses
from exactstoch.topr.scheme.program import santa_instance
from exactstoch.topr.scheme.record import TopRGuess, large_output, output_of, read_given, small_output
from exactstoch.topr.scheme.relaxed import RelaxedTopR
from exactstoch.topr.scheme.small import from_guess, from_reference, violation_of
from exactstoch.topr.search import search


def approximate(
    problem: TopR, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[Subset, SubsetProof]:
    """A set worth 1 - `run.epsilon` of the optimum, unless a limit or coarser `parameters` prevent it.

    The relaxation or the search supplies the bound and its proof. For large r there is nothing to guess.

    Parameters
    ----------
    problem : TopR
    run : Run
        Its `guesses` names the source of the guesses.
    parameters : Parameters, optional
        By default those for `run.epsilon`.
    whole_grid : bool
        Whether to go on through the grid after an output is proved.

    Returns
    -------
    Bracket
        The set as `solution`, its exact `value`, a `bound` and its `proof`. A limit leaves them true.

    Raises
    ------
    InputError
        If epsilon is 0 and either no `parameters` are given or the guesses come from the relaxation.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> print(approximate(problem, Run(epsilon=Rational(1, 10))).value)
    6
    """
    parameters = parameters or _parameters(problem, run)
    if parameters.large_r:
        return _large(problem, parameters.eps, run)
    scheme, relax = (
        _SmallScheme(problem, parameters, run.budget),
        partial(RelaxedTopR, problem, parameters.eps, run),
    )
    return drive(scheme, partial(search, problem), run, relax=relax, whole_grid=whole_grid)


def _parameters(problem: TopR, run: Run) -> Parameters:
    """Those for `run.epsilon`, less what is given. A guess, a delta or a violation asks for small r."""
    given = run.parameters
    for_small = (run.guess or {}).get("guess") is not None or bool({"delta", "violation"} & given.keys())
    large = given.get("large_r", not for_small and Parameters.for_epsilon(run.epsilon, problem.r).large_r)
    if large not in (0, 1):
        raise InputError(f"large_r is {readable(Rational(large))}; give true or false")
    if large and for_small:
        raise InputError("large r takes no guess, delta or violation; leave them out, or give large_r=false")
    eps = large_eps(run.epsilon) if large else inner_eps(run.epsilon, SMALL_LOSS)
    return Parameters(given.get("eps", eps), large_r=bool(large))


def _large(problem: TopR, eps: Rational, run: Run) -> Bracket[Subset, SubsetProof]:
    """The threshold bound is the LP's dual, so only a coarser eps can leave anything to the search."""
    relaxed, best = RelaxedTopR(problem, eps, run), Best(Subset(()), problem.value)
    bound, proof = relaxed.bound(), relaxed.proof()
    try:
        trace = by_rounding(problem, eps, run)
    except LimitReached:
        return best.finish(run, bound, proof, Details(stopped=run.budget.limit))

    def settled(found: Rational, upper: Rational) -> bool:
        return run.satisfied(trace.value, upper) or not run.satisfied(trace.value, found)

    if run.guesses != "relaxation" and not run.satisfied(trace.value, bound):
        known = search(problem, replace(run, epsilon=ZERO, decisive=settled))
        lemmas.lemma_6_5_bound(run.ledger, trace.relaxation, known.value)
        bound, proof = known.bound, known.proof
    best.offer(replace(large_output(trace, eps), same_guess=True))
    stopped = (
        PROVED if run.satisfied(trace.value, bound) else run.budget.limit or "no draw was within epsilon"
    )
    return best.finish(run, bound, proof, Details(stopped=stopped, draws=len(trace.draws)))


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
        return output_of(from_reference(self.problem, self.grid, reference, run, pooled=True))

    def from_given(self, run: Run) -> Iterator[Output[Subset] | None]:
        record = given_guess(run, TopRGuess)
        with located("guess"):
            grid, guess, pool = read_given(self.problem, record, self.parameters.eps)
        program = santa_instance(self.problem, grid, guess, run.budget, pool=pool)
        draws = given_draws(program, violation_of(grid, run), run.parameters.get("delta"), run)
        return outputs_of(draws, partial(small_output, self.problem, grid, guess, pool, run))

    def from_grid(self, run: Run) -> Iterator[Output[Subset] | None]:
        if self.grid is not None:
            for guess, pool in pooled_guesses(self.problem, self.grid, run.budget):
                trace = from_guess(self.problem, self.grid, guess, run, pool=pool)
                yield None if trace is None else output_of(trace)

    def grid_size(self) -> str:
        """Pools times profiles, as a power, because the number can have millions of digits."""
        if self.grid is None:
            return "0"
        pools, profiles = (
            pool_count(self.problem, self.grid),
            profile_count(self.problem, self.grid, pooled=True),
        )
        singles = f"({count_in_words(profiles)})^{self.grid.machines - 1}"
        return singles if pools == 1 else f"{count_in_words(pools)} times {singles}"
