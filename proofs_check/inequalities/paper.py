"""The inequalities in eps that the paper uses, each over its whole range."""

from collections.abc import Iterator

from sympy import exp, log

from proofs_check.engine.inequality import Step, inequality
from proofs_check.engine.provers import Ranges, at_least, at_most, identical, positive_symbols, tends_to, term

eps, x, p = positive_symbols("eps x p")
EPS: Ranges = {eps: (0, 1)}


@inequality("claim-2.4")
def calibration_of_delta() -> Iterator[Step]:
    """With the paper's delta, a class of small jobs falls short with probability at most 1/(2mDT).

    P3 at eta = eps/2 and a mean of at least eps/(2T) bounds it by exp(-eps^3/(16 delta T)). That
    exponent is at least 2mDT, because T = share (psi/delta)^(1/3) for a share of at most 1.
    """
    m, d, psi, t, share = positive_symbols("m D psi T share")
    third = term(1) / 3
    delta = (eps**3 / (32 * m * d * psi ** (2 * third))) ** 3
    classes = share * (psi / delta) ** third
    yield at_least((1 - eps / 2) * (1 - eps / 2), 1 - eps, EPS)
    yield at_least((1 - eps / 2) * eps / t, eps / (2 * t), {**EPS, t: (1, None)})
    yield identical(eps / (2 * t) / delta * (eps / 2) ** 2 / 2, eps**3 / (16 * delta * t))
    yield identical(eps**3 / (16 * delta * classes), 2 * m * d * classes / share**2)
    yield at_least(x / share**2, x, {x: (2, None), share: (0, 1)})
    yield at_most(log(x), x, {x: (2, None)})


@inequality("lemma-2.3", "claim-2.5", "theorem-2.1")
def sum_behind_two_eps() -> Iterator[Step]:
    """Small and large jobs together carry at least 1 - 2 eps, with probability at least 1/2.

    In the reference, small jobs carry a share x of the demand and large ones the rest.
    """
    m, d, t = positive_symbols("m D T")
    yield at_least(1 / (1 + eps), 1 - eps, EPS)
    yield at_least((1 - eps) * (x - t * (eps / t)) + (1 - eps) * (1 - x), 1 - 2 * eps, {**EPS, x: (0, 1)})
    yield identical(1 - m * d * t * (1 / (2 * m * d * t)), term(1) / 2)


@inequality("theorem-3.1", "claim-3.4", "claim-3.5")
def sum_behind_seven_eps() -> Iterator[Step]:
    """Claims 3.4 and 3.5 add up to (1 - 7 eps) OPT.

    OPT is 1 and the estimate is x. The bucket of t_min starts at `base` and rises by `rise`.
    """
    base, rise, jumps = positive_symbols("base rise K")
    ranges: Ranges = {rise: (0, 1 - base), base: (0, 1), jumps: (0, 1 / eps), x: (0, 1), eps: (0, 1)}
    at_t_min = base + (1 - eps) * (rise - eps**2 * x) - 2 * eps
    before_t_min = (1 - eps) * (1 - base - rise) - 3 * eps
    yield at_most(eps**2 * x + eps, 2 * eps, ranges)
    yield at_most(eps**2 * x * (2 * jumps + 1), 3 * eps, ranges)
    yield at_least(at_t_min + before_t_min, 1 - 7 * eps, ranges)


@inequality("lemma-4.1")
def sum_behind_twenty_eps() -> Iterator[Step]:
    """Light, critical and heavy values each lose at most 10 eps^2 of CDF, and all together 20 eps.

    The reference's CDF at a value is p, and the estimate is x times its expectation.
    """
    allowed = (1 + eps**2) * p + 9 * eps**2
    yield at_most((1 + eps**2) * 2 * p + eps**2, 9 * eps**2, {p: (0, 2 * eps**2), **EPS})
    yield at_most((1 + eps**2) * (p + eps**2) + eps**2, allowed, {p: (0, 1), **EPS})
    yield at_most(1, allowed, {p: (1 - eps**2, 1), **EPS})
    yield at_most(allowed - p, 10 * eps**2, {p: (0, 1), **EPS})
    yield at_most(eps * x * 10 * eps**2 * (1 / eps**2 + 1), 20 * eps, {x: (0, 1), **EPS})


@inequality("corollary-4.3")
def power_of_eps() -> Iterator[Step]:
    """eps^(-eps^3/2) <= 1 + eps^2 for every eps > 0, and both sides tend to 1 at 0.

    The first five steps compare the logarithms. Arb confirms the statement itself away from 0.
    """
    power = eps ** (-(eps**3) / 2)
    everywhere: Ranges = {eps: (0, None)}
    yield identical(log(power), eps**3 / 2 * -log(eps))
    yield at_most(-log(eps), 1 / eps - 1, EPS)
    yield at_most(-log(eps), 1 / eps - 1, {eps: (1, None)})
    yield at_most(eps**3 / 2 * (1 / eps - 1), eps**2 / (1 + eps**2), everywhere)
    yield at_most(eps**2 / (1 + eps**2), log(1 + eps**2), everywhere)
    yield tends_to(power, eps, 0, 1)
    yield at_most(power, 1 + eps**2, {eps: (term(1) / 100, 2)})


@inequality("corollary-4.3")
def tangent_at_eps_cubed() -> Iterator[Step]:
    """p^(1 - eps^3/6) <= eps^2 + eps^(-eps^3/2) p, which turns logarithmic loads back into a CDF.

    The power is concave in p, so it lies below its tangent at eps^3. The tangent's slope is at
    most eps^(-eps^3/2), and its value at eps^3 is a power of eps with an exponent of at least 2.
    """
    exponent = 1 - eps**3 / 6
    power = p**exponent
    yield identical(power.diff(p, 2), exponent * (exponent - 1) * p ** (exponent - 2))
    yield at_most(exponent * (exponent - 1), 0, EPS)
    yield identical(power.diff(p).subs(p, eps**3), exponent * eps ** (-(eps**3) / 2))
    yield at_most(exponent, 1, EPS)
    yield identical(power.subs(p, eps**3), exp(3 * exponent * log(eps)))
    yield at_least(3 * exponent, 2, EPS)
