"""Instances on which a search for prophets has to work."""

from fractions import Fraction

from exactstoch import Distribution, Prophets
from exactstoch.arithmetic.coins import Coins
from tests.support import TINY


def scattered(n, seed, atoms=4, top=1000):
    """Unrelated values and probabilities. A small `top` makes ties."""
    coins = Coins(seed, "scattered")
    laws = ([(coins.below(top + 1), 1 + coins.below(9)) for _ in range(atoms)] for _ in range(n))
    return Prophets(Distribution(law, normalize=True) for law in laws)


def near_copies(n, seed=0, nudge=TINY):
    """Dice whose faces differ a little. With the default nudge, 40 of them outlast any time limit."""
    coins = Coins(seed, "near")
    faces = ([face + coins.below(1000) * nudge for face in range(1, 7)] for _ in range(n))
    return Prophets(map(Distribution.from_samples, faces))


def long_shots(n, seed):
    """Three prizes of probability near 1/n each, so that every variable matters."""
    coins = Coins(seed, "long shots")
    laws = (
        [(100 + coins.below(900), Fraction(1 + coins.below(10), 10 * max(n, 4))) for _ in range(3)]
        for _ in range(n)
    )
    return Prophets(Distribution([(0, 1 - sum(p for _, p in law)), *law]) for law in laws)
