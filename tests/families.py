"""Seeded laws in the four shapes that the benchmarks use."""

from exactstoch import Distribution, Rational
from exactstoch.arithmetic.coins import Coins

FAMILIES = ("plain", "longshot", "three-point", "rare")


def family(name, n, seed=0):
    coins = Coins(seed, name)

    def among(low, high):
        return low + coins.below(high - low + 1)

    def law():
        if name == "plain":
            return Distribution([(among(0, 1000), among(1, 99)) for _ in range(4)], normalize=True)
        if name == "longshot":
            scale = among(100, 199) << among(0, 6)
            values = [among(scale, 4 * scale) for _ in range(3)]
            atoms = [(value, Rational(among(150_000, 300_000) // value, 10_000)) for value in values]
        else:
            values = (
                [among(300, 900), 1000] if name == "three-point" else [among(100, 1000) for _ in range(3)]
            )
            atoms = [(value, Rational(among(100, 1000), 1000 * max(n, 4))) for value in values]
        return Distribution([(0, 1 - sum(mass for _, mass in atoms)), *atoms])

    return [law() for _ in range(n)]
