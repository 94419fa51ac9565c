"""The bound on boxes with recall. See docs/certificates/textbook.md."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.pandora.proof.rules import checked_capped
from exactstoch.prophets.proof.orders import Prophet, require_at_most
from exactstoch.prophets.proof.rules import Level, level_bound
from exactstoch.related.pandora_recall.problem import PandoraWithRecall


class RecallProof(Record, frozen=True):
    """A bound on what a prophet gets from the variables capped at their indices."""

    argument: Prophet | Level


def check_bound(problem: PandoraWithRecall, bound: Rational, proof: RecallProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound.

    A prize is at most min(X, kappa) + (X - kappa)+. Whether a box is opened does not depend on its own
    prize, so its cost takes back the second term on average, and at most the largest first term is left.
    """
    capped = checked_capped(problem.committed)
    if isinstance(proof.argument, Level):
        require_at_most("the level gives", level_bound(capped.variables, proof.argument.level), bound)
    else:
        require_at_most("the capped variables give a prophet", capped.prophet_value, bound)
