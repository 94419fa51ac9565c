"""The twists and the trait that concern only a case's amounts, and so serve many problems."""

from collections.abc import Callable, Sequence

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import Rational
from exactstoch.fuzzing.generators.base import Case, Dice, Request, Trait, Twist
from exactstoch.fuzzing.shape import Shape


def _scaling(base: int, exponents: Sequence[int]) -> Callable[[Dice, Request, Case], Case]:
    def scale(dice: Dice, request: Request, case: Case) -> Case:
        factor = Rational(base) ** dice.pick(exponents)
        return case.mapped(lambda amount: amount * factor)

    return scale


def _blur(dice: Dice, request: Request, case: Case) -> Case:
    gap = Rational(10) ** -dice.pick((25, 12, 7))
    return case.mapped(lambda amount: amount * (1 + gap * dice.pick((0, 1, -1))))


def _in_whole_numbers(case: Case, shape: Shape) -> Case:
    """Round away from 0, so that what is positive stays so."""
    return case.mapped(lambda amount: Rational(ceil(amount) if amount > 0 else floor(amount)))


WHOLE_NUMBERS = Trait("whole-numbers", _in_whole_numbers)
NUMBER_TWISTS = (
    Twist("huge numbers", _scaling(2, (40, 200)), ("extreme",)),
    Twist("tiny numbers", _scaling(2, (-40, -200)), ("extreme",), "whole-numbers"),
    Twist(
        "numbers near the range of doubles",
        _scaling(10, (300, -300)),
        ("extreme", "inexact"),
        "whole-numbers",
    ),
    Twist("repeating decimals", _scaling(30, (-1,)), ("inexact",), "whole-numbers"),
    Twist("near ties", _blur, ("inexact",), "whole-numbers"),
)
