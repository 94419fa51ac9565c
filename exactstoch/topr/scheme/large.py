"""Lemma 6.5: rounding the linear program with independent coins."""

from collections.abc import Iterator, Sequence
from itertools import islice

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.probemax.problem import Subset, probed
from exactstoch.topr import lemmas
from exactstoch.topr.lemmas.objects import LargeTrace, Relaxation
from exactstoch.topr.lemmas.parameters import LARGE_LOSS, is_large
from exactstoch.topr.problem import TopR, expected_top_sum
from exactstoch.topr.scheme.relaxation import solve_relaxation

# Where r is large, a draw succeeds with probability 1/20 or more, so this many fail with less than 2^-100.
MOST_DRAWS = 1400
# A few seconds. Past this the average over all draws is not checked, though the draw itself still is.
_MOST_WORK_FOR_AVERAGE = 2 * 10**10


def independent_draws(chances: Sequence[Rational], seed: int) -> Iterator[Subset]:
    """Sets without end, each holding variable i with probability `chances[i]`, whatever their size."""
    coins = Coins(seed, "top-r")
    while True:
        yield Subset(tuple(i for i, chance in enumerate(chances) if coins.flip(chance)))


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
    relaxation = solve_relaxation(problem, run.budget)
    chances = [(1 - eps) * x for x in relaxation.x]
    _check_relaxation(problem, relaxation, eps, chances, run)
    target = (1 - LARGE_LOSS * eps) * relaxation.value
    draws, best, value = [], Subset(()), ZERO
    for drawn in islice(independent_draws(chances, run.seed), MOST_DRAWS):
        run.budget.check()
        draws.append(drawn)
        if len(drawn.subset) > problem.k:
            continue
        if (worth := expected_top_sum(probed(problem, drawn), problem.r, run.budget.check)) >= value:
            best, value = drawn, worth
            if value >= target:
                break
    lemmas.lemma_6_5_bound(run.ledger, relaxation, value)
    statement = "some feasible draw has M(S) >= (1 - 2 eps) LP"
    if is_large(problem.r, eps):
        run.ledger.reaches("lemma-6.5", statement, value, target)
    else:
        run.ledger.skip("lemma-6.5", statement)
    return LargeTrace(relaxation, tuple(draws), best, value)


def _check_relaxation(
    problem: TopR, relaxation: Relaxation, eps: Rational, chances: Sequence[Rational], run: Run
) -> None:
    ledger, idle = run.ledger, not relaxation.value
    ledger.holds(
        "lemma-6.5", "(x, y) solves the LP", lemmas.solves_relaxation(problem, relaxation), vacuous=idle
    )
    vertex = lemmas.overflows_rarely(problem, relaxation.x)
    ledger.holds("lemma-6.5", "x is a vertex", vertex, vacuous=idle or problem.k >= len(problem.variables))
    lemmas.lemma_6_5_levels(ledger, problem, relaxation)
    if _work_for_average(problem, chances) <= _MOST_WORK_FOR_AVERAGE:
        lemmas.lemma_6_5(ledger, problem, relaxation, eps, chances)
    else:
        ledger.skip("lemma-6.5", "the exact average over all draws")


def _work_for_average(problem: TopR, chances: Sequence[Rational]) -> int:
    """The exact average takes r steps for each atom, on numbers as long as all denominators together."""
    drawn = [
        (variable, chance) for variable, chance in zip(problem.variables, chances, strict=True) if chance
    ]
    if problem.r >= len(drawn):
        return 0
    atoms = sum(value > 0 for variable, _ in drawn for value in variable.values)
    bits = sum(
        max((chance * mass).denominator.bit_length() for mass in x.probabilities) for x, chance in drawn
    )
    return problem.r * atoms * bits
