"""The constants that docs/schemes/probemax.md derives, each over its whole range."""

from collections.abc import Iterator

from sympy import exp

from exactstoch.probemax.paper import CDF_LOSS, ESTIMATE_RATIO, LOSS, SCHEME_SHARE
from proofs_check.engine.inequality import Step, inequality
from proofs_check.engine.provers import Ranges, at_least, at_most, identical, positive_symbols, term

eps, epsilon, estimate, value = positive_symbols("eps epsilon E M")
HALF = term(1) / 2
EPS: Ranges = {eps: (0, HALF)}


@inequality("lemma-4.1", "lemma-6.4")
def the_greedy_estimate_is_close_enough() -> Iterator[Step]:
    """The greedy 1 - 1/e, cut to 24 bits, is above one half, and then no mean is above the cap E / eps."""
    yield at_least(ESTIMATE_RATIO * (1 - exp(-term(1))) * (1 - term(1) / 2**23), 1)
    yield at_most(ESTIMATE_RATIO, 1 / eps, EPS)


@inequality("lemma-4.1")
def the_loss_from_capping() -> Iterator[Step]:
    """Capping moves the reciprocal of a value by at most the reciprocal of the cap, which is 1 here.

    The small values have an expected maximum A, and the raised probabilities sum to R. None of
    them occurs with a probability of at most 1 / (1 + R), by induction on the first step.
    """
    small, raised, one, none = positive_symbols("A R rho none")
    ranges: Ranges = {none: (0, 1 / (1 + raised)), small: (0, 1), raised: (0, None)}
    yield at_most((1 - one) / (1 + raised), 1 / (1 + raised + one), {one: (0, 1), raised: (0, None)})
    yield at_least(1 - none + none * small, (small + raised) / (1 + raised), ranges)
    yield at_most((1 + raised) / (small + raised), 1 / (small + raised) + 1, ranges)
    yield at_most(
        1 - none + none * small, small + raised, {none: (1 - raised, 1), small: (0, 1), raised: (0, 1)}
    )


@inequality("lemma-4.1")
def sum_behind_sixteen_eps() -> Iterator[Step]:
    """The five losses add up to 16 eps, in units of the larger of the reference's value M and E.

    Capping costs a value M <= 2 E at most 2 eps M each way. The support has 1 / eps^2 steps.
    """
    ranges: Ranges = {value: (0, ESTIMATE_RATIO), **EPS}
    yield at_least(value / (1 + eps * value), (1 - ESTIMATE_RATIO * eps) * value, ranges)
    yield identical(eps * estimate * (1 / eps**2) * 10 * eps**2, CDF_LOSS * eps * estimate)
    kept = 1 - ESTIMATE_RATIO * eps
    reached = kept * ((1 - eps) * (kept * value - eps * estimate) - CDF_LOSS * eps * estimate)
    yield at_least(reached, value - LOSS * eps, {value: (0, 1), estimate: (0, 1), **EPS})
    yield at_most(
        CDF_LOSS * eps * estimate, 20 * eps * value, {estimate: (0, 2 * value), value: (0, 1), **EPS}
    )


@inequality("lemma-4.1", "lemma-6.4")
def the_reference_and_the_scheme_share_epsilon() -> Iterator[Step]:
    """A reference within epsilon / 4 of the bound, less the scheme's share, is within epsilon of it."""
    yield at_least(1 - epsilon / 4 - term(SCHEME_SHARE) * epsilon, 1 - epsilon, {epsilon: (0, 1)})


@inequality("corollary-4.3")
def rounded_logarithms() -> Iterator[Step]:
    """Loads and demands within delta / 8 of their logarithms, met to delta / 2, are truly met to delta."""
    (delta,) = positive_symbols("delta")
    yield at_least((1 - delta / 2) / (1 + delta / 8) ** 2, 1 - delta, {delta: (0, 1)})
    # The ceilings on a CDF lower each load by a further delta eps^2 / 16, and no demand is below eps^2.
    lowered = ((1 - delta / 2) / (1 + delta / 8) - delta / 16) / (1 + delta / 8)
    yield at_least(lowered, 1 - delta, {delta: (0, 1)})
