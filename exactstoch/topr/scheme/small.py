"""Lemma 6.4: from a guess to a set, through Santa Claus."""

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.run import Run
from exactstoch.probemax.problem import Subset, probed
from exactstoch.santa import scheme as santa
from exactstoch.santa.problem import Assignment
from exactstoch.topr import lemmas
from exactstoch.topr.lemmas.objects import Grid, Guess, Pool, SmallTrace
from exactstoch.topr.lemmas.pooled import describes_split, pooled_guarantee
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.guesses import read_guess
from exactstoch.topr.scheme.pools import read_pooled_guess
from exactstoch.topr.scheme.program import NO_POOL, finish, santa_instance, split_of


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
    return None if trace is None else finish(problem, grid, guess, pool, trace, run.ledger)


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


def violation_of(grid: Grid, run: Run) -> Rational:
    """The part of a demand that Santa Claus may miss."""
    return run.parameters.get("violation", grid.eps)
