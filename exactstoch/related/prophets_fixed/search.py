"""Backward induction along the order given."""

from exactstoch.arithmetic.rational import ZERO
from exactstoch.core.outcome import Bracket
from exactstoch.prophets.problem.stopping import StoppingPolicy, best_policy
from exactstoch.prophets.proof.orders import OrderProof, Recursion
from exactstoch.related.prophets_fixed.problem import FixedOrderProphets


def search(problem: FixedOrderProphets) -> Bracket[StoppingPolicy, OrderProof]:
    n = len(problem.variables)
    policy, value = best_policy(problem.variables, [ZERO] * n, range(n))
    return Bracket(policy, value, value, OrderProof(Recursion()))
