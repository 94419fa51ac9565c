"""Strategies that the attacks share. Small numbers make ties, on which proofs tend to slip."""

from hypothesis import strategies as st

from exactstoch.arithmetic.rational import Rational
from exactstoch.distribution import Distribution


def between(low: Rational | int, high: Rational | int, steps: int = 16) -> st.SearchStrategy[Rational]:
    """A point of an even grid on [low, high], ends included."""
    return st.integers(0, steps).map(lambda step: low + (high - low) * Rational(step, steps))


def unit_fractions(least: int, most: int) -> st.SearchStrategy[Rational]:
    """1/q for a whole q from `least` to `most`, as the paper takes eps."""
    return st.integers(least, most).map(lambda q: Rational(1, q))


def laws(low: int = 0, high: int = 12, atoms: int = 3) -> st.SearchStrategy[Distribution]:
    """A law on whole numbers from `low` to `high`, in which an atom may be rare."""
    atom = st.tuples(st.integers(low, high), st.sampled_from((1, 2, 3, 5, 20, 200)))
    return st.lists(atom, min_size=1, max_size=atoms).map(lambda pairs: Distribution(pairs, normalize=True))
