"""The fast solver of Pandora's Box with Commitment."""

from dataclasses import replace
from functools import partial

from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.pandora.paper import to_box_policy
from exactstoch.pandora.problem import Pandora
from exactstoch.pandora.reduction import through_prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof
from exactstoch.prophets.search import search as search_prophets


def search(problem: Pandora, run: Run) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A policy, its exact value and a proved bound, from the search for prophets on the capped variables."""
    inner = run.through(problem, problem.capped, partial(for_boxes, problem))
    return through_prophets(problem, inner, search_prophets)


def for_boxes(
    problem: Pandora, capped: Bracket[StoppingPolicy, ProphetsProof]
) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A bracket of the capped variables as one of the boxes, with no check of Section 6.1."""
    return replace(capped, solution=to_box_policy(problem, capped.solution))
