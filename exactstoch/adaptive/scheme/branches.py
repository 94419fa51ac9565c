"""The best branches for a guess, from its own CDFs. No variable of the instance takes part."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import prod

from exactstoch.adaptive.lemmas.blocks import Configuration
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Guess, Quota
from exactstoch.adaptive.scheme.blocking import monotone
from exactstoch.arithmetic.rational import ONE, ZERO
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution


def with_best_branches(
    instance: Discretised,
    children: Sequence[Collection[int]],
    quotas: Mapping[Configuration, Quota],
    budget: Budget,
) -> tuple[Guess, list[tuple[int, ...]]]:
    """The guess on this graph of blocks that is best if the `quotas`, which start at level 0, are exact.

    Blocks that it never enters are left out, so configurations may vanish or merge. The list gives, for
    each configuration of the guess, the positions in `quotas` of those that it came from.
    """
    given, levels = list(quotas.values()), instance.levels
    laws = (_law(instance, quota) for quota in given)
    blocks: list[list[int]] = [[] for _ in children]
    for position, configuration in enumerate(quotas):
        for block in configuration:
            blocks[block].append(position)
    guessed = replace(instance, variables=tuple(laws), support=levels)
    policy = monotone(guessed, list(map(tuple, blocks)), children, budget)
    merged = {}
    for configuration, positions in policy.configurations.items():
        parts, entry = (
            [given[position] for position in positions],
            policy.structure.lowest_entry(configuration),
        )
        cdf = {
            v: prod((part.cdf.get(v, ONE) for part in parts), start=ONE) for v in range(entry, len(levels))
        }
        merged[configuration] = Quota(
            sum(part.count for part in parts), {v: p for v, p in cdf.items() if p < 1}
        )
    step = instance.parameters.cdf_step(instance.k, len(quotas))
    return Guess(policy.structure, merged, step), list(policy.configurations.values())


def _law(instance: Discretised, quota: Quota) -> Distribution:
    cdf = [quota.cdf.get(v, ONE) for v in range(len(instance.levels))]
    return Distribution(
        zip(instance.levels, (high - low for low, high in pairwise([ZERO, *cdf])), strict=True)
    )
