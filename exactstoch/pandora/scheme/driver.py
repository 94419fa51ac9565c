"""The scheme as `solve` runs it: Theorem 6.1 around the scheme of Section 3."""

from dataclasses import replace
from functools import partial

from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.pandora.paper import to_box_policy
from exactstoch.pandora.problem import Pandora
from exactstoch.pandora.reduction import through_prophets
from exactstoch.pandora.scheme.trace import for_boxes
from exactstoch.prophets import scheme as prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof
from exactstoch.prophets.scheme.driver import approximate_for


def approximate(
    problem: Pandora, run: Run, parameters: prophets.Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A policy worth 1 - `run.epsilon` of the optimum. The reduction loses nothing, so eps is unchanged.

    For the objects, run the steps of `exactstoch.prophets.scheme` on `problem.capped`, then `to_box_policy`.
    """
    if (keep := run.trace) is not None:
        run = replace(run, trace=lambda record: keep(for_boxes(problem, record)))
    solver = partial(
        approximate_for, partial(to_box_policy, problem), parameters=parameters, whole_grid=whole_grid
    )
    return through_prophets(problem, run, solver)
