"""Right solvers for paired scenarios and for several units, over `Fraction` or `float`."""

from fractions import Fraction
from functools import cache
from itertools import combinations

from tests.fuzzing.solvers.variables import laws_of


def paired_worth(instance, number=Fraction):
    """The function that values a set."""
    rows = [[*map(number, x["values"])] for x in instance["variables"]]
    count = len(rows[0]) if rows else 1
    weights = [*map(number, instance.get("weights", [f"1/{count}"] * count))]
    return lambda subset: sum(w * max([0, *(rows[j][s] for j in subset)]) for s, w in enumerate(weights))


def paired(instance, number=Fraction):
    n, worth = len(instance["variables"]), paired_worth(instance, number)
    best = max(combinations(range(n), min(n, instance["k"])), key=worth)
    return {"status": "optimal", "value": worth(best), "solution": {"subset": list(best)}}


def units(instance, number=Fraction):
    laws, arrival = laws_of(instance, number), instance["arrival"]

    @cache
    def best(unseen, left):
        if not unseen or not left:
            return 0
        looks = []
        for place, j in enumerate(unseen[:1] if arrival == "fixed" else unseen):
            rest = unseen[:place] + unseen[place + 1 :]
            looks.append(sum(p * max(x + best(rest, left - 1), best(rest, left)) for x, p in laws[j]))
        return max(looks) if arrival == "free" else sum(looks) / len(looks)

    return {"status": "optimal", "value": best(tuple(range(len(laws))), instance["units"])}
