"""Right solvers for the five problems on variables, over `Fraction` or `float`."""

from fractions import Fraction
from functools import cache
from itertools import combinations


def laws_of(instance, number=Fraction):
    """Each law as pairs of value and probability: merged, sorted, and without impossible values."""
    laws = []
    for variable in instance["variables"]:
        masses = {}
        for value, mass in zip(variable["values"], variable["probabilities"], strict=True):
            value = number(value)
            masses[value] = masses.get(value, 0) + number(mass)
        laws.append(sorted((value, mass) for value, mass in masses.items() if mass))
    return laws


def costs_of(instance, number=Fraction):
    return [number(variable.get("cost", "0")) for variable in instance["variables"]]


def double(text):
    above, _, below = text.partition("/")
    return int(above) / int(below or 1)


def expected_max(law, level):
    return sum(mass * max(value, level) for value, mass in law)


def best_stopping(laws, costs):
    """The best value and order, by a table over the sets of variables that are still unseen."""
    table = [(0, [])]
    for unseen in range(1, 1 << len(laws)):
        best = (0, [])
        for j, law in enumerate(laws):
            if unseen >> j & 1:
                later, order = table[unseen ^ 1 << j]
                if (worth := expected_max(law, later) - costs[j]) > best[0]:
                    best = (worth, [j, *order])
        table.append(best)
    return table[-1]


def stopping(instance, number=Fraction):
    value, order = best_stopping(laws_of(instance, number), costs_of(instance, number))
    return {"status": "optimal", "value": value, "solution": {"order": order}}


def top_sum(laws, r):
    """E[the sum of the r largest values], from the law of the list of the largest so far."""
    tops = {(): 1}
    for law in laws:
        before, tops = tops, {}
        for top, chance in before.items():
            for value, mass in law:
                kept = tuple(sorted((*top, value), reverse=True)[:r])
                tops[kept] = tops.get(kept, 0) + chance * mass
    return sum(chance * sum(top) for top, chance in tops.items())


def best_subset(laws, k, r):
    subsets = combinations(range(len(laws)), min(k, len(laws)))
    return max((top_sum([laws[j] for j in subset], r), subset) for subset in subsets)


def probing(instance, number=Fraction):
    value, subset = best_subset(laws_of(instance, number), instance["k"], instance.get("r", 1))
    return {"status": "optimal", "value": value, "solution": {"subset": subset}}


def policy_of(laws, k, choose):
    """The graph of the policy that probes `choose(probed, best)`, with a node for each state."""
    nodes, depth = [], min(k, len(laws))

    @cache
    def node(probed, best):
        j, following = choose(probed, best), {}
        nodes.append({"probe": j, "next": following})
        position = len(nodes) - 1
        for value, _ in laws[j] if len(probed) + 1 < depth else ():
            following[str(value)] = node(probed | {j}, max(best, value))
        return position

    if depth:
        node(frozenset(), 0)
    return {"policy": nodes}


def adaptive(instance, number=Fraction):
    laws = laws_of(instance, number)
    depth = min(instance["k"], len(laws))

    @cache
    def best_probe(probed, best):
        if len(probed) == depth:
            return best, None
        return max(
            (sum(mass * best_probe(probed | {j}, max(best, value))[0] for value, mass in law), j)
            for j, law in enumerate(laws)
            if j not in probed
        )

    policy = policy_of(laws, depth, lambda probed, best: best_probe(probed, best)[1])
    return {"status": "optimal", "value": best_probe(frozenset(), 0)[0], "solution": policy}
