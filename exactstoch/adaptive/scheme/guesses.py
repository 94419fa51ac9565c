"""The grid of guesses, pruned to those that can be needed, from the smallest structures up."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from math import factorial, prod

from exactstoch.adaptive.paper import (
    Branches,
    Configuration,
    Discretised,
    Guess,
    Quota,
    Structure,
    configurations_of,
    most_blocks,
    quota_for,
)
from exactstoch.adaptive.scheme.blocking import monotone
from exactstoch.arithmetic.rational import ONE
from exactstoch.core.budget import Budget
from exactstoch.guessing.loop import count_in_words

_MOST_BLOCKS_COUNTED = 8
_BYTES_PER_ESTIMATE = 200


def grid_guesses(instance: Discretised, budget: Budget | None = None) -> Iterator[Guess]:
    """Guesses of which one is as good as any that describes a feasible policy.

    A CDF that no set of variables rounds to is skipped: the guess is infeasible, or dominated by that
    of a solution to it. Of the guesses that differ only in their branches, the one is listed that is
    worth most by its own CDFs. It is monotone, so Lemma 5.1 gives its outputs the same promise.
    """
    budget = budget or Budget()
    yield Guess(Structure(()), {}, instance.parameters.delta_squared)
    seen = set()
    for size in range(1, most_blocks(instance) + 1):
        for graph in _graphs(instance, size, (), budget):
            for counts in _counts(instance, graph, configurations_of(graph), {}, budget):
                for quotas in _quotas(instance, counts, {}, budget):
                    guess, _ = with_best_branches(instance, graph.children, quotas, budget)
                    key = guess.structure, *((c, q.count, *q.cdf.values()) for c, q in guess.quotas.items())
                    if guess.quotas and key not in seen:
                        seen.add(key)
                        budget.reserve(len(seen) * len(key) * len(instance.levels) * _BYTES_PER_ESTIMATE)
                        yield guess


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
    blocks: list[list[int]] = [[] for _ in children]
    for position, configuration in enumerate(quotas):
        for block in configuration:
            blocks[block].append(position)
    guessed = instance.with_cdfs([quota.cdf.get(v, ONE) for v in range(len(levels))] for quota in given)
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


def grid_size(instance: Discretised) -> str:
    """Graphs, times a count and a CDF for each set of blocks, before anything is skipped."""
    blocks, branching = most_blocks(instance), len(instance.levels) - 1
    if blocks > _MOST_BLOCKS_COUNTED:
        # Each of 2^blocks - 1 sets is used or not, and 2^(2^blocks - 1) > 10^(2^(blocks - 2)).
        return f"more than 10^(10^({count_in_words((blocks - 2) * 3 // 10)}))"
    estimates = int(instance.parameters.cdf_step(instance.k, instance.k).denominator) - 1
    choices = 1 + instance.k * estimates**branching
    return count_in_words(sum(factorial(b) ** branching * choices ** (2**b - 1) for b in range(blocks + 1)))


def _graphs(
    instance: Discretised, size: int, rows: tuple[Branches, ...], budget: Budget
) -> Iterator[Structure]:
    """The graphs on `size` blocks that begin with `rows`, enter every block, and are at most k deep.

    A row lists a block's children here, and not one for each level.
    """
    budget.check()
    block, graph = len(rows), Structure(rows + ((),) * (size - len(rows)))
    if graph.heaviest_path([1] * size) > instance.k:
        return
    if block == size:
        yield graph
    elif not block or any(block in row for row in rows):
        for count in range(min(size - block, len(instance.levels))):
            for row in combinations(range(block + 1, size), count):
                yield from _graphs(instance, size, (*rows, row), budget)


def _counts(
    instance: Discretised,
    structure: Structure,
    configurations: Sequence[Configuration],
    chosen: Mapping[Configuration, int],
    budget: Budget,
) -> Iterator[Mapping[Configuration, int]]:
    """The ways to add counts to `chosen`, large first, that fill every block and keep paths within k."""
    budget.check()
    filled: Counter[int] = Counter()
    for configuration, count in chosen.items():
        filled.update(dict.fromkeys(configuration, count))
    sizes = [filled[block] for block in range(len(structure.branches))]
    if structure.heaviest_path([max(size, 1) for size in sizes]) > instance.k:
        return
    left = len(instance.variables) - sum(chosen.values())
    for index, configuration in enumerate(configurations):
        for count in range(min(left, instance.k), 0, -1):
            more = {**chosen, configuration: count}
            yield from _counts(instance, structure, configurations[index + 1 :], more, budget)
    if all(sizes):
        yield chosen


def _quotas(
    instance: Discretised,
    counts: Mapping[Configuration, int],
    chosen: Mapping[Configuration, Quota],
    budget: Budget,
) -> Iterator[Mapping[Configuration, Quota]]:
    """The ways to give each remaining configuration a CDF, those of variables with high means first."""
    if len(chosen) == len(counts):
        yield chosen
        return
    configuration = list(counts)[len(chosen)]
    by_mean = sorted(range(len(instance.variables)), key=lambda j: -instance.variables[j].mean)
    seen = set()
    for members in combinations(by_mean, counts[configuration]):
        budget.check()
        quota = quota_for(instance, members, 0, len(counts))
        if (estimates := tuple(quota.cdf.values())) not in seen:
            seen.add(estimates)
            budget.reserve(len(seen) * len(instance.levels) * _BYTES_PER_ESTIMATE)
            yield from _quotas(instance, counts, {**chosen, configuration: quota}, budget)
