"""Small inputs that ask for far more time or memory than their size suggests."""

from gmpy2 import next_prime

from exactstoch import AdaptiveProbeMax, Distribution, Prophets, Rational, TopR, dump
from exactstoch.arithmetic.coins import Coins


def _certificate(problem, nothing, bound, proof):
    head = {"format": 1, "problem": problem.problem_name, "status": "undecided", "claims": {}}
    result = head | {"value": "0", "bound": bound, "solution": {nothing: []}}
    return {"format": 1, "instance": dump(problem), "result": result, "proof": proof}


def empty_steps():
    """Each step drops nothing, after a tangent in the highest precision."""
    steps = [{"rule": "drop", "point": {}, "gambles": []}] * 1000 + [{"rule": "evaluate"}]
    tree = {"form": "tree", "precision": 2**16, "steps": steps}
    problem = Prophets([Distribution.from_samples(range(1, 2001))])
    return _certificate(problem, "order", "2000", {"argument": tree})


def slow_marginal():
    """One step values 500 sets of 500 variables."""
    variables = [Distribution({1000: "1/2", 2000: "1/2"})] * 500 + [Distribution({j: 1}) for j in range(500)]
    branch = {"rule": "branch", "variable": 0, "better": list(range(1, 500))}
    steps = [branch, {"rule": "marginal"}, {"rule": "threshold", "level": "0"}]
    return _certificate(TopR(variables, 501, 499), "subset", "1e9", {"steps": steps})


def large_grid():
    """Every other value is split, each over a denominator of its own."""
    coins = Coins(0, "grid")
    problem = AdaptiveProbeMax([Distribution.from_samples(1 + coins.below(10**15) for _ in range(8000))], 1)
    prices = {"rule": "prices", "grid": list(range(0, 8001, 2)), "prices": [0]}
    return _certificate(problem, "policy", "1e30", {"argument": prices})


def long_denominators(count=1500):
    """One variable whose probabilities have a different prime under each."""
    primes = [next_prime(10**6)]
    while len(primes) < count:
        primes.append(next_prime(primes[-1]))
    masses = [Rational(1, count * prime) for prime in primes]
    masses += [Rational(1, count) - mass for mass in masses]
    others = [Distribution({0: "1/2", 20_000: "1/2"}), Distribution({7000: 1})]
    return AdaptiveProbeMax([Distribution(enumerate(masses)), *others], 2)
