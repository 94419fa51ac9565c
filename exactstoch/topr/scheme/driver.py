"""The scheme as `solve` runs it in either regime, and its runs from one guess."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.errors import InputError, LimitReached, located
from exactstoch.guessing.audit import given_guess
from exactstoch.guessing.best import PROVED, Best, Output
from exactstoch.guessing.loop import Scheme, count_in_words, drive
from exactstoch.probemax.paper import ESTIMATE_RATIO, inner_eps
from exactstoch.probemax.problem import Subset, probed
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.santa import scheme as santa
from exactstoch.santa.problem import Assignment
from exactstoch.santa.scheme.guesses import given_draws
from exactstoch.santa.scheme.trace import outputs_of
from exactstoch.topr import lemmas, paper_large_r
from exactstoch.topr.lemmas import describes_split, pooled_guarantee, split_of
from exactstoch.topr.paper import (
    NO_POOL,
    SMALL_LOSS,
    Grid,
    Guess,
    Parameters,
    Pool,
    estimate_grid,
    read_guess,
    read_pooled_guess,
    santa_instance,
)
from exactstoch.topr.paper_large_r import LargeTrace, large_eps
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.from_point import TopRSource
from exactstoch.topr.scheme.guesses import pool_count, pooled_guesses, profile_count
from exactstoch.topr.scheme.trace import (
    SmallTrace,
    TopRGuess,
    finish,
    large_output,
    output_of,
    read_given,
    small_output,
)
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
    scheme, make_source = (
        _SmallScheme(problem, parameters, run.budget),
        partial(TopRSource, problem, parameters.eps, run),
    )
    return drive(scheme, partial(search, problem), run, make_source=make_source, whole_grid=whole_grid)


def from_guess(
    problem: TopR, grid: Grid, guess: Guess, run: Run, *, pool: Pool | None = None
) -> SmallTrace | None:
    """A set that covers the guess, found from the guess alone. `None` means that no set meets it.

    Parameters
    ----------
    problem : TopR
    grid : Grid
    guess : sequence of Profile
    run : Run
        It carries the seed, the budget and the ledger.
    pool : Pool, optional
        The sums for the variables that `guess` has no profile for.

    Returns
    -------
    SmallTrace or None

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> guess = read_guess(problem, grid, Subset([0, 1]))
    >>> from_guess(problem, grid, guess, Run()).subset.subset
    (0, 1)
    """
    program = santa_instance(problem, grid, guess, run.budget, pool=pool)
    trace = santa.exhaustive(program, violation_of(grid, run), run, delta=run.parameters.get("delta"))
    if trace is None:
        return None
    lemmas.without_reference(run.ledger)
    return finish(problem, grid, guess, pool, trace, run.ledger)


def from_reference(
    problem: TopR, grid: Grid, reference: Subset, run: Run, *, pooled: bool = False
) -> SmallTrace:
    """Run on the guesses that describe `reference`, and check Lemma 6.4. The LP sees only the guesses.

    The paper's case 2 guesses each variable. With `pooled`, the light ones are guessed only in sum.

    Parameters
    ----------
    problem : TopR
    grid : Grid
    reference : Subset
    run : Run
        It carries the seed, the budget and the ledger.
    pooled : bool

    Returns
    -------
    SmallTrace
        Its `subset` S has M(S) >= M(reference) - 6 eps OPT.

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> from_reference(problem, grid, Subset([0, 1]), Run(), pooled=True).subset.subset
    (0, 1)
    """
    ledger, variables = run.ledger, probed(problem, reference)
    if pooled:
        singles, guess, pool = read_pooled_guess(problem, grid, dict.fromkeys(reference.subset, ONE))
    else:
        singles, guess, pool = list(reference.subset), read_guess(problem, grid, reference), None
    machine_of = dict.fromkeys(reference.subset, len(singles)) | {j: i for i, j in enumerate(singles)}
    assignment = Assignment(tuple(map(machine_of.get, range(len(problem.variables)))))
    before = split_of(problem, guess, assignment)
    if pooled:
        described = describes_split(grid, guess, pool or NO_POOL, before)
    else:
        pairs = zip(guess, variables, strict=True)
        described = all(lemmas.describes(grid, guessed, grid.profile(x)) for guessed, x in pairs)
    ledger.holds("lemma-6.4", "the guess describes the reference", described, vacuous=not variables)
    lemmas.lemma_6_4_discretisation(ledger, grid, variables)
    program = santa_instance(problem, grid, guess, run.budget, pool=pool)
    delta = run.parameters.get("delta")
    solved = santa.from_reference(program, assignment, violation_of(grid, run), run, delta=delta)
    trace, after = (
        finish(problem, grid, guess, pool, solved, ledger),
        split_of(problem, guess, solved.assignment),
    )
    if pooled:
        pooled_guarantee(ledger, grid, before, guess, pool or NO_POOL, after)
    else:
        lemmas.lemma_6_4(ledger, grid, variables, guess, after.singles)
    return trace


def by_rounding(problem: TopR, eps: Rational, run: Run) -> LargeTrace:
    """A feasible set, worth at least (1 - 2 eps) LP if r > 1 / (2 eps)^3.

    Parameters
    ----------
    problem : TopR
    eps : Rational
        Variable i is drawn with probability (1 - eps) x[i].
    run : Run
        It carries the seed, the budget and the ledger.

    Returns
    -------
    LargeTrace
        The LP's solution, every draw, and the best feasible one as `subset`.

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> trace = by_rounding(problem, Rational(1, 20), Run())
    >>> print(trace.value, trace.relaxation.value)
    6 6
    """
    return paper_large_r.paper_algorithm(problem, eps, run)


def violation_of(grid: Grid, run: Run) -> Rational:
    """The part of a demand that Santa Claus may miss."""
    return run.parameters.get("violation", grid.eps)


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
    source, best = TopRSource(problem, eps, run), Best(Subset(()), problem.value, run.ledger)
    bound, proof = source.bound(), source.proof()
    try:
        trace = by_rounding(problem, eps, run)
    except LimitReached:
        return best.finish(run, bound, proof, Details(stopped=run.budget.limit))
    best.offer(large_output(problem, trace, eps))

    def settled(found: Rational, upper: Rational) -> bool:
        return run.satisfied(trace.value, upper) or not run.satisfied(trace.value, found)

    if run.guesses != "relaxation" and not run.satisfied(trace.value, bound):
        known = search(problem, best.searching(problem, replace(run, epsilon=ZERO, decisive=settled)))
        lemmas.lemma_6_5_bound(run.ledger, trace.relaxation, known.value)
        bound, proof = known.bound, known.proof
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
            run.ledger.skip("lemma-6.4", "OPT > 0", "the optimum is 0")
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
