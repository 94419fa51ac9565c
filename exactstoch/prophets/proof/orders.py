"""Bounds for an order that is not the player's to choose. See docs/certificates/textbook.md."""

from collections.abc import Callable

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.proof import rules
from exactstoch.prophets.proof.rules import Level, ProphetsProof, Table, Tree


class Recursion(Record, frozen=True, tag="recursion", tag_field="form"):
    """The checker works out the optimum by the recursion that defines it."""


class Prophet(Record, frozen=True, tag="prophet", tag_field="form"):
    """Nobody gets more than the largest value, or 0."""


class OrderProof(Record, frozen=True):
    """A bound on the best order holds for every order, so the arguments of free order are allowed too."""

    argument: Recursion | Prophet | Level | Table | Tree


def check_bound(free: Prophets, optimum: Callable[[], Rational], bound: Rational, proof: OrderProof) -> None:
    """Raise `InvalidProof` unless the proof shows that `optimum()`, on these variables, is at most bound."""
    argument = proof.argument
    if isinstance(argument, Recursion):
        require_at_most("the recursion gives", optimum(), bound)
    elif isinstance(argument, Prophet):
        require_at_most("the prophet gets", free.prophet_value, bound)
    else:
        rules.check_bound(free, bound, ProphetsProof(argument))


def require_at_most(source: str, proved: Rational, bound: Rational) -> None:
    if proved > bound:
        raise InvalidProof(f"{source} {readable(proved)}, which is above the bound")
