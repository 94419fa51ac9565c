"""The constants of docs/schemes/adaptive.md."""

from collections.abc import Iterator

from sympy import exp

from exactstoch.adaptive import paper as shipped
from proofs_check.engine.inequality import Step, inequality
from proofs_check.engine.provers import Ranges, at_least, at_most, identical, positive_symbols, term

epsilon, eps, phi, d, p = positive_symbols("epsilon eps phi delta_squared p")


@inequality("lemma-5.1")
def loss_from_the_cap() -> Iterator[Step]:
    """Stopping at a large value, then raising its probability, keeps 1 - 6 eps. Here eta is OPT / top."""
    (eta,) = positive_symbols("eta")
    ratio = shipped.ESTIMATE_RATIO
    yield at_least((1 - eta) ** 2, 1 - 2 * eta, {eta: (0, 1)})
    yield at_least(1 - 2 * eta, 1 - 2 * ratio * eps, {eta: (0, ratio * eps), eps: (0, 1)})


@inequality("lemma-5.1")
def loss_from_thinning() -> Iterator[Step]:
    """If a mean value mu is at least W less phi / (1 - phi) times itself, it is at least (1 - phi) W."""
    (mu,) = positive_symbols("mu")
    yield identical((1 - phi) * (mu + phi / (1 - phi) * mu), mu)


@inequality("corollary-5.3")
def rounded_logarithms() -> Iterator[Step]:
    """A violation of delta^2 / 2, on loads and demands within 1 + delta^2 / 8, is one of delta^2 at most."""
    yield at_least((1 - d / 2) / (1 + d / 8) ** 2, 1 - d, {d: (0, 1)})


@inequality("lemma-5.1")
def gain_of_a_cdf() -> Iterator[Step]:
    """An equivalent CDF is at most 4 delta^2 above the reference's, which is at least p - 2 delta^2."""
    yield at_most((1 + d) * p + d, (p - 2 * d) + 4 * d, {p: (0, 1), d: (0, 1)})


@inequality("corollary-5.3")
def loads_give_equivalence() -> Iterator[Step]:
    """p^(1 - delta^2) is concave, so below its tangent at 1, which is within CDF-equivalence."""
    power, unit = p ** (1 - d), {p: (0, 1), d: (0, 1)}
    yield identical(power.diff(p, 2), -d * (1 - d) * p ** (-1 - d))
    yield identical(power.subs(p, 1) + power.diff(p).subs(p, 1) * (p - 1), (1 - d) * p + d)
    yield at_most((1 - d) * p + d, (1 + d) * p + d, unit)


@inequality("corollary-5.3")
def a_draw_is_accepted() -> Iterator[Step]:
    """At gamma = phi/2, a path overflows with probability exp(-phi^2 k/3), and a draw succeeds with phi/4.

    A path has at most m = (1 + gamma) k variables. Hoeffding's exponent is 2 margin^2 / m.
    """
    k, ratio = positive_symbols("k ratio")
    ranges: Ranges = {k: (1, None), phi: (0, 1)}
    most = (1 + phi / 2) * k
    yield at_least(k - (1 - phi) * most, phi * k / 2, ranges)
    yield at_least(2 * (phi * k / 2) ** 2 / most, phi**2 * k / 3, ranges)
    yield at_most(exp(-1), term(1) / 2)
    yield at_least(phi * ratio - 2 * (phi / 8), phi / 4, {ratio: (term(1) / 2, 1), phi: (0, 1)})


@inequality("lemma-5.1")
def losses_add_up() -> Iterator[Step]:
    """The shipped shares of epsilon lose at most 3 epsilon OPT / 4, leaving epsilon / 4 to the reference.

    OPT is 1. `cdf_loss` is 4 delta^2 / eps, for the delta^2 of a whole path.
    """
    value, estimate, cdf_loss = positive_symbols("V E cdf_loss")
    theta, drop = term(shipped.THETA_SHARE) * epsilon, term(shipped.PHI_SHARE) * epsilon
    ranges: Ranges = {
        value: (0, 1),
        estimate: (0, 1),
        eps: (0, term(shipped.EPS_SHARE) * epsilon),
        cdf_loss: (0, term(shipped.CDF_SHARE) * epsilon),
        epsilon: (0, 1),
    }
    blocked = ((1 - 2 * shipped.ESTIMATE_RATIO * eps) * value - eps * estimate) / (1 + theta)
    yield at_least((1 - drop) ** 2 * (blocked - cdf_loss * estimate), value - 3 * epsilon / 4, ranges)
