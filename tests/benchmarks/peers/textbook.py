"""The textbook DPs and enumerations on `fractions.Fraction`: `python -m ... INSTANCE.json`."""

import json
import sys
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise


def stopping(laws, costs):
    best = [Fraction(0)] * (1 << len(laws))
    for unseen in range(1, len(best)):
        for j, law in enumerate(laws):
            if unseen >> j & 1:
                rest = best[unseen ^ 1 << j]
                best[unseen] = max(best[unseen], sum(p * max(x, rest) for x, p in law) - costs[j])
    return best[-1]


def adaptive(laws, k):
    @cache
    def best(probed, held):
        unprobed = [j for j in range(len(laws)) if not probed >> j & 1] if probed.bit_count() < k else []
        return max(
            (sum(p * best(probed | 1 << j, max(x, held)) for x, p in laws[j]) for j in unprobed), default=held
        )

    return best(0, Fraction(0))


def top_sum(laws, r):
    levels = sorted({0, *(x for law in laws for x, _ in law)})
    total = Fraction(0)
    for low, high in pairwise(levels):
        counts = [Fraction(1)] + [Fraction(0)] * (r - 1)
        for law in laws:
            tail = sum(p for x, p in law if x >= high)
            counts = [
                same * (1 - tail) + fewer * tail for same, fewer in zip(counts, [0, *counts], strict=False)
            ]
        total += (high - low) * (r - sum((r - count) * chance for count, chance in enumerate(counts)))
    return total


def optimum(instance):
    variables = instance["variables"]
    laws = [
        [(Fraction(x), Fraction(p)) for x, p in zip(v["values"], v["probabilities"], strict=True)]
        for v in variables
    ]
    if "k" not in instance:
        return stopping(laws, [Fraction(variable.get("cost", 0)) for variable in variables])
    if instance["problem"] == "adaptive-probemax":
        return adaptive(laws, instance["k"])
    return max(top_sum(chosen, instance.get("r", 1)) for chosen in combinations(laws, instance["k"]))


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        print(json.dumps({"status": "optimal", "value": str(optimum(json.load(file)))}))
