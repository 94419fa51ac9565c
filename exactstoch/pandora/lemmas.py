"""Theorem 6.1 and Claims 6.2 and 6.3, as predicates on anyone's policies.

Y stands for the capped variables, and V_Y for a policy's value on them.
"""

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem.stopping import StoppingPolicy

__all__ = ["claim_6_2", "claim_6_3", "theorem_6_1"]


def claim_6_2(ledger: Ledger, problem: Pandora, policy: StoppingPolicy, capped_bound: Rational) -> None:
    """No policy for the boxes beats its own order on Y, nor therefore `capped_bound` >= OPT(Y).

    With an optimal policy and OPT(Y) itself, this is the claim as printed.
    """
    value = problem.value(policy)
    capped_value = problem.capped.value(StoppingPolicy(policy.order))
    ledger.reaches("claim-6.2", "V_Y(order) >= the policy's utility", capped_value, value)
    ledger.reaches("claim-6.2", "OPT(Y) >= the policy's utility", capped_bound, value)


def claim_6_3(
    ledger: Ledger, problem: Pandora, capped_policy: StoppingPolicy, converted: StoppingPolicy
) -> None:
    """`converted`, a policy for the boxes made from a policy for Y, is worth at least as much.

    The boxes that it opens must have true indices, on which the proof rests.
    """
    for box in converted.order:
        excess = problem.variables[box].excess(problem.indices[box])
        ledger.equal("claim-6.3", "E[(X - kappa)+] = c", excess, problem.costs[box])
    value, capped_value = problem.value(converted), problem.capped.value(capped_policy)
    ledger.at_least("claim-6.3", "utility >= V_Y", value, capped_value, vacuous=not capped_policy.order)


def theorem_6_1(
    ledger: Ledger, alpha: Rational, capped_value: Rational, capped_bound: Rational, utility: Rational
) -> None:
    """If a policy for Y is proved within `alpha` of `capped_bound`, so is its conversion's `utility`.

    By Claim 6.2, a bound on OPT(Y) bounds the boxes' optimum too.
    """
    statement, promised = "utility >= alpha OPT", alpha * capped_bound
    if capped_value < promised:
        ledger.skip("theorem-6.1", statement)
    else:
        ledger.reaches("theorem-6.1", statement, utility, promised)
