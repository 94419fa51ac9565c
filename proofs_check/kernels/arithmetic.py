"""Rounding to a grid. `floor`, `ceil`, `round_down` and `round_up` all go through these two quotients."""

from exactstoch.arithmetic.grid import ceil_quotient, floor_quotient
from proofs_check.engine.inputs import Inputs
from proofs_check.engine.kernel import kernel


@kernel("lemma-2.2", "lemma-3.2")
def grid_rounding(given: Inputs) -> bool:
    """For any integer and any positive step, the two quotients give the nearest multiples below and above."""
    value, step = given.integer("value"), given.integer("step")
    given.assume(step > 0)
    below, above = floor_quotient(value, step) * step, ceil_quotient(value, step) * step
    return value - step < below <= value <= above < value + step
