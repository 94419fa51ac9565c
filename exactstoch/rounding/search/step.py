"""One step of dependent rounding, on a cycle whose edges are taken alternately."""

from collections.abc import Callable, Sequence

from exactstoch.arithmetic.ordered import F, R


def room(rising: Sequence[R], falling: Sequence[R], one: R) -> R:
    """The greatest shift that keeps `rising` at most 1 and `falling` at least 0."""
    return min(one - max(rising), min(falling))


def fair_shift(up: F, down: F, flip: Callable[[F], bool]) -> F:
    """`up` or `-down`, with the odds that make the mean 0."""
    return up if flip(down / (up + down)) else -down


def rounding_step(
    even: Sequence[F], odd: Sequence[F], one: F, flip: Callable[[F], bool]
) -> tuple[list[F], list[F]]:
    """New weights in [0, 1] with the same means, of which at least one is 0 or 1.

    The weights given lie strictly between 0 and 1. What each even edge gains each odd edge loses,
    so no degree changes. `flip(p)` is true with probability p.
    """
    shift = fair_shift(room(even, odd, one), room(odd, even, one), flip)
    return [weight + shift for weight in even], [weight - shift for weight in odd]
