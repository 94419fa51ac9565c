"""Whether the objects that a predicate is given belong together. Anyone may have built them."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from exactstoch.arithmetic.rational import ZERO
from exactstoch.claims import Ledger
from exactstoch.distribution import Distribution
from exactstoch.topr.lemmas.objects import Grid, Guess, Pool


def require_grid(ledger: Ledger, grid: Grid, variables: Sequence[Distribution]) -> None:
    """Raise `ClaimViolation` unless the grid and the variables fit its instance. Success is not counted."""
    if grid.flaw is not None:
        ledger.holds("lemma-6.4", grid.flaw, False)
    # The constant 0 stands for an empty machine.
    used = Counter(x.atoms for x in variables if x.values != (ZERO,))
    foreign = grid.problem is not None and not used <= Counter(x.atoms for x in grid.problem.variables)
    if foreign or any(x.values[0] < 0 for x in variables):
        ledger.holds("lemma-6.4", "the variables are the instance's, and none is used twice", False)


def is_guess(grid: Grid, guess: Guess, pool: Pool | None = None) -> bool:
    """Whether there are at most k profiles, every level is on the support, and no figure is negative."""
    pool = pool or Pool({}, ZERO)
    levels = [*pool.tails, *(value for single in guess for value in single.law.values)]
    totals = [total for _, total in sorted(pool.tails.items())]
    return (
        grid.flaw is None
        and len(guess) <= grid.k
        and all(0 <= level <= grid.top and not level % grid.step for level in levels)
        and ZERO not in pool.tails
        and all(total >= above for total, above in pairwise([*totals, ZERO]))
        and min([pool.excess, *(single.excess for single in guess)]) >= 0
    )
