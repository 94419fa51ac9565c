"""Weitzman's rule."""

from exactstoch.arithmetic.rational import ZERO
from exactstoch.core.outcome import Bracket
from exactstoch.prophets.proof.orders import Prophet
from exactstoch.prophets.trivial import trivial_level
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
from exactstoch.related.pandora_recall.proof.rules import RecallProof


def search(problem: PandoraWithRecall) -> Bracket[IndexPolicy, RecallProof]:
    policy = IndexPolicy(problem.indices)
    value = problem.value(policy)
    return Bracket(policy, value, value, RecallProof(Prophet()))


def open_nothing(problem: PandoraWithRecall) -> Bracket[IndexPolicy, RecallProof]:
    bound, level = trivial_level(problem.committed.capped)
    return Bracket(IndexPolicy([ZERO] * len(problem.costs)), ZERO, bound, RecallProof(level))
