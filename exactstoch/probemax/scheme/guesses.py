"""Section 4.2: the guess of the CDF of the optimal maximum, and the grid that holds it.

An estimate is a rung of one ladder. Rung t >= 2 is t eps^2, and rung t <= 2 is 2 eps^2 / 2^(2 - t).
The paper's powers of 2 can miss a light value's probability, and these cannot (erratum 7). The last
rung, 1 / eps^2, is the estimate 1, which marks a value above v_heavy.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import comb

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.lemmas.objects import Guess, Preprocessed
from exactstoch.probemax.problem import ProbeMax, Subset, probed

# The rung of 2 eps^2: the highest for v_light, and the lowest for the values above it.
LIGHT = 2


def rung(probability: Rational, eps: Rational) -> int:
    """The lowest rung at or above a positive probability."""
    units = probability / eps**2
    return ceil(units) if units > LIGHT else LIGHT + 1 - floor(LIGHT / units).bit_length()


def last_rung(eps: Rational) -> int:
    return floor(1 / eps**2)


def guess_at(instance: Preprocessed, light: int | None, rungs: Sequence[int]) -> Guess:
    """The guess whose v_light is the level numbered `light`, with a rung for each level from there on."""
    unit, levels = instance.eps**2, instance.levels[light or 0 :]
    estimates = {
        level: unit * (t if t >= LIGHT else Rational(LIGHT, 2 ** (LIGHT - t)))
        for level, t in zip(levels, rungs, strict=False)
        if t * unit < 1
    }
    return Guess(estimates, None if light is None else levels[0])


def read_guess(problem: ProbeMax, instance: Preprocessed, reference: Subset) -> Guess:
    """The guess of the grid that describes `reference`.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    reference : Subset

    Returns
    -------
    Guess

    Raises
    ------
    InfeasibleSolution
        If the set has more than k variables, repeats one, or names one that does not exist.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> guess = read_guess(problem, instance, Subset([0]))
    >>> print(guess.heavy, guess.estimates[guess.heavy])
    2 11/20
    """
    probed(problem, reference)
    law = instance.maximum(reference)
    return guess_for(instance, [law.cdf(level) for level in instance.levels])


def guess_for(instance: Preprocessed, cdf: Sequence[Rational]) -> Guess:
    """The guess of the grid for a CDF with these positive values at the instance's levels."""
    eps = instance.eps
    light = max((i for i, p in enumerate(cdf) if p < 2 * eps**2), default=None)
    return guess_at(instance, light, [rung(p, eps) for p in cdf[light or 0 :] if p < 1 - eps**2])


def grid_guesses(problem: ProbeMax, instance: Preprocessed) -> Iterator[Guess]:
    """The whole grid, unpruned: every v_light, and every increasing list of estimates from there on."""
    free = len(instance.levels) - 1  # Every CDF is 1 at the highest level.
    ordinary = range(LIGHT, last_rung(instance.eps) + 1)
    for rungs in combinations_with_replacement(ordinary, free):
        yield guess_at(instance, None, rungs)
    for light in range(free):
        for rungs in combinations_with_replacement(ordinary, free - light - 1):
            for first in _light_rungs(problem, instance.eps):
                yield guess_at(instance, light, (first, *rungs))


def grid_size(problem: ProbeMax, instance: Preprocessed) -> int:
    """The number of `grid_guesses`."""
    free = len(instance.levels) - 1
    slots = free + last_rung(instance.eps) - LIGHT
    with_light = len(_light_rungs(problem, instance.eps)) * comb(slots, free - 1) if free else 0
    return comb(slots, free) + with_light


def _light_rungs(problem: ProbeMax, eps: Rational) -> range:
    """Each variable is 0 with probability eps or more, so no CDF of k of them is below eps^k."""
    return range(rung(eps ** min(problem.k, len(problem.variables)), eps), LIGHT + 1)
