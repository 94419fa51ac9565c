"""Certificates that no order beats a bound, and their checker."""

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.reference import optimum


class ProphetsProof(Record, frozen=True):
    level: Rational | None = None


def check_bound(problem: Prophets, bound: Rational, proof: ProphetsProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    if proof.level is None and len(problem.variables) <= 14:
        proved = optimum(problem)
    else:
        level = max(proof.level or ZERO, ZERO)
        proved = level + sum((x.excess(level) for x in problem.variables), ZERO)
    if proved > bound:
        raise InvalidProof("the proof does not reach the bound")
