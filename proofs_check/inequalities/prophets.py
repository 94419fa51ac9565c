"""The constants that our scheme for prophets adds to those of Section 3."""

from collections.abc import Iterator

from exactstoch.prophets.paper import LOSS
from proofs_check.engine.inequality import Step, inequality
from proofs_check.engine.provers import Ranges, at_least, positive_symbols, term

eps, x = positive_symbols("eps x")
EPS: Ranges = {eps: (0, term(1) / 2)}


@inequality("theorem-3.1")
def sharper_sum() -> Iterator[Step]:
    """V >= (1 - 2 eps) OPT - (2K + 1) eps^2 E, which is at least 1 - 7 eps, and so 1 - epsilon, of OPT.

    OPT is 1 and the estimate is x. Bucket i holds t_min, starts at `base` and rises by `rise`, and
    2K - i buckets lie above it. A stable one rises by at most eps, and a jump has i >= 1.
    """
    base, rise, i, jumps, epsilon = positive_symbols("base rise i K epsilon")
    unit = eps**2 * x
    sharp = 1 - 2 * eps - (2 * jumps + 1) * unit
    above = (1 - eps) * (1 - base - rise) - (2 * jumps - i) * unit
    sizes: Ranges = {jumps: (0, 1 / eps), x: (0, 1), **EPS}
    stable: Ranges = {base: (0, 1 - rise), rise: (0, eps), i: (0, None), **sizes}
    jump: Ranges = {base: (0, 1 - rise), rise: (0, 1), i: (1, None), **sizes}
    yield at_least(base - unit + above, sharp, stable)
    yield at_least(base - unit + (1 - eps) * (rise - unit) + above, sharp, jump)
    yield at_least(sharp, 1 - 4 * eps - eps**2, sizes)
    yield at_least(1 - 4 * eps - eps**2, 1 - LOSS * eps, EPS)
    yield at_least(1 - LOSS * eps, 1 - epsilon, {eps: (0, epsilon / LOSS), epsilon: (0, 1)})


@inequality("theorem-3.1", "lemma-3.2")
def estimates_and_grid() -> Iterator[Step]:
    """Rounding OPT down to a multiple of eps 2^k gives an estimate, and the grid reaches OPT.

    The power 2^k is 1 and OPT is x. The two middle steps show that the walk from one estimate to
    the one below takes the step of the right octave, at a power of 2 and above it.
    """
    estimate = positive_symbols("E")[0]
    yield at_least(x - eps, (1 - eps) * x, {x: (1, 2), **EPS})
    yield at_least(1 - eps / 2, term(1) / 2, EPS)
    yield at_least((1 - eps / 2) * estimate, 1, {estimate: (1 + eps, 2), **EPS})

    yield at_least(estimate / (1 - eps), x, {estimate: ((1 - eps) * x, x), x: (1, 2), **EPS})
