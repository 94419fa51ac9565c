"""Comparing profiles with guesses of them."""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import Rational
from exactstoch.topr.lemmas.objects import Grid, Profile
from exactstoch.topr.lemmas.ties import is_guess
from exactstoch.topr.problem import expected_top_sum


def worth(profiles: Sequence[Profile], r: int) -> Rational:
    """F: the top-r value of the laws, plus every excess."""
    return sum((p.excess for p in profiles), expected_top_sum([p.law for p in profiles], r))


def describes(grid: Grid, guess: Profile, profile: Profile) -> bool:
    """Whether the guess falls short of the profile by at most `grid.delta` in each figure."""
    return is_guess(grid, [guess]) and falls_short_by(grid, grid.delta, guess, profile)


def falls_short_by(grid: Grid, unit: Rational, guess: Profile, profile: Profile) -> bool:
    """Whether each tail is lower by 0 to `unit`, and the excess by 0 to `unit` times the top."""
    levels = {*guess.law.values, *profile.law.values}
    tails = (0 <= profile.law.tail(v) - guess.law.tail(v) <= unit for v in levels)
    return all(tails) and 0 <= profile.excess - guess.excess <= unit * grid.top


def covers(grid: Grid, guess: Profile, profile: Profile) -> bool:
    """Whether the profile has 1 - eps of each figure of the guess."""
    share = 1 - grid.eps
    tails = (profile.law.tail(v) >= share * guess.law.tail(v) for v in guess.law.values)
    return is_guess(grid, [guess]) and all(tails) and profile.excess >= share * guess.excess
