"""Reading a guess off a relaxed policy: its variables are laid out in time, and cut into groups.

Each group is one configuration. It has a block for each number of groups that may still be probed, so
a policy can pass over a group and save its probes for a later one.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from exactstoch.adaptive.lemmas.blocks import Configuration
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Guess, Quota
from exactstoch.adaptive.scheme.branches import with_best_branches
from exactstoch.adaptive.scheme.guesses import estimates_for
from exactstoch.arithmetic.grid import ceil_quotient, round_up
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.budget import Budget
from exactstoch.santa.paper import Fractional

# A variable's weight in a group, of `WHOLE`.
Group: TypeAlias = Mapping[int, int]

WHOLE = 1 << 20
_CDF_STEP = Rational(1, 1 << 96)


def weights_of(chances: Mapping[int, int], total: int) -> dict[int, int]:
    """Weights that add up to `total` wholes, in proportion to the chances but at most whole."""
    weights, left, rest = {}, total * WHOLE, sum(chances.values())
    for j in sorted(chances, key=lambda j: -chances[j]):
        weights[j] = min(left * chances[j] // rest, WHOLE)
        left, rest = left - weights[j], rest - chances[j]
    return {j: weight for j, weight in weights.items() if weight}


def cut(weights: Mapping[int, int], order: Sequence[int], k: int, size: int) -> Sequence[Group]:
    """Groups of `size` wholes along the order. The first is smaller, so that k is some number of groups."""
    groups: list[dict[int, int]] = [{}]
    room = ((k - 1) % size + 1) * WHOLE
    for j in order:
        left = weights[j]
        while left:
            if not room:
                groups.append({})
                room = size * WHOLE
            groups[-1][j] = taken = min(left, room)
            left, room = left - taken, room - taken
    return groups


def read_groups(
    instance: Discretised, groups: Sequence[Group], size: int, budget: Budget
) -> tuple[Guess, Fractional]:
    """The guess for these groups, and their weights as a fractional point of its Santa Claus instance."""
    depth = ceil_quotient(instance.k, size)
    # A block is a group and its place on the path. The first group is always probed.
    blocks = [(0, 0), *((g, place) for g in range(1, len(groups)) for place in range(1, min(g + 1, depth)))]
    children = [
        [b for b, (later, at) in enumerate(blocks) if later > g and at == place + 1] for g, place in blocks
    ]
    step, quotas = instance.parameters.cdf_step(instance.k, len(groups)), dict[Configuration, Quota]()
    for g, group in enumerate(groups):
        budget.check()
        if configuration := tuple(b for b, (own, _) in enumerate(blocks) if own == g):
            count = ceil_quotient(sum(group.values()), WHOLE)
            quotas[configuration] = Quota(count, estimates_for(_cdf(instance, group), 0, step))
    guess, origins = with_best_branches(instance, children, quotas, budget)
    point = {
        (i, j): Rational(weight, WHOLE) for i, (g,) in enumerate(origins) for j, weight in groups[g].items()
    }
    return guess, point


def _cdf(instance: Discretised, group: Group) -> list[Rational]:
    """The CDF of the maximum when each variable is there independently with its weight, rounded up."""
    product = [ONE] * len(instance.levels)
    for j, weight in group.items():
        own = zip(product, instance.cdf([j]), strict=True)
        product = [
            round_up(p * (1 - (1 - cdf) * weight / WHOLE), _CDF_STEP) if cdf < 1 else p for p, cdf in own
        ]
    return product
