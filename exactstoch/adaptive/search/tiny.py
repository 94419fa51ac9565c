"""Reading the optimal policy off the table of all sets."""

from functools import cache

from exactstoch.adaptive.graph import PolicyBuilder
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import STOP
from exactstoch.adaptive.proof.relaxation import Game
from exactstoch.adaptive.proof.subsets import AllSets


def best_policy(problem: AdaptiveProbeMax, game: Game, table: AllSets) -> AdaptivePolicy:
    builder = PolicyBuilder(problem.variables)

    @cache
    def node(used: int, best: int) -> int:
        worth = table.row(used)[best]
        if worth == game.heights[best]:
            return STOP
        law, j = next(probe for probe, worths in table.probes(used).items() if worths[best] == worth)
        return builder.add(j, [node(used | 1 << j, max(best, level)) for level in game.laws[law].levels])

    return builder.finish(node(0, 0))
