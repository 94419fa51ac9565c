"""A step of dependent rounding."""

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.rounding.search.cycles import rounding_step
from proofs_check.engine.inputs import Inputs
from proofs_check.engine.kernel import kernel


def both_outcomes(given: Inputs) -> tuple[list[Rational], Rational, list[Rational], list[Rational]]:
    """The weights of a 4-cycle (even edges first), the chance of heads, and the weights after each side."""
    weights = given.numbers("weight", 4)
    given.assume(all(0 < weight < 1 for weight in weights))
    chances: list[Rational] = []

    def after(side: bool) -> list[Rational]:
        def flip(chance: Rational) -> bool:
            chances.append(chance)
            return side

        even, odd = rounding_step(weights[:2], weights[2:], ONE, flip)
        return even + odd

    heads, tails = after(True), after(False)
    return weights, chances[0], heads, tails


@kernel("p1")
def rounding_step_keeps_the_means(given: Inputs) -> bool:
    """On a cycle of 4 edges, the coin's chance is a probability and every weight keeps its mean."""
    weights, chance, heads, tails = both_outcomes(given)
    means = [chance * up + (1 - chance) * down for up, down in zip(heads, tails, strict=True)]
    return 0 < chance < 1 and all(mean == weight for mean, weight in zip(means, weights, strict=True))


@kernel("p2")
def rounding_step_keeps_the_degrees(given: Inputs) -> bool:
    """On a cycle of 4 edges, each vertex keeps its sum, weights stay in [0, 1], and one becomes whole."""
    weights, _, *outcomes = both_outcomes(given)
    return all(
        all(after[e] + after[o] == weights[e] + weights[o] for e in (0, 1) for o in (2, 3))
        and all(0 <= weight <= 1 for weight in after)
        and any(weight == 0 or weight == 1 for weight in after)
        for after in outcomes
    )


@kernel("p3")
def rounding_step_correlates_negatively(given: Inputs) -> bool:
    """On a cycle of 4 edges, the expected product of the weights at a vertex falls, by up * down."""
    weights, chance, heads, tails = both_outcomes(given)
    expected = chance * heads[0] * heads[2] + (1 - chance) * tails[0] * tails[2]
    up, down = heads[0] - weights[0], weights[0] - tails[0]
    return up > 0 and down > 0 and expected == weights[0] * weights[2] - up * down
