"""A suspect for `exactstoch fuzz prophets`, in exact arithmetic.

It finds the best order. With --by-mean it looks at the largest mean first, which is wrong.
"""

import json
import sys
from fractions import Fraction
from functools import cache


def expected_max(law, level):
    return sum(mass * max(value, level) for value, mass in law)


def best_order(laws):
    @cache
    def best(unseen):
        """The value and the order of the best way to go through these variables."""
        options = []
        for first in unseen:
            later, order = best(unseen - {first})
            options.append((expected_max(laws[first], later), [first, *order]))
        return max(options, default=(0, []))

    return best(frozenset(range(len(laws))))[1]


def order_by_mean(laws):
    return sorted(range(len(laws)), key=lambda j: -sum(mass * value for value, mass in laws[j]))


def read_law(variable):
    return list(zip(map(Fraction, variable["values"]), map(Fraction, variable["probabilities"]), strict=True))


if __name__ == "__main__":
    choose = order_by_mean if "--by-mean" in sys.argv else best_order
    for line in sys.stdin:
        laws = [read_law(variable) for variable in json.loads(line)["variables"]]
        print(json.dumps({"solution": {"order": choose(laws)}}), flush=True)
