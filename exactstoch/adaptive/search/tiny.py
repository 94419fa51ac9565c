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
    def nodes(used: int) -> list[int]:
        """The node for each level. Neighbouring levels that probe alike and go on alike share one."""
        row: list[int] = []
        probes, last = table.probes(used), None
        for best, (worth, height) in enumerate(zip(table.row(used), game.heights, strict=True)):
            if worth == height:
                row.append(STOP)
                last = None
                continue
            law, j = next(probe for probe, worths in probes.items() if worths[best] == worth)
            after = nodes(used | 1 << j)
            if last == (j, after[best]):
                row.append(row[-1])
            else:
                row.append(builder.add(j, [after[max(best, level)] for level in game.laws[law].levels]))
            last = j, after[best]
        return row

    return builder.finish(nodes(0)[0])
