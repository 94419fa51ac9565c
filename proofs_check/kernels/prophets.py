"""The stopping step, from which the value of every order is built."""

from exactstoch.arithmetic.rational import ZERO
from exactstoch.prophets.problem.stopping import stopping_step
from proofs_check.engine.inputs import Inputs
from proofs_check.engine.kernel import kernel


@kernel("theorem-3.1")
def stopping_step_is_best_at_the_continuation(given: Inputs) -> bool:
    """On up to 4 atoms, a step has its defined value, and no threshold beats E[max(X, continuation)]."""
    atoms, threshold, later = given.law("X", 4), given.number("threshold"), given.number("continuation")
    defined = sum((p * (x if x >= threshold else later) for x, p in atoms), ZERO)
    best = sum((p * max(x, later) for x, p in atoms), ZERO)
    step = stopping_step(atoms, threshold, later, ZERO)
    return defined == step <= stopping_step(atoms, later, later, ZERO) == best


@kernel("lemma-3.2", "claim-3.4", "claim-3.5")
def a_higher_continuation_ends_higher_and_gains_less(given: Inputs) -> bool:
    """On up to 3 atoms, E[max(X, v)] does not fall as v grows, and E[max(X, v)] - v does not rise."""
    atoms, (low, high) = given.law("X", 3), given.numbers("v", 2)
    given.assume(low <= high)
    from_low, from_high = (stopping_step(atoms, v, v, ZERO) for v in (low, high))
    return from_low <= from_high and from_low - low >= from_high - high >= 0
