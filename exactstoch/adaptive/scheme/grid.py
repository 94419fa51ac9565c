"""Every guess, lazily, from the smallest structures up."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from math import comb, factorial

from exactstoch.adaptive.lemmas.blocks import Branches, Configuration, Structure
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Guess, Quota
from exactstoch.adaptive.scheme.branches import with_best_branches
from exactstoch.adaptive.scheme.guesses import quota_for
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
            for counts in _counts(instance, graph, _configurations(graph), {}, budget):
                for quotas in _quotas(instance, counts, {}, budget):
                    guess, _ = with_best_branches(instance, graph.children, quotas, budget)
                    key = guess.structure, *((c, q.count, *q.cdf.values()) for c, q in guess.quotas.items())
                    if guess.quotas and key not in seen:
                        seen.add(key)
                        budget.reserve(len(seen) * len(key) * len(instance.levels) * _BYTES_PER_ESTIMATE)
                        yield guess


def most_blocks(instance: Discretised) -> int:
    """A number of blocks that some optimal policy does not pass.

    It needs at most a block for each rising sequence of under k levels below the top. It also needs at
    most one for each set of variables used and the next, where the first probe is fixed and the last
    needs no set. With k >= n, one block probes everything.
    """
    branching, n, k = len(instance.levels) - 1, len(instance.variables), instance.k
    if not branching or k in (0, 1, n):
        return min(branching, k, 1)
    by_levels, by_sets = comb(branching + k - 1, branching), n
    for used in range(k - 2):
        by_sets += comb(n - 1, used) * (n - 1 - used)
        if by_sets >= by_levels:
            break
    return min(by_levels, by_sets)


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


def _configurations(structure: Structure) -> list[Configuration]:
    found: list[Configuration] = [()]
    for block in range(len(structure.branches)):
        found += [(*blocks, block) for blocks in found if structure.is_configuration((*blocks, block))]
    return sorted(found[1:])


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
