"""The subset DP of Free-Order Prophets on numpy's doubles: `python -m ... INSTANCE.json`."""

import json
import sys
from fractions import Fraction

import numpy as np


def optimum(variables):
    """Sets are taken by size, and each variable is tried first in all the sets of a size at once."""
    steps = []
    for variable in variables:
        values, masses = (
            np.array([float(Fraction(x)) for x in variable[key]]) for key in ("values", "probabilities")
        )
        passed = np.concatenate([[0], np.cumsum(masses)])
        taken = np.concatenate([np.cumsum((values * masses)[::-1])[::-1], [0]])
        steps.append((values, passed, taken))
    best = np.zeros(1 << len(variables))
    sizes = np.bitwise_count(np.arange(len(best), dtype=np.uint32))
    for size in range(1, len(variables) + 1):
        sets = np.flatnonzero(sizes == size)
        for j, (values, passed, taken) in enumerate(steps):
            holding = sets[sets >> j & 1 == 1]
            rest = best[holding ^ 1 << j]
            cut = np.searchsorted(values, rest)
            best[holding] = np.maximum(best[holding], rest * passed[cut] + taken[cut])
    return best[-1]


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        print(json.dumps({"status": "optimal", "value": optimum(json.load(file)["variables"])}))
