"""Properties P1 to P3 of Section 2, as exact statements about a draw or about the law of a draw.

A draw must list distinct edges of the graph, and a law must give such draws probabilities that sum to 1.
Anything else is a violation. P3 speaks of a law with the marginals of P1, and is skipped for any other.
Each predicate counts its checks in the ledger, and raises `ClaimViolation` if one fails.

Examples
--------
>>> graph = Rounding([Edge("u", "a", "1/2"), Edge("u", "b", "1/2")]).graph
>>> ledger, half = Ledger(), Rational(1, 2)
>>> law = {(0,): half, (1,): half}
>>> p1(ledger, graph, law)
>>> p2(ledger, graph, [0])
>>> negative_correlation(ledger, graph, law)
>>> p3(ledger, graph, law, {0: Rational(1)}, mean=half, eta=half)
>>> {claim: tally.held for claim, tally in ledger.tallies().items()}
{'p1': 2, 'p2': 1, 'p3': 3}
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, combinations
from math import prod
from typing import TypeAlias

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import ClaimId, Ledger
from exactstoch.rounding.problem.graph import Graph

__all__ = ["negative_correlation", "p1", "p2", "p3"]

Law: TypeAlias = Mapping[tuple[int, ...], Rational]


def p1(ledger: Ledger, graph: Graph, law: Law) -> None:
    """Each edge is chosen with probability exactly its weight."""
    _require_law(ledger, "p1", graph, law)
    for edge, weight in enumerate(graph.weights):
        marginal = _marginal(law, edge)
        ledger.equal("p1", "P(edge chosen) = its weight", marginal, weight, vacuous=weight in (0, 1))


def p2(ledger: Ledger, graph: Graph, chosen: Iterable[int]) -> None:
    """Each vertex has its fractional degree, rounded down or up. A draw counts as one check."""
    statement = "floor(fractional degree) <= degree <= ceil(fractional degree)"
    chosen = tuple(chosen)
    if not _is_draw(graph, chosen):
        ledger.holds("p2", "the draw lists distinct edges of the graph", False)
    if (broken := graph.broken_degree(chosen)) is not None:
        vertex, degree = broken
        low, high = graph.allowed_degrees[vertex]
        ledger.at_least("p2", statement, degree, low)
        ledger.at_most("p2", statement, degree, high)
    ledger.holds("p2", statement, broken is None, vacuous=not graph.fractional)


def negative_correlation(ledger: Ledger, graph: Graph, law: Law) -> None:
    """Edges at one vertex are all chosen, or all left out, no more often than independent ones.

    This is what gives P3, under which it is counted.
    """
    _require_law(ledger, "p3", graph, law)
    if not _has_marginals(graph, law):
        ledger.skip("p3", "P(all chosen) <= product of y")
        return
    for star in graph.stars:
        floating = [edge for edge in star if 0 < graph.weights[edge] < 1]
        for size in range(2, len(floating) + 1):
            for edges in map(set, combinations(floating, size)):
                every = sum((mass for chosen, mass in law.items() if edges.issubset(chosen)), ZERO)
                none = sum((mass for chosen, mass in law.items() if edges.isdisjoint(chosen)), ZERO)
                weights = [graph.weights[edge] for edge in edges]
                ledger.at_most("p3", "P(all chosen) <= product of y", every, prod(weights, start=ONE))
                complements = (1 - weight for weight in weights)
                ledger.at_most("p3", "P(none chosen) <= product of 1 - y", none, prod(complements, start=ONE))


def p3(
    ledger: Ledger,
    graph: Graph,
    law: Law,
    coefficients: Mapping[int, Rational],
    mean: Rational,
    eta: Rational,
) -> None:
    """P(sum of a_e Y_e <= (1 - eta) mean) <= exp(-mean eta^2 / 2), where `mean` is the paper's lambda.

    It applies to coefficients in [0, 1] on edges at one vertex, 0 <= mean <= E[sum], and 0 < eta < 1.
    """
    statement = "P(sum <= (1 - eta) lambda) <= exp(-lambda eta^2 / 2)"
    _require_law(ledger, "p3", graph, law)
    if not _is_draw(graph, coefficients) or not _has_marginals(graph, law):
        ledger.skip("p3", statement)
        return
    expectation = sum((a * graph.weights[edge] for edge, a in coefficients.items()), ZERO)
    in_range = all(0 <= a <= 1 for a in coefficients.values()) and 0 <= mean <= expectation and 0 < eta < 1
    if not in_range or not _share_a_vertex(graph, coefficients):
        ledger.skip("p3", statement)
        return
    tail = ZERO
    for chosen, mass in law.items():
        if sum((coefficients.get(edge, ZERO) for edge in chosen), ZERO) <= (1 - eta) * mean:
            tail += mass
    ledger.at_most("p3", statement, tail, _deciding_exp(-mean * eta**2 / 2, tail), vacuous=mean == 0)


class EdgeSum:
    """The sum of a_e Y_e over fractional edges at one vertex, and how far it can fall below its mean.

    This is P3 for the weights at hand, and holds for any law with P1, P2 and negative correlation. See
    docs/searches/rounding.md. `by_weight` lists the coefficients a_e >= 0 of the edges of each weight,
    and must have every fractional edge of the vertex.
    """

    def __init__(self, by_weight: Mapping[Rational, Sequence[Rational]]) -> None:
        degree = sum((y * len(alike) for y, alike in by_weight.items()), ZERO)
        ordered = sorted(chain(*by_weight.values()))
        # A whole degree never varies, so neither does the part that all the coefficients have in common.
        common = ordered[0] if degree.denominator == 1 else ZERO
        self._by_weight = {y: [a - common for a in alike] for y, alike in by_weight.items()}
        self._greatest = ordered[-1] - common
        self._mean = sum((y * sum(alike, ZERO) for y, alike in self._by_weight.items()), ZERO)
        # By P2, at least floor(degree) edges are chosen.
        self.greatest_fall = self._mean - sum((a - common for a in ordered[: floor(degree)]), ZERO)

    def chance_of_fall(self, gap: Rational) -> Rational:
        """An upper bound on P(sum < mean - gap), by the better of P3 and Bernstein's inequality."""
        from exactstoch.arithmetic.enclosures import exp_bounds

        if gap >= self.greatest_fall:
            return ZERO
        if gap <= 0:
            return ONE
        variance, reach = self._variance_and_reach
        spread = min(self._greatest * self._mean, variance + reach * gap / 3)
        return exp_bounds(-(gap**2) / (2 * spread))[1]

    @cached_property
    def _variance_and_reach(self) -> tuple[Rational, Rational]:
        """The variance if the edges were independent, and the most that one term falls below its mean."""
        groups = self._by_weight.items()
        variance = sum((y * (1 - y) * sum((a * a for a in alike), ZERO) for y, alike in groups), ZERO)
        return variance, max(y * max(alike) for y, alike in groups)


