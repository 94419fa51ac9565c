"""Right solvers for the textbook problems, over `Fraction` or `float`."""

from fractions import Fraction

from tests.fuzzing.solvers.engines import santa_of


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
