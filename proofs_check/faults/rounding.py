"""Faults in dependent rounding."""

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.claims import Ledger
from exactstoch.rounding.lemmas import negative_correlation, p1, p3
from exactstoch.rounding.problem import Edge, Rounding
from exactstoch.rounding.problem.graph import Graph
from exactstoch.rounding.search.cycles import fair_shift, rounding_step
from exactstoch.rounding.search.dependent import DependentRounding
from exactstoch.rounding.search.driver import search
from exactstoch.rounding.search.scaling import round_by_digits, to_binary
from proofs_check.engine.fault import fault, run_search


def star(*weights: str) -> Rounding:
    return Rounding([Edge("centre", leaf, weight) for leaf, weight in enumerate(weights)], draws=20)


def halves(count: int) -> Graph:
    return star(*["1/2"] * count).graph


@fault(fair_shift, "down / (up + down)", "up / (up + down)", caught_by="p1")
def coin_swapped(ledger: Ledger) -> None:
    """Each side of the coin gets the other's odds, which reverses the marginals 9/10 and 1/10."""
    run_search(star("9/10", "1/10"), ledger)


@fault(to_binary, "fair_shift(spacing - down, down, flip)", "-down", caught_by="p1")
def weights_truncated(ledger: Ledger) -> None:
    """A weight is cut to a binary fraction without a coin."""
    graph = star("1/3", "2/3").graph
    p1(ledger, graph, DependentRounding(graph, by_digits=True).outcomes())


@fault(rounding_step, "weight - shift", "weight + shift", caught_by="p2")
def whole_cycle_shifted(ledger: Ledger) -> None:
    """The odd edges move with the even ones, so a degree of 1 becomes 0 or 2."""
    run_search(star("1/2", "1/2"), ledger)


@fault(round_by_digits, "shift = -shift", "pass", caught_by="p3")
def digits_rounded_together(ledger: Ledger) -> None:
    """A cycle's edges all round the same way. The marginals are right, but the correlation is positive."""
    graph = halves(2)
    negative_correlation(ledger, graph, DependentRounding(graph, by_digits=True).outcomes())


@fault(
    round_by_digits,
    "shift = int(fair_shift(ONE, ONE, flip))",
    "shift = first = locals().get('first') or int(fair_shift(ONE, ONE, flip))",
    caught_by="p3",
)
def one_coin_for_all_cycles(ledger: Ledger) -> None:
    """The first coin is used again. Marginals and degrees are right, but sums do not concentrate."""
    graph = halves(16)
    law = DependentRounding(graph, by_digits=True).outcomes()
    p3(ledger, graph, law, dict.fromkeys(min(law), ONE), Rational(4), Rational(9, 10))


@fault(search, "Draws(tuple(draws))", "Draws(tuple(draws[1:]))", caught_by="checker")
def draw_lost(ledger: Ledger) -> None:
    """The result is called complete, but lacks a draw."""
    run_search(star("1/2", "1/2"), ledger)


@fault(DependentRounding._as_draw, "self._certain + ", "", caught_by="p2")
def certain_edges_forgotten(ledger: Ledger) -> None:
    """Edges of weight 1 take no part in any step, and are left out of the draw."""
    run_search(star("1", "1/2"), ledger)