def _is_draw(graph: Graph, chosen: Collection[int]) -> bool:
    return len(set(chosen)) == len(chosen) and all(0 <= edge < len(graph.weights) for edge in chosen)


def _require_law(ledger: Ledger, claim: ClaimId, graph: Graph, law: Law) -> None:
    probabilities = min(law.values(), default=ZERO) >= 0 and sum(law.values(), ZERO) == 1
    if not probabilities or not all(_is_draw(graph, chosen) for chosen in law):
        ledger.holds(claim, "the law gives draws of the graph probabilities that sum to 1", False)


def _marginal(law: Law, edge: int) -> Rational:
    return sum((mass for chosen, mass in law.items() if edge in chosen), ZERO)


def _has_marginals(graph: Graph, law: Law) -> bool:
    return all(_marginal(law, edge) == weight for edge, weight in enumerate(graph.weights))


def _share_a_vertex(graph: Graph, edges: Collection[int]) -> bool:
    return any(len({graph.ends[edge][side] for edge in edges}) <= 1 for side in (0, 1))


def _deciding_exp(exponent: Rational, rival: Rational) -> Rational:
    """A rational so near e^exponent that it compares with `rival` as the true value does."""
    from exactstoch.arithmetic.enclosures import exp_bounds

    bits = 64
    while True:
        low, high = exp_bounds(exponent, bits)
        if rival <= low or high <= rival:
            return low
        bits *= 2
