"""Seeded instances and policies. They are cheaper than Hypothesis, so the checker's tests can use many."""

from exactstoch import AdaptivePolicy, AdaptiveProbeMax, Distribution, PolicyNode, Rational
from exactstoch.arithmetic.coins import Coins
from tests.families import family

KNOWN_GAP = AdaptiveProbeMax(
    [Distribution({0: "1/2", 2: "1/2"}), Distribution({1: 1}), Distribution({0: "9/10", 4: "1/10"})], 2
)


def pick(coins, items):
    return items[coins.below(len(items))]


def small(seed):
    """Two to six variables with ties, copies, constants and fractions, and k from 1 to 4."""
    coins = Coins(seed, "small")
    values = (0, 0, 1, 2, "5/2", 3, "13/3", 8, 20)
    laws = []
    for _ in range(2 + coins.below(5)):
        atoms = [(pick(coins, values), pick(coins, (1, 2, 3, 7, 30))) for _ in range(1 + coins.below(4))]
        laws.append(pick(coins, laws) if laws and not coins.below(4) else Distribution(atoms, normalize=True))
    laws[0] = Distribution([*laws[0].atoms, (6, "1/5")], normalize=True)
    return AdaptiveProbeMax(laws, 1 + coins.below(4))


def shaped(shape, n, k, seed=0):
    return AdaptiveProbeMax(family(shape, n, seed), k)


def any_graph(problem, seed):
    """A graph without cycles, which may well be infeasible."""
    coins = Coins(seed, "graph")
    size, nodes = 1 + coins.below(5), []
    for index in range(size):
        probe = coins.below(len(problem.variables))
        targets = {value: index + coins.below(size - index) for value in problem.variables[probe].values}
        nodes.append(PolicyNode(probe, {value: to for value, to in targets.items() if to > index}))
    return AdaptivePolicy(tuple(nodes))


def value_by_paths(problem, policy, seen=(), probed=()):
    """Run the policy down every path. `None` means that one of them breaks a rule."""
    probe = policy.next_probe(seen)
    if probe is None:
        return max(seen, default=Rational(0))
    if probe in probed or len(probed) == problem.k:
        return None
    atoms = problem.variables[probe].atoms
    worths = [value_by_paths(problem, policy, (*seen, x), (*probed, probe)) for x, _ in atoms]
    return None if None in worths else sum(p * worth for (_, p), worth in zip(atoms, worths, strict=True))


def prizes(seed):
    """Three to seven variables of like means, from safe to long shots, so that their order matters."""
    coins = Coins(seed, "prizes")
    laws = []
    for _ in range(3 + coins.below(5)):
        odds = [pick(coins, (2, 3, 10, 30, 100)) for _ in range(1 + coins.below(2))]
        atoms = [(o * (8 + coins.below(5)), Rational(1, o * len(odds))) for o in odds]
        laws.append(Distribution([(0, 1 - sum(mass for _, mass in atoms)), *atoms]))
    return AdaptiveProbeMax(laws, 2 + coins.below(len(laws) - 2))
