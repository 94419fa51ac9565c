"""Errata of Section 6.2."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.grid import ceil, floor, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.topr.lemmas import worth
from exactstoch.topr.paper import SMALL_LOSS, guess_for
from exactstoch.topr.problem import TopR, expected_top_sum
from exactstoch.topr.scheme import Grid, from_reference
from proofs_check.engine.erratum import Pair, Statement, compare, erratum

EPS = Rational(1, 10)
RARE = Rational(1, 10**10)


def union_of_parts(problem: TopR, eps: Rational, best: Callable[[ProbeMax], Subset], seed: int = 0) -> Subset:
    """Case 1 as printed: deal the variables into r / eps parts, and spend an equal share of k on each."""
    coins = Coins(seed, "top-r parts")
    parts: list[list[int]] = [[] for _ in range(max(1, ceil(problem.r / eps)))]
    for j in range(len(problem.variables)):
        parts[coins.below(len(parts))].append(j)
    chosen: list[int] = []
    for part in parts:
        within = best(ProbeMax([problem.variables[j] for j in part], problem.k // len(parts)))
        chosen += (part[position] for position in within.subset)
    return Subset(tuple(sorted(chosen)))


@dataclass(frozen=True)
class TwoPrizes:
    """Erratum 13's example at r = 1: ample copies of a likely small prize A and a rare large prize B."""

    eps: Rational

    @cached_property
    def part(self) -> int:
        """How many variables each of the 1 / eps parts chooses."""
        return floor(1 / self.eps**3) + 1

    @cached_property
    def problem(self) -> TopR:
        likely, k = Rational(1, self.part), floor(self.part / self.eps)
        a, b = Distribution({0: 1 - likely, 1: likely}), Distribution([(ZERO, 1 - RARE), (self.prize, RARE)])
        return TopR([a] * (k + k // 2) + [b] * k, k, 1)

    @cached_property
    def mix(self) -> Subset:
        """A few more copies of A than one part takes, and B for the rest."""
        n, copies = len(self.problem.variables), self.part + self.part // 10
        return Subset((*range(copies), *range(n - self.problem.k + copies, n)))

    def value(self, subset: Subset) -> Rational:
        copies = len(self._of_a(self.problem.variables[j] for j in subset.subset))
        return value_of_copies(self, copies, len(subset.subset) - copies)

    def best(self, part: ProbeMax) -> Subset:
        """An exact optimum of a part, by trying every split of its k."""
        of_a = self._of_a(part.variables)
        of_b = sorted(set(range(len(part.variables))) - set(of_a))
        splits = ((a, min(part.k - a, len(of_b))) for a in range(min(part.k, len(of_a)) + 1))
        a, b = max(splits, key=lambda split: value_of_copies(self, *split))
        return Subset((*of_a[:a], *of_b[:b]))

    @property
    def prize(self) -> Rational:
        return 1 / (3 * self.part * RARE)

    def _of_a(self, variables: Iterable[Distribution]) -> list[int]:
        return [j for j, x in enumerate(variables) if x is self.problem.variables[0]]


@cache
def value_of_copies(example: TwoPrizes, a: int, b: int) -> Rational:
    """The expected maximum of `a` copies of A and `b` copies of B."""
    no_prize = (1 - RARE) ** b
    return example.prize * (1 - no_prize) + no_prize * (1 - (1 - Rational(1, example.part)) ** a)


def against_case_1(eps: Rational, share: Rational, repair: str, *, pooled: bool) -> Pair:
    """Case 1 and a repair, each run in full and held to a `share` of the mix."""
    example = TwoPrizes(eps)
    problem, target = example.problem, example.value(example.mix)
    grid = Grid.of(problem, round_down(target, Rational(1, 100)), eps)
    union = union_of_parts(problem, eps, example.best)
    repaired = from_reference(problem, grid, example.mix, Run(), pooled=pooled).subset
    return Pair(
        printed=compare(f"case 1 keeps {share} of the mix", example.value(union), ">=", share * target),
        repaired=compare(f"{repair} does", example.value(repaired), ">=", share * target),
    )


@erratum(13, "lemma-6.4")
def every_part_buys_the_same_small_prize() -> Pair:
    """At eps = 1/10 and k = 10,010, case 1 keeps under a third. One machine for a pool keeps the promise."""
    return against_case_1(EPS, 1 - SMALL_LOSS * EPS, "the scheme with a pool", pooled=True)


@erratum(13, "lemma-6.4")
def case_2_keeps_its_guarantee_for_large_k() -> Pair:
    """At eps = 1/4 and k = 260, case 2 is small enough to run, with a machine for each variable."""
    return against_case_1(Rational(1, 4), Rational(3, 4), "case 2", pooled=False)


@erratum(14, "lemma-6.4")
def the_support_ends_below_the_optimum() -> Pair:
    """At r = 1 / eps^2 the printed support ends at eps E, so the constant 1 among zeros keeps eps."""
    r = floor(1 / EPS**2)
    variables = [Distribution({1: 1}), *[Distribution({0: 1})] * (r - 1)]
    grid = Grid(expected_top_sum(variables, r), EPS, r, r)
    highest = Distribution({grid.estimate / (r * EPS): ONE})
    printed = expected_top_sum([highest, *variables[1:]], r)
    repaired = worth([grid.profile(variable) for variable in variables], r)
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
