"""The fast solver of Pandora's Box with Commitment."""

from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.pandora.problem import Pandora
from exactstoch.pandora.reduction import through_prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof
from exactstoch.prophets.search import search as search_prophets


def search(problem: Pandora, run: Run) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A policy, its exact value and a proved bound, from the search for prophets on the capped variables."""
    return through_prophets(problem, run, search_prophets)
