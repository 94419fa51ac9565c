"""Why steps of any length keep P1 and P3, and why rounding by digits stays within [0, 1]."""

from collections.abc import Iterator

from sympy import Expr, exp, log

from proofs_check.engine.inequality import Step, inequality
from proofs_check.engine.provers import Ranges, at_most, identical, positive_symbols

x, y, up, down = positive_symbols("x y up down")


@inequality("p1", "p3")
def one_step_of_any_length() -> Iterator[Step]:
    """A step keeps each mean, and lowers the expected product of two edges that it moves apart.

    At a vertex it moves two edges or none. Their weights, or the complements of these, are x and y.
    """

    def mean(after_up: Expr, after_down: Expr) -> Expr:
        return (down * after_up + up * after_down) / (up + down)

    yield identical(mean(x + up, x - down), x)
    yield identical(mean((x + up) * (y - up), (x - down) * (y + down)), x * y - up * down)


@inequality("p3")
def tail_from_negative_correlation() -> Iterator[Step]:
    """Negative correlation gives P3's exponent, lambda eta^2 / 2.

    Markov's inequality is applied to (1 - eta)^sum. A factor (1 - eta)^(a Y) is at most 1 - a eta Y,
    since a power is convex in a. That is a non-negative mixture of 1 and 1 - Y, so the mean of the product
    is at most the product of the means, each at most exp(-a eta y). Dividing by (1 - eta)^((1 - eta) lambda)
    leaves lambda times the left side of the last step.
    """
    eta, a = positive_symbols("eta a")
    unit: Ranges = {eta: (0, 1)}
    yield identical((x**a).diff(a, 2), x**a * log(x) ** 2)
    yield identical(1 - a * eta * y, (1 - a * eta) + a * eta * (1 - y))
    yield at_most(a * eta, 1, {a: (0, 1), **unit})
    yield at_most(1 - x, exp(-x), {x: (0, 1)})
    yield at_most(-eta - (1 - eta) * log(1 - eta), -(eta**2) / 2, unit)


@inequality("p3", "claim-2.4")
def tail_for_the_weights_at_hand() -> Iterator[Step]:
    """Bernstein's exponent, for a sum with variance v whose terms fall at most b below their means.

    Markov's inequality leaves -t g + v t^2 / (2 (1 - b t / 3)) for a gap g, at any t below 3 / b. P3's own
    exponent is at least that of Claim 2.4, when the gap is at least eps lambda / 2.
    """
    v, b, g, eps, mean, delta = positive_symbols("v b g eps mean delta")
    t = g / (v + b * g / 3)
    ranges: Ranges = {g: (eps * mean / 2, None), eps: (0, 1), mean: (0, None), delta: (0, 1)}
    yield identical(1 - b * t / 3, v / (v + b * g / 3))
    yield identical(-t * g + v * t**2 / (2 * (1 - b * t / 3)), -(g**2) / (2 * (v + b * g / 3)))
    yield at_most(mean * eps**2 / (8 * delta), g**2 / (2 * delta * mean), ranges)


@inequality("p1", "p2")
def short_steps_stay_in_range() -> Iterator[Step]:
    """The steps of `to_binary` cannot push a forest edge out of [0, 1].

    An edge's `scale` is 2^depth, so the edge is at least 1/scale from 0 and 1. Each of the `steps` moves
    it by at most 1/(other margin), where Kruskal's order makes the other edge's scale at least its own,
    and `margin` is a power of 2 that is at least the number of steps.
    """
    gap, scale, other, steps, margin = positive_symbols("gap scale other steps margin")
    ranges: Ranges = {
        other: (scale, None),
        scale: (1 / gap, None),
        gap: (0, 1),
        margin: (steps, None),
        steps: (1, None),
    }
    yield at_most(steps / (other * margin), gap, ranges)
