"""Right solvers for the textbook problems, over `Fraction` or `float`."""

from fractions import Fraction
from functools import cache

from tests.fuzzing.solvers.engines import santa_of
from tests.fuzzing.solvers.variables import costs_of, expected_max, laws_of


def max_min(instance, number=Fraction):
    """Over all the loads that the machines can reach, with one assignment kept for each."""
    room, demands, jobs = santa_of(instance, number)
    reached = {tuple((0, (0,) * len(demand)) for demand in demands): []}
    for loads in jobs:
        before, reached = reached, {}
        for state, assignment in before.items():
            reached[state] = [*assignment, None]
            for i, (count, held) in enumerate(state):
                if count < room[i]:
                    more = count + 1, tuple(a + b for a, b in zip(held, loads[i], strict=True))
                    reached[(*state[:i], more, *state[i + 1 :])] = [*assignment, i]

    def least_ratio(state):
        pairs = zip(state, demands, strict=True)
        return min(a / b for (_, held), demand in pairs for a, b in zip(held, demand, strict=True) if b)

    best = max(reached, key=least_ratio)
    return {"status": "optimal", "value": least_ratio(best), "solution": {"assignment": reached[best]}}


def fixed_order(instance, number=Fraction):
    laws, worth = laws_of(instance, number), 0
    for law in reversed(laws):
        worth = expected_max(law, worth)
    return {"status": "optimal", "value": worth, "solution": {"order": list(range(len(laws)))}}


def random_order(instance, number=Fraction):
    laws, table = laws_of(instance, number), [0]
    for unseen in range(1, 1 << len(laws)):
        looks = [expected_max(law, table[unseen ^ 1 << j]) for j, law in enumerate(laws) if unseen >> j & 1]
        table.append(sum(looks) / len(looks))
    return {"status": "optimal", "value": table[-1]}


def index_of(law, cost):
    """The excess is the greatest of the lines that sets of top values give, and so is its root."""
    tops = [law[start:] for start in range(len(law))]
    return max((sum(x * p for x, p in top) - cost) / sum(p for _, p in top) for top in tops)


def recall(instance, number=Fraction):
    """Weitzman's indices, with a value that does not rest on them."""
    laws, costs = laws_of(instance, number), costs_of(instance, number)

    @cache
    def best(closed, held):
        opened = (sum(p * best(closed - {j}, max(held, x)) for x, p in laws[j]) - costs[j] for j in closed)
        return max([held, *opened])

    indices = [*map(index_of, laws, costs)]
    return {
        "status": "optimal",
        "value": best(frozenset(range(len(laws))), 0),
        "solution": {"indices": indices},
    }
