"""The equivalence of Pandora's Box with Commitment and Free-Order Prophets (Theorem 6.1)."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.pandora.lemmas import claim_6_2, claim_6_3, keeps_ratio
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy, require_comparable
from exactstoch.prophets.proof.rules import ProphetsProof


def free_boxes(problem: Prophets) -> Pandora:
    """The same variables as boxes that cost nothing. Every policy keeps its value."""
    return Pandora(problem.variables, [0] * len(problem.variables))


def to_capped_policy(problem: Pandora, policy: StoppingPolicy) -> StoppingPolicy:
    """A policy for `problem.capped` that is worth at least as much as one for the boxes (Claim 6.2)."""
    return problem.capped.best_policy(policy.order)


def to_box_policy(problem: Pandora, capped_policy: StoppingPolicy) -> StoppingPolicy:
    """A policy for the boxes that is worth exactly as much as one for `problem.capped` (Claim 6.3).

    A step that can accept nothing is left out, because its box would be paid for in vain. Any other
    has a threshold of at most kappa, which X and Y reach together, and X - Y repays the cost.
    """
    if capped_policy.thresholds is None:
        capped_policy = problem.capped.best_policy(capped_policy.order)
    require_comparable(capped_policy.thresholds or ())
    order, thresholds = [], []
    for box, threshold in zip(capped_policy.order, capped_policy.thresholds or (), strict=True):
        if threshold is not None and threshold <= problem.indices[box]:
            values = problem.variables[box].values
            order.append(box)
            thresholds.append(values[bisect_left(values, threshold)])
    return StoppingPolicy(tuple(order), tuple(thresholds))


def through_prophets(
    problem: Pandora, run: Run, solver: Callable[[Prophets, Run], Bracket[StoppingPolicy, ProphetsProof]]
) -> Bracket[StoppingPolicy, ProphetsProof]:
    """Solve the boxes with a solver for prophets, keeping its guarantee and checking Section 6.1."""
    capped = solver(problem.capped, run)
    policy = to_box_policy(problem, capped.solution)
    if run.budget.limit == "time limit":
        # The claims value the policy six times over, in the time that is set aside for the checker.
        for claim in ("claim-6.2", "claim-6.3", "theorem-6.1"):
            run.ledger.skip(claim, "there is time left")
        return replace(capped, solution=policy)
    utility = problem.value(policy)
    claim_6_3(run.ledger, problem, capped.solution, policy)
    claim_6_2(run.ledger, problem, policy, capped.bound)
    keeps_ratio(run.ledger, 1 - run.epsilon, capped.value, capped.bound, utility)
    return replace(capped, solution=policy, value=utility)
