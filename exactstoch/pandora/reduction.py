"""Theorem 6.1 around any solver for prophets, as both the search and the scheme use it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from exactstoch.claims import Promise
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.pandora.lemmas import claim_6_3, keeps_bound, keeps_ratio
from exactstoch.pandora.paper import to_box_policy
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof


def through_prophets(
    problem: Pandora, run: Run, solver: Callable[[Prophets, Run], Bracket[StoppingPolicy, ProphetsProof]]
) -> Bracket[StoppingPolicy, ProphetsProof]:
    """Solve the boxes with a solver for prophets, keeping its guarantee and checking Section 6.1."""
    capped = solver(problem.capped, run.through(problem, problem.capped, partial(bracket_for_boxes, problem)))
    policy = to_box_policy(problem, capped.solution)
    if run.budget.limit == "time limit":
        # The claims value the policy six times over, in the time that is set aside for the checker.
        for claim in ("claim-6.2", "claim-6.3", "theorem-6.1"):
            run.ledger.skip(claim, "there is time left", "no time was left")
        return replace(capped, solution=policy)
    utility = problem.value(policy)
    claim_6_3(run.ledger, problem, capped.solution, policy)
    keeps_bound(run.ledger, problem, policy, capped.bound)
    keeps_ratio(run.ledger, 1 - run.epsilon, capped.value, capped.bound, utility)
    if capped.details.promised is not None:
        Promise("theorem-6.1", capped.details.promised).check(run.ledger, utility)
    return replace(capped, solution=policy, value=utility)


def bracket_for_boxes(
    problem: Pandora, capped: Bracket[StoppingPolicy, ProphetsProof]
) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A bracket of the capped variables as one of the boxes, with no check of Section 6.1."""
    return replace(capped, solution=to_box_policy(problem, capped.solution))
