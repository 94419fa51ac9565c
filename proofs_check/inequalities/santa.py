"""The constants of Section 2 that the paper leaves open, or that our scheme adds."""

from collections.abc import Iterator

from sympy import log

from proofs_check.engine.inequality import Step, inequality
from proofs_check.engine.provers import Ranges, at_least, at_most, identical, positive_symbols, term

eps, x = positive_symbols("eps x")
EPS: Ranges = {eps: (0, 1)}


@inequality("claim-2.4")
def a_value_for_psi() -> Iterator[Step]:
    """psi = (6 P / eps)^(3 P), for P = m D, gives T <= (psi / delta)^(1/3) at every delta up to 1.

    Write 1/delta = x^(3 P). There are at most 2 + ln(1/delta) / ln(1 + eps) segments, which the first
    three steps bound by 6 P x / eps, and T is at most the P-th power of that.
    """
    (pairs,) = positive_symbols("P")
    base, third = 6 * pairs / eps, term(1) / 3
    yield at_least(log(1 + eps), eps / 2, EPS)
    yield at_most(log(x), x - 1, {x: (1, None)})
    yield at_most(2 + 3 * pairs * (x - 1) / (eps / 2), base * x, {pairs: (1, None), x: (1, None), **EPS})
    yield identical((base * x) ** pairs, (base ** (3 * pairs) * x ** (3 * pairs)) ** third)
    yield identical((base ** (3 * pairs)) ** (2 * third), base ** (2 * pairs))


@inequality("claim-2.4", "lemma-2.3")
def delta_for_the_types_assumed() -> Iterator[Step]:
    """delta = eps^3 / (16 T ln(2 P T)) makes the tail 1/(2 P T), and serves for any smaller T too.

    The slope of T ln(2 P T) is 1 + ln x for x = 2 P T, so fewer types allow a larger delta.
    """
    pairs, t = positive_symbols("P T")
    events = log(2 * pairs * t)
    delta = eps**3 / (16 * t * events)
    yield identical(eps / (2 * t) * eps**2 / (8 * delta), events)
    yield identical((t * events).diff(t), 1 + events)
    yield at_least(1 + log(x), 1, {x: (1, None)})


@inequality("lemma-2.3", "theorem-2.1")
def a_reference_may_be_short_by_eps_squared() -> Iterator[Step]:
    """A reference with a load x of at least 1 - eps^2 still promises (1 - eps)(x - eps) >= 1 - 2 eps."""
    yield at_least((1 - eps) * (x - eps), 1 - 2 * eps, {x: (1 - eps**2, 1), **EPS})


@inequality("lemma-2.2", "claim-2.5")
def many_jobs_stay_many() -> Iterator[Step]:
    """Of more than 2/delta jobs, y-hat keeps at least 1/delta, and that many large jobs meet a demand."""
    delta, share = positive_symbols("delta share")
    yield at_least((1 - eps / 2) * x, 1 / delta, {x: (2 / delta, None), delta: (0, 1), **EPS})
    yield at_least(share / delta, 1, {share: (delta, 1), delta: (0, 1)})
