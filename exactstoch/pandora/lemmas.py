"""Theorem 6.1 and Claims 6.2 and 6.3, as predicates on anyone's policies.

Y stands for the capped variables, and V_Y for a policy's value on them.
"""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.lemmas import optimum_range
from exactstoch.prophets.problem.stopping import StoppingPolicy

__all__ = ["claim_6_2", "claim_6_3", "theorem_6_1"]

_BOUNDED = "the bound on OPT(Y) >= V_Y(order)"
_RATIO = "utility >= alpha times the bound on OPT(Y)"


def claim_6_2(ledger: Ledger, problem: Pandora, policy: StoppingPolicy, capped_bound: Rational) -> None:
    """No policy for the boxes beats its own order on Y, nor therefore `capped_bound` >= OPT(Y).

    With an optimal policy and OPT(Y) itself, this is the claim as printed. Both values are worked out
    from the instance. A `capped_bound` that some order is known to beat on Y is no bound, and fails. One
    that is not known to be a bound either, as can happen with more than 11 boxes, is skipped.
    """
    low, high = optimum_range(problem.capped)
    if capped_bound < max(low, problem.capped.value(StoppingPolicy(policy.order))):
        ledger.holds("claim-6.2", "no order beats the bound on OPT(Y)", False)
    if capped_bound < high:
        ledger.skip("claim-6.2", _BOUNDED, "the bound is not known to be one")
    else:
        keeps_bound(ledger, problem, policy, capped_bound)


def keeps_bound(ledger: Ledger, problem: Pandora, policy: StoppingPolicy, capped_bound: Rational) -> None:
    """Claim 6.2 for a solver, whose bound goes to the checker."""
    value = problem.value(policy)
    capped_value = problem.capped.value(StoppingPolicy(policy.order))
    ledger.reaches("claim-6.2", "V_Y(order) >= the policy's utility", capped_value, value)
    ledger.reaches("claim-6.2", _BOUNDED, capped_bound, capped_value)


def follows(part: Sequence[int], order: Sequence[int]) -> bool:
    """Whether `part` is `order` with some steps left out."""
    remaining = iter(order)
    return all(box in remaining for box in part)


def claim_6_3(
    ledger: Ledger, problem: Pandora, capped_policy: StoppingPolicy, converted: StoppingPolicy
) -> None:
    """`converted`, a policy for the boxes made from a policy for Y, is worth at least as much.

    The boxes that it opens must have true indices, on which the proof rests. A policy that opens them
    in another order was not made from `capped_policy`, so nothing is claimed of it.
    """
    value, capped_value = problem.value(converted), problem.capped.value(capped_policy)
    if not follows(converted.order, capped_policy.order):
        ledger.skip("claim-6.3", "utility >= V_Y")
        return
    for box in converted.order:
        excess = problem.variables[box].excess(problem.indices[box])
        ledger.equal("claim-6.3", "E[(X - kappa)+] = c", excess, problem.costs[box])
    ledger.at_least("claim-6.3", "utility >= V_Y", value, capped_value, vacuous=not capped_policy.order)


def theorem_6_1(
    ledger: Ledger,
    alpha: Rational,
    capped_value: Rational,
    capped_bound: Rational,
    utility: Rational,
    problem: Pandora | None = None,
    policy: StoppingPolicy | None = None,
) -> None:
    """If a policy for Y is proved within `alpha` of `capped_bound`, so is its conversion's `utility`.

    By Claim 6.2, a bound on OPT(Y) bounds the boxes' optimum too. The numbers are held against `problem`,
    or else the ledger's instance. The check is skipped if the bound is known to be below OPT(Y), a value
    to be above it, or `policy` to have another utility. With no instance, only the numbers are compared.
    """
    if problem is None and isinstance(ledger.instance, Pandora) and ledger.instance._is_finite:
        problem = ledger.instance
    if problem is not None:
        low, high = optimum_range(problem.capped)
        possible = max(low, capped_value, utility) <= min(capped_bound, high)
        if not possible or (policy is not None and problem.value(policy) != utility):
            ledger.skip("theorem-6.1", _RATIO)
            return
    keeps_ratio(ledger, alpha, capped_value, capped_bound, utility)


def keeps_ratio(
    ledger: Ledger, alpha: Rational, capped_value: Rational, capped_bound: Rational, utility: Rational
) -> None:
    """Theorem 6.1 for a solver, whose values are exact and whose bound goes to the checker."""
    if capped_value < (promised := alpha * capped_bound):
        ledger.skip("theorem-6.1", _RATIO, "the ratio is not proved for the capped prizes")
    else:
        ledger.reaches("theorem-6.1", _RATIO, utility, promised)
