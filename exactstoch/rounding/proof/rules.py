"""The certificate of a rounding: the draws speak for themselves, apart from being random."""

from collections import Counter
from itertools import chain

from exactstoch.core.outcome import Outcome
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof
from exactstoch.rounding.problem import Draws, Rounding


class RoundingProof(Record, frozen=True):
    """Empty, because everything that a result states is read off its draws."""


def check_draws(problem: Rounding, outcome: Outcome[Draws, RoundingProof]) -> None:
    """Raise unless each draw rounds every weight and every degree down or up, and none is missing."""
    if outcome.status not in ("feasible", "undecided"):
        raise InvalidProof(f"a rounding is feasible or undecided, never {outcome.status}")
    if outcome.value is not None or outcome.bound is not None:
        raise InvalidProof("a rounding has no value and no bound")
    if outcome.solution is None:
        raise InvalidProof("the result must give its draws")
    problem.require_feasible(outcome.solution, complete=outcome.status == "feasible")
    draws = outcome.solution.draws
    counts = Counter(chain.from_iterable(draws))
    for index, edge in enumerate(problem.edges):
        if edge.weight in (0, 1) and counts[index] != edge.weight * len(draws):
            raise InvalidProof(
                f"{problem.graph.edge_label(index)} has weight {edge.weight}, "
                f"but is in {counts[index]:,} of {len(draws):,} draws"
            )
