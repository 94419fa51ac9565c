"""`--guesses relaxation` for Santa Claus itself: the working delta is halved until a draw succeeds."""

from collections.abc import Iterator

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.guessing.refining import FIRST_DELTA
from exactstoch.santa.lemmas.objects import Trace
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.scheme.working import from_relaxation, linear_relaxation

_STAGES = 12


def refined_draws(problem: SantaClaus, violation: Rational, run: Run) -> Iterator[Trace]:
    """Draws at ever finer deltas, until the LP has no choice left. There are none if it is infeasible."""
    point = linear_relaxation(problem, run.budget)
    if point is None:
        return
    given = run.parameters.get("delta")
    for delta in [FIRST_DELTA / 2**stage for stage in range(_STAGES)] if given is None else [given]:
        settled = False
        for trace in from_relaxation(problem, violation, delta, run, point=point):
            settled = len(trace.types.classes) == len(problem.jobs)
            yield trace
        if settled:
            return
