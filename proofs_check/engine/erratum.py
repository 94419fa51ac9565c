"""An erratum as an executable pair: on one example the printed statement fails and the repair holds."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId
from proofs_check.engine.check import Check, Depth, Finding, summary_of

_RELATIONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, ">=": operator.ge, ">": operator.gt}


@dataclass(frozen=True)
class Statement:
    """A statement in words, and whether it is true of the example."""

    words: str
    true: bool


@dataclass(frozen=True, kw_only=True)
class Pair:
    printed: Statement
    repaired: Statement


def compare(
    words: str, left: Rational | int, relation: Literal["<", "<=", "==", ">=", ">"], right: Rational | int
) -> Statement:
    """A statement with two sides, which the report shows."""
    sides = f"{readable(Rational(left))} {relation} {readable(Rational(right))}"
    return Statement(f"{words}: {sides}", bool(_RELATIONS[relation](left, right)))


@dataclass(frozen=True)
class Erratum(Check):
    number: int
    example: Callable[[], Pair]

    def run(self, depth: Depth) -> Finding:
        pair = self.example()
        details = tuple(
            f"{version}, {'holds' if statement.true else 'fails'}: {statement.words}"
            for version, statement in (("as printed", pair.printed), ("as repaired", pair.repaired))
        )
        return Finding(
            "confirmed" if pair.repaired.true and not pair.printed.true else "not confirmed", details
        )


def erratum(number: int, claim: ClaimId) -> Callable[[Callable[[], Pair]], Erratum]:
    """Make an erratum of a function that computes both statements on an example.

    `number` is the entry in docs/errata.md, and `claim` the nearest result of the paper.
    """
    return lambda example: Erratum(
        (claim,), f"Erratum {number}. {summary_of(example)}", example.__module__, number, example
    )
