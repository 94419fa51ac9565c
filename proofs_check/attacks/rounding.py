"""P1 to P3 on the exact law of a draw, for any small graph and both orders of steps."""

from hypothesis import strategies as st

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.rounding.lemmas import EdgeSum, Law, negative_correlation, p1, p2, p3
from exactstoch.rounding.problem.graph import Graph
from exactstoch.rounding.search.dependent import DependentRounding
from proofs_check.engine.attack import Draw, attack
from proofs_check.strategies import between


def graph(draw: Draw, vertices: int, edges: int, denominators: tuple[int, ...]) -> Graph:
    """Edges may be parallel or weigh 0 or 1, and the graph need not be connected."""
    vertex = st.integers(0, draw(st.integers(0, vertices - 1)))
    weight = st.sampled_from(denominators).flatmap(lambda steps: between(0, 1, steps))
    return Graph(draw(st.lists(st.tuples(vertex, vertex, weight), min_size=2, max_size=edges)))


def rounded_graph(draw: Draw) -> tuple[Graph, Law]:
    """Rounding by digits flips a coin for each digit, so it gets short weights or few edges."""
    by_digits, edges, denominators = draw(
        st.sampled_from(((False, 7, (2, 3, 7, 10, 1000)), (True, 7, (4,)), (True, 3, (2, 3, 5))))
    )
    drawn = graph(draw, 3, edges, denominators)
    return drawn, DependentRounding(drawn, by_digits=by_digits).outcomes()


@attack("p1", "p2", "p3", cases=150)
def every_outcome_of_the_coins(draw: Draw, ledger: Ledger) -> None:
    """The law has the weights as marginals, keeps every degree, and is negatively correlated."""
    drawn, law = rounded_graph(draw)
    p1(ledger, drawn, law)
    for chosen in law:
        p2(ledger, drawn, chosen)
    negative_correlation(ledger, drawn, law)


@attack("p2", cases=40)
def one_draw_on_a_larger_graph(draw: Draw, ledger: Ledger) -> None:
    """Degrees are kept with long cycles, unrelated denominators and weights very near 0 or 1."""
    drawn = graph(draw, 8, 60, (2, 7, 97, 10**12))
    DependentRounding(drawn, by_digits=draw(st.booleans())).draw(Coins(draw(st.integers(0, 999))), ledger)


@attack("p3", cases=150)
def any_weighted_sum_at_a_vertex(draw: Draw, ledger: Ledger) -> None:
    """The tail bound holds for any coefficients, any lambda up to the mean, and any eta."""
    drawn, law = rounded_graph(draw)
    coefficients = {edge: 1 - draw(between(0, 1, 4)) for edge in draw(st.sampled_from(drawn.stars))}
    expectation = sum((a * drawn.weights[edge] for edge, a in coefficients.items()), ZERO)
    eta = draw(between(Rational(1, 64), Rational(63, 64)))
    p3(ledger, drawn, law, coefficients, expectation * (1 - draw(between(0, 1))), eta)


@attack("p3", cases=150)
def the_bound_for_the_weights_at_hand(draw: Draw, ledger: Ledger) -> None:
    """A weighted sum at a vertex falls below its mean no more often than `EdgeSum` allows."""
    drawn, law = rounded_graph(draw)
    star = [edge for edge in draw(st.sampled_from(drawn.stars)) if edge in drawn.fractional]
    if not star:
        return
    coefficients = {edge: 1 - draw(between(0, 1, 4)) for edge in star}
    by_weight: dict[Rational, list[Rational]] = {}
    for edge, a in coefficients.items():
        by_weight.setdefault(drawn.weights[edge], []).append(a)
    mean, gap = sum((a * drawn.weights[edge] for edge, a in coefficients.items()), ZERO), draw(between(0, 1))
    falls = (
        mass for chosen, mass in law.items() if sum(coefficients.get(e, ZERO) for e in chosen) < mean - gap
    )
    bound = EdgeSum(by_weight).chance_of_fall(gap)
    ledger.at_most("p3", "P(sum < mean - gap) <= its bound", sum(falls, ZERO), bound, vacuous=bound == 1)
