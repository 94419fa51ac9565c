"""The checker for boxes: their proof is one for the capped variables."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InvalidProof
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.proof import rules as prophets
from exactstoch.prophets.proof.rules import ProphetsProof


def check_bound(problem: Pandora, bound: Rational, proof: ProphetsProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound.

    X is at most min(X, kappa) + (X - kappa)+. If the second term's mean is at most the cost, then
    E[max(X, v)] - cost <= E[max(min(X, kappa), v)] for every v, so no order gains by the boxes.
    """
    prophets.check_bound(checked_capped(problem), bound, proof)


def checked_capped(problem: Pandora) -> Prophets:
    """The capped variables, once what each cap cuts off is seen to be worth at most the cost."""
    for box, (x, index, cost) in enumerate(
        zip(problem.variables, problem.indices, problem.costs, strict=True)
    ):
        if x.excess(index) > cost:
            raise InvalidProof(f"box {box} is capped below its Weitzman index")
    return problem.capped
