"""The constants that docs/schemes/top-r.md derives, each over its whole range."""

from collections.abc import Iterator

from sympy import exp, log

from exactstoch.probemax.paper import ESTIMATE_RATIO
from exactstoch.topr.paper import SMALL_LOSS
from exactstoch.topr.paper_large_r import LARGE_LOSS, MOST_DRAWS, OVERFLOW_LOSS
from proofs_check.engine.inequality import Step, inequality
from proofs_check.engine.provers import Ranges, at_least, at_most, identical, positive_symbols, term

eps, k, r, x = positive_symbols("eps k r x")
EPS: Ranges = {eps: (0, term(1) / 2)}


@inequality("lemma-6.4")
def sum_behind_six_eps() -> Iterator[Step]:
    """Rounding values, tails and excesses costs eps E each, covering eps, and the cut at the top 2 eps.

    The unit is the larger of the reference's value M and the estimate E.
    """
    value, estimate = positive_symbols("M E")
    step, top, delta = eps * estimate / r, estimate / eps, eps**2 / k
    yield identical(r * step + 2 * k * delta * top, 3 * eps * estimate)
    reached = (1 - ESTIMATE_RATIO * eps) * (1 - eps) * (value - 3 * eps * estimate)
    yield at_least(reached, value - SMALL_LOSS * eps, {value: (0, 1), estimate: (0, 1), **EPS})


@inequality("lemma-6.4")
def a_crowded_level_keeps_r() -> Iterator[Step]:
    """A cover has a mean count mu >= (1 - eps) (L - 1) there, so mu >= 2 r and mu >= 4 / eps.

    The variance is at most mu, and Chebyshev's inequality bounds P(N < r) by mu / (mu - r)^2.
    """
    (mu,) = positive_symbols("mu")
    yield at_least((1 - eps) * 4 * r, 2 * r, {r: (1, None), **EPS})
    yield at_least((1 - eps) * 8 / eps, 4 / eps, EPS)
    yield at_most(mu / (mu - r) ** 2, 4 / mu, {mu: (2 * r, None), r: (1, None)})
    yield at_most(4 / mu, eps, {mu: (4 / eps, None), **EPS})


@inequality("lemma-6.4")
def a_light_trial_is_below_a_poisson_count() -> Iterator[Step]:
    """A Poisson count of mean x / (1 - eps) is positive with probability at least x, if x <= eps.

    With t = x / (1 - x), that is 1 - e^-t >= t / (1 + t) = x, which follows from ln(1 + t) <= t.
    """
    (t,) = positive_symbols("t")
    yield at_most(x / (1 - x), x / (1 - eps), {x: (0, eps), **EPS})
    yield at_most(log(1 + t), t, {t: (0, 1)})
    yield identical(1 - 1 / (1 + x / (1 - x)), x)


@inequality("lemma-6.4")
def sum_behind_six_eps_with_a_pool() -> Iterator[Step]:
    """Rounding the figures of m machines costs eps E in all, which leaves eps for the Poisson counts."""
    value, estimate, machines = positive_symbols("M E m")
    unit, top = eps**2 / (2 * machines), estimate / eps
    yield identical(2 * machines * unit * top, eps * estimate)
    reached = (1 - ESTIMATE_RATIO * eps) * (1 - eps) * ((1 - eps) * (value - eps * estimate) - eps * estimate)
    yield at_least(reached, value - SMALL_LOSS * eps, {value: (0, 1), estimate: (0, 1), **EPS})


@inequality("lemma-6.5")
def the_loss_above_r() -> Iterator[Step]:
    """A count N with mean and variance at most (1 - eps) r has E[(N - r)+] <= mean / (4 eps r).

    With d = r - mean and x = N - r, the parabola (x + d)^2 / (4 d) lies above x.
    """
    distance, mean = positive_symbols("d mean")
    yield identical((x + distance) ** 2 / (4 * distance) - x, (x - distance) ** 2 / (4 * distance))
    yield at_most(
        mean / (4 * (r - mean)), mean / (4 * eps * r), {mean: (0, (1 - eps) * r), r: (1, None), **EPS}
    )


@inequality("lemma-6.5")
def the_loss_from_draws_above_k() -> Iterator[Step]:
    """Drawing all k + 1 variables has probability (1 - eps)^(k + 1) x (1 - x), and costs LP / (10 eps r).

    That set is worth at most (k + 1) / k of the LP. With t = eps (k + 1), the power is at most
    e^-t, and t e^-t is at most 1/e because ln t <= t - 1.
    """
    (t,) = positive_symbols("t")
    yield at_most(x * (1 - x), term(1) / 4, {x: (0, 1)})
    yield at_most(1 - eps, exp(-eps), EPS)
    yield at_most(log(t), t - 1, {t: (0, 1)})
    yield at_most(log(t), t - 1, {t: (1, None)})
    yield identical(exp(-term(1)) / (eps * (k + 1)) / 4 * (k + 1) / k, exp(-term(1)) / 4 / (eps * k))
    yield at_most(exp(-term(1)) / 4, OVERFLOW_LOSS)


@inequality("lemma-6.5")
def some_draw_succeeds() -> Iterator[Step]:
    """For r >= 1 / (2 eps)^3, a draw is feasible and within 2 eps of the LP with probability 1/20.

    That is Markov's inequality on the loss, in which x stands for 1 / (eps r).
    """
    loss = 1 - (1 - eps) * (1 - x / 4) + term(OVERFLOW_LOSS) * x
    failure = term(19) / 20
    yield at_most(loss / (LARGE_LOSS * eps), failure, {x: (0, LARGE_LOSS**3 * eps**2), **EPS})
    yield at_most(MOST_DRAWS * log(failure), -100 * log(term(2)))


@inequality("lemma-6.4")
def a_part_prefers_the_likely_prize() -> Iterator[Step]:
    """In erratum 13's family, a part of size m gains more from its last A than from a B, for every m.

    With x = 1 / (m - 1), the last A gains (1 + x)^(-1/x) / m >= 1 / (e m), and a B at most 1 / (3 m).
    """
    yield at_most(log(1 + x), x, {x: (0, 1)})
    yield at_most(exp(term(1)), 3)
