"""The steps run from one guess."""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.prophets import lemmas
from exactstoch.prophets.lemmas.objects import Guess, Trace
from exactstoch.prophets.lemmas.parameters import Parameters
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.scheme.outputs import finish
from exactstoch.prophets.scheme.steps import (
    as_assignment,
    partition,
    read_guess,
    santa_instance,
)
from exactstoch.santa import scheme as santa


def from_reference(problem: Prophets, reference: Sequence[int], parameters: Parameters, run: Run) -> Trace:
    """An order worth 1 - 7 eps of the `reference` order, from the guesses that describe it.

    The reference supplies this scheme's guess and that of the Santa Claus scheme, whose LP and
    rounding see nothing else. Every claim of Section 3 is checked.

    Parameters
    ----------
    problem : Prophets
    reference : sequence of int
        An order that is worth more than 0.
    parameters : Parameters
    run : Run
        It carries the seed, the budget and the ledger.

    Returns
    -------
    Trace
        Every intermediate object, and the `order`.

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> from_reference(problem, [0, 1], Parameters("1/10"), Run()).order
    (0, 1)
    """
    ledger, eps = run.ledger, parameters.eps
    buckets = partition(problem, reference, eps, run.budget)
    guess = read_guess(buckets, eps)
    ledger.holds("lemma-3.2", "the guess describes the buckets", lemmas.describes(buckets, guess, problem))
    instance = santa_instance(problem, guess, run.budget)
    lemmas.lemma_3_2(ledger, buckets, guess, instance, problem)
    witness = as_assignment(problem, buckets.members)
    solved = santa.from_reference(instance, witness, parameters.violation, run, delta=parameters.delta)
    return finish(problem, buckets, guess, solved, run)


def from_guess(
    problem: Prophets,
    guess: Guess,
    run: Run,
    *,
    delta: Rational | None = None,
    violation: Rational | None = None,
) -> Trace | None:
    """The order for a guess alone. `None` proves its instance infeasible.

    Parameters
    ----------
    problem : Prophets
    guess : Guess
    run : Run
        It carries the seed, the budget and the ledger.
    delta, violation : Rational, optional
        As in `Parameters`.

    Returns
    -------
    Trace or None

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> guess = read_guess(partition(problem, [0, 1], eps), eps)
    >>> from_guess(problem, guess, Run()).order
    (0, 1)
    """
    solved = santa.exhaustive(
        santa_instance(problem, guess, run.budget), violation or guess.eps, run, delta=delta
    )
    return None if solved is None else finish(problem, None, guess, solved, run)
