"""Small seeded instances, with the ties, long shots and constants on which the steps change course."""

import os

from exactstoch import Distribution, Rational

SEEDS = range(300 if "FORMAL_THOROUGH" in os.environ else 40)


def variable(random, negative=False):
    scale = random.choice([1, 1, 1, Rational(1, 3), Rational(1, 64)])
    weights = {
        random.randint(-3 * negative, 8) * scale: random.randint(1, 4) for _ in range(random.randint(1, 3))
    }
    if random.random() < 0.3:
        weights = {value: 50 * weight for value, weight in weights.items()} | {
            random.choice([40, 100, 900]): 1
        }
    return Distribution(weights, normalize=True)


def variables(random, most, negative=False):
    kinds = [variable(random, negative) for _ in range(random.randint(1, most))]
    return [random.choice(kinds) for _ in range(random.randint(1, most))]
