"""Errata of Section 6.2."""

from functools import cache

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.topr import lemmas
from exactstoch.topr.lemmas.parameters import SMALL_LOSS
from exactstoch.topr.problem import TopR, expected_top_sum
from exactstoch.topr.scheme import Grid
from exactstoch.topr.scheme.guesses import guess_for
from exactstoch.topr.scheme.printed import union_of_parts
from proofs_check.engine.erratum import Pair, Statement, compare, erratum

EPS = Rational(1, 10)
K, LIKELY, RARE, PRIZE = 10010, Rational(1, 1001), Rational(1, 10**10), Rational(10**10, 3003)
A = Distribution({0: 1 - LIKELY, 1: LIKELY})
B = Distribution([(ZERO, 1 - RARE), (PRIZE, RARE)])


@cache
def value_of_copies(a: int, b: int) -> Rational:
    """The expected maximum of `a` copies of A and `b` copies of B."""
    no_prize = (1 - RARE) ** b
    return PRIZE * (1 - no_prize) + no_prize * (1 - (1 - LIKELY) ** a)


def best_copies(part: ProbeMax) -> Subset:
    """An exact optimum among copies of A and B, by trying every split of k."""
    of_a, of_b = ([j for j, x in enumerate(part.variables) if x is kind] for kind in (A, B))
    splits = ((a, min(part.k - a, len(of_b))) for a in range(min(part.k, len(of_a)) + 1))
    a, b = max(splits, key=lambda split: value_of_copies(*split))
    return Subset((*of_a[:a], *of_b[:b]))


@erratum(13, "lemma-6.4")
def every_part_buys_the_same_small_prize() -> Pair:
    """Case 1 keeps under a third of the optimum at eps = 1/10. Case 2's guess of B admits only B."""
    problem = TopR([A] * 12_000 + [B] * K, K, 1)
    union = [problem.variables[j] for j in union_of_parts(problem, EPS, best_copies).subset]
    copies_of_a, target = sum(x is A for x in union), value_of_copies(0, K)
    grid = Grid(target, EPS, K, 1)
    covering = [x for x in (A, B) if lemmas.covers(grid, guess_for(grid, B), grid.profile(x))]
    by_case_1 = value_of_copies(copies_of_a, len(union) - copies_of_a)
    by_case_2 = value_of_copies(0, K) if covering == [B] else ZERO
    promised = (1 - SMALL_LOSS * EPS) * target
    return Pair(
        printed=compare("case 1 keeps 1 - 6 eps of k copies of B", by_case_1, ">=", promised),
        repaired=compare("case 2 does", by_case_2, ">=", promised),
    )


@erratum(14, "lemma-6.4")
def the_support_ends_below_the_optimum() -> Pair:
    """At r = 1 / eps^2 the printed support ends at eps E, so the constant 1 among zeros keeps eps."""
    r = floor(1 / EPS**2)
    variables = [Distribution({1: 1}), *[Distribution({0: 1})] * (r - 1)]
    grid = Grid(expected_top_sum(variables, r), EPS, r, r)
    highest = Distribution({grid.estimate / (r * EPS): ONE})
    printed = expected_top_sum([highest, *variables[1:]], r)
    repaired = lemmas.worth([grid.profile(variable) for variable in variables], r)
    promised = (1 - EPS) * grid.estimate
    return Pair(
        printed=compare("a law up to E / (r eps) keeps 1 - eps of the value", printed, ">=", promised),
        repaired=compare("a law up to E / eps does", repaired, ">=", promised),
    )


@erratum(18, "lemma-6.4")
def no_estimate_reaches_a_probability_of_one() -> Pair:
    """The over-estimates of case 2 end at 1 - delta^2, yet every CDF is 1 at the top of the support."""
    variable, grid = Distribution({0: "1/2", 1: "1/2"}), Grid(Rational(1, 2), EPS, 1, 1)
    cdf, unit = variable.cdf(grid.top), grid.delta
    printed = [multiple * unit for multiple in range(2, floor(1 / unit))]
    repaired = guess_for(grid, variable).law.cdf(grid.top)
    return Pair(
        printed=Statement(
            f"an estimate up to 1 - delta^2 is at least P(X <= top) = {cdf}", any(p >= cdf for p in printed)
        ),
        repaired=Statement(
            f"the estimate {repaired} is, and within 2 delta^2", cdf <= repaired <= cdf + 2 * unit
        ),
    )
