"""What a user of scipy would write: quadrature over every set, or the recursion of a random order in doubles.

It reads an instance of `probemax` or `prophets-random`, and prints a value that nothing proves.
"""

import json
import sys
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, product
from math import inf, prod

from scipy import integrate, special, stats


def number(text):
    return float(Fraction(str(text)))


def frozen(x):
    match x["law"]:
        case "beta":
            return stats.beta(number(x["a"]), number(x["b"]))
        case "normal":
            return stats.norm(number(x["mean"]), number(x["sd"]))
    return stats.pareto(number(x["shape"]), scale=number(x["scale"]))


def expected_maximum(counted):
    # A narrow law needs cuts on both sides. A heavy tail is best left whole to quad's own extrapolation.
    levels = [x.isf([1 - 1e-12, 0.5, *([1e-4, 1e-9] if x.var() < inf else [])]) for x, _ in counted]
    cuts = sorted({0, inf, *(max(level, 0) for some in levels for level in some)})

    def reached(t):
        return -special.expm1(sum(count * special.log1p(-x.sf(t)) for x, count in counted))

    return sum(
        integrate.quad(reached, a, b, epsabs=0, epsrel=1e-10, full_output=1)[0] for a, b in pairwise(cuts)
    )


def best_set(laws, counts, k):
    members = [g for g, count in enumerate(counts) for _ in range(count)]
    sets = set(combinations(members, k))
    return max(expected_maximum([(frozen(laws[g]), count) for g, count in Counter(s).items()]) for s in sets)


def look(x):
    """From v to E[max(X, v)], for a finite law or a beta law."""
    if "law" not in x:
        atoms = [*zip(map(number, x["values"]), map(number, x["probabilities"]), strict=True)]
        return lambda v: sum(mass * max(value, v) for value, mass in atoms)
    a, b = number(x["a"]), number(x["b"])
    return lambda v: v * special.betainc(a, b, v) + a / (a + b) * (1 - special.betainc(a + 1, b, v))


def random_order(laws, counts):
    looks, worths = [*map(look, laws)], [0.0]
    strides = [prod(count + 1 for count in counts[g + 1 :]) for g in range(len(counts))]
    for state in product(*(range(count + 1) for count in counts)):
        if any(state):
            steps = zip(looks, strides, state, strict=True)
            worths.append(
                sum(left * step(worths[-stride]) for step, stride, left in steps if left) / sum(state)
            )
    return worths[-1]


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        instance = json.load(file)
    copies = Counter(map(json.dumps, instance["variables"]))
    groups = [*map(json.loads, copies)], [*copies.values()]
    value = best_set(*groups, instance["k"]) if instance["problem"] == "probemax" else random_order(*groups)
    print(json.dumps({"value": value}))
