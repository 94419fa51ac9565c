"""Weitzman's index."""

from exactstoch.arithmetic.rational import ZERO
from exactstoch.pandora.problem import weitzman_index
from proofs_check.engine.inputs import Inputs
from proofs_check.engine.kernel import kernel


@kernel("theorem-6.1", "claim-6.2", "claim-6.3")
def weitzman_index_repays_the_cost(given: Inputs) -> bool:
    """On up to 4 atoms and at any cost, E[(X - kappa)+] is the cost, and kappa is at most the top value."""
    atoms, cost = given.law("X", 4), given.number("cost")
    given.assume(cost >= 0)
    index = weitzman_index(atoms, cost)
    return sum((p * (x - index) for x, p in atoms if x > index), ZERO) == cost and index <= atoms[-1][0]
