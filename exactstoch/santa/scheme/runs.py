"""Step 4 (Section 2.5), and the four steps run from one guess."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.rounding.problem.graph import Graph
from exactstoch.rounding.search.dependent import DependentRounding
from exactstoch.santa import lemmas
from exactstoch.santa.lemmas.objects import Fractional, Guess, Trace, Types, indicator
from exactstoch.santa.lemmas.ties import require_types
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.scheme.classes import classify
from exactstoch.santa.scheme.guesses import read_guess, require_guess, within_capacities
from exactstoch.santa.scheme.program import solve_program

# Where Lemma 2.3 applies, this many failures in a row have probability at most 2^-100.
MOST_DRAWS = 100
NO_LUCK = f"none of {MOST_DRAWS} draws met the demands"


def roundings(types: Types, y: Fractional, run: Run) -> Iterator[Assignment]:
    """Independent draws, without end, of dependent rounding between jobs and pair-vertices.

    Job j goes to machine i with probability y[i, j]. In every draw, the number of jobs that a machine
    gets from a class is its sum in `y`, rounded up or down.

    Parameters
    ----------
    types : Types
    y : Fractional
        Weights by (machine, job) that use each job at most once.
    run : Run
        The seed, the budget and the ledger.

    Returns
    -------
    Iterator[Assignment]

    Examples
    --------
    >>> types = classify(SantaClaus([Machine(2, [10])], [Job([[5]])] * 3), Rational(1, 2))
    >>> y = {(0, j): Rational(2, 3) for j in range(3)}
    >>> next(roundings(types, y, Run())).assignment.count(0)
    2
    """
    return (drawn for drawn, _ in _counted_roundings(types, y, run))


def from_guess(types: Types, guess: Guess, run: Run) -> Trace | None:
    """Steps 3 and 4 on a guess alone, redrawing until every demand is met to 1 - 2 eps.

    Parameters
    ----------
    types : Types
    guess : Guess
    run : Run
        The seed, the budget and the ledger.

    Returns
    -------
    Trace or None
        `None` if the guess breaks a capacity, its LP is infeasible, or none of 100 draws met the demands.

    Raises
    ------
    InputError
        If the guess does not have the form that Step 2 gives it.
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> types = classify(SantaClaus([Machine(2, [10])], [Job([[5]])] * 3), Rational(1, 5))
    >>> from_guess(types, {(0, 0): Quota(2, 2)}, Run()).assignment.assignment.count(0)
    2
    >>> from_guess(types, {(0, 0): Quota(1, 1)}, Run()) is None
    True
    """
    require_guess(types, guess)
    y = solve_program(types, guess, run.budget) if within_capacities(types, guess) else None
    return None if y is None else _round(types, guess, y, run)


def from_reference(
    problem: SantaClaus, reference: Assignment, epsilon: Rational, run: Run, *, delta: Rational | None = None
) -> Trace:
    """An assignment that meets every demand to 1 - epsilon, from the guess that describes `reference`.

    The LP and the rounding see only the guess. Every claim of Section 2 is checked on the way.

    Parameters
    ----------
    problem, epsilon, delta
        As in `classify`.
    reference : Assignment
    run : Run
        The seed, the budget and the ledger. Its epsilon is not used.

    Returns
    -------
    Trace

    Raises
    ------
    InfeasibleSolution
        Unless the reference keeps the capacities and meets every demand to 1 - epsilon^2 / 4.
    LimitReached
        If the budget ends, or `delta` is so large that none of 100 draws meets the demands.

    Examples
    --------
    >>> problem = SantaClaus([Machine(2, [10])], [Job([[1]]), Job([[9]]), Job([[2]])])
    >>> from_reference(problem, Assignment([0, 0, None]), Rational(1, 5), Run()).assignment.assignment
    (0, 0, None)
    """
    types = classify(problem, epsilon, delta=delta, budget=run.budget)
    problem.require_feasible(reference, types.parameters.eps**2)
    trace = from_solution(types, indicator(reference), run)
    if trace is None:
        raise LimitReached(NO_LUCK)
    return trace


def from_solution(types: Types, reference: Fractional, run: Run) -> Trace | None:
    """Steps 2 to 4 for a solution of (II) to (IV) with whole counts, or `None` if every draw fails."""
    guess = read_guess(types, reference)
    check_guess(types, guess, reference, run)
    y = solve_program(types, guess, run.budget)
    run.ledger.holds("lemma-2.2", "the LP is feasible", y is not None, vacuous=not guess)
    return None if y is None else _round(types, guess, y, run, reference)


def check_guess(types: Types, guess: Guess, reference: Fractional, run: Run) -> None:
    """The claims about a guess that was read off `reference`."""
    require_types(run.ledger, types)
    ledger, described = run.ledger, lemmas.describes(types, guess, reference)
    ledger.holds("lemma-2.2", "the guess describes the reference", described, vacuous=not reference)
    ledger.holds("theorem-2.1", "sum of N-up <= k_i", within_capacities(types, guess), vacuous=not guess)
    lemmas.lemma_2_2(ledger, types, guess, reference)
    lemmas.lemma_2_3_promise(ledger, types, guess, reference)


def checked_draws(
    types: Types, guess: Guess, y: Fractional, run: Run, reference: Fractional | None = None
) -> Iterator[Trace]:
    """A trace for each draw from the LP solution `y`, with its claims checked. A whole `y` gives one."""
    lemmas.solves_program(run.ledger, types, guess, y)
    lemmas.claim_2_4(run.ledger, types, guess, y)
    lemmas.lemma_2_3(run.ledger, types, guess, y)
    for drawn, coins in _counted_roundings(types, y, run):
        if reference is not None:
            lemmas.claim_2_5(run.ledger, types, reference, drawn)
        lemmas.theorem_2_1(run.ledger, types, guess, drawn)
        trace = Trace(types, guess, y, (drawn,), coins)
        yield trace
        if not trace.fractional:
            return
        run.budget.check()


def _round(
    types: Types, guess: Guess, y: Fractional, run: Run, reference: Fractional | None = None
) -> Trace | None:
    draws = []
    for trace in islice(checked_draws(types, guess, y, run, reference), MOST_DRAWS):
        draws.append(trace.assignment)
        if types.problem.coverage(trace.assignment) >= 1 - types.parameters.violation:
            return replace(trace, draws=tuple(draws))
    return None


class _CountedCoins(Coins):
    flipped = 0

    def flip(self, probability: Rational) -> bool:
        self.flipped += 1
        return super().flip(probability)


def _counted_roundings(types: Types, y: Fractional, run: Run) -> Iterator[tuple[Assignment, int]]:
    edges = sorted(y)
    rounding = DependentRounding(Graph((j, (i, types.class_of[j]), y[i, j]) for i, j in edges))
    coins = _CountedCoins(run.seed, "santa")
    while True:
        coins.flipped = 0
        chosen = (edges[edge] for edge in rounding.draw(coins, run.ledger, run.budget))
        machine_of = {j: i for i, j in chosen}
        yield Assignment(tuple(map(machine_of.get, range(len(types.problem.jobs))))), coins.flipped
