"""Step 2: the grid of guesses, and the guess that describes a solution (Section 2.3)."""

from collections import Counter
from collections.abc import Iterator
from math import prod

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import floor, round_down
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.errors import InputError
from exactstoch.santa.lemmas.objects import Fractional, Guess, Portion, Quota, Types, Vertex, indicator
from exactstoch.santa.lemmas.parameters import Parameters
from exactstoch.santa.problem import Assignment


def read_guess(types: Types, reference: Assignment | Fractional) -> Guess:
    """The guess of the grid that describes `reference`.

    Parameters
    ----------
    types : Types
    reference : Assignment, or weights by (machine, job)

    Returns
    -------
    Guess
        A `Quota` for each (machine, class) that the reference uses.

    Examples
    --------
    >>> types = classify(SantaClaus([Machine(2, [10])], [Job([[5]])] * 3), Rational(1, 2))
    >>> read_guess(types, Assignment([0, None, 0]))
    {(0, 0): Quota(lower=2, upper=2, small_loads={})}
    """
    x = indicator(reference) if isinstance(reference, Assignment) else reference
    return {vertex: quota_for(types, vertex, portion) for vertex, portion in types.portions(x).items()}


def quota_for(types: Types, vertex: Vertex, portion: Portion) -> Quota:
    """Few jobs are counted exactly, and many to a factor 1 - xi. Small loads are capped at 1."""
    few, count = types.parameters.few, floor(portion.count)
    small = {d: load for d, load in portion.loads.items() if types.is_small(vertex, d)}
    rounded = {d: round_down(min(load, ONE), types.step) for d, load in small.items() if load >= types.step}
    if count <= few:
        return Quota(count, count, rounded)
    return Quota(few // 2, max(_ladder(types.parameters, count)), rounded)


def require_guess(types: Types, guess: Guess) -> None:
    """Raise `InputError` unless `guess` has the form that Step 2 gives it, of which the claims speak."""
    for (i, t), quota in guess.items():
        place = f"the guess for machine {i} and class {t}"
        if not (0 <= i < len(types.problem.machines) and 0 <= t < len(types.classes)):
            raise InputError(f"{place} names a machine or a class that does not exist")
        if not 0 <= quota.lower <= quota.upper:
            raise InputError(f"{place} needs 0 <= lower <= upper")
        for d, load in quota.small_loads.items():
            if d not in types.problem.active_dimensions[i] or not types.is_small((i, t), d):
                raise InputError(f"{place} has a load in dimension {d}, where the class is not small")
            if not 0 <= load <= 1 or load % types.step:
                raise InputError(f"{place} needs loads from 0 to 1, in multiples of {readable(types.step)}")


def within_capacities(types: Types, guess: Guess) -> bool:
    """Whether each machine's N-up add up to at most k_i. The LP itself does not see capacities."""
    totals: Counter[int] = Counter()
    for (i, _), quota in guess.items():
        totals[i] += quota.upper
    return all(total <= types.problem.capacities[i] for i, total in totals.items())


def grid_size(types: Types) -> int:
    """The number of guesses in which no count is above its class's size or its machine's capacity."""
    problem, few = types.problem, types.parameters.few
    factors: Counter[int] = Counter()
    for t, jobs in enumerate(types.classes):
        for i, dimensions in enumerate(problem.active_dimensions):
            most = min(len(jobs), problem.capacities[i])
            factors[min(most, few) + 1 + len(list(_ladder(types.parameters, most)))] += 1
            levels = floor(min(most * types.parameters.delta, ONE) / types.step) + 1
            if levels > 1:
                factors[levels] += sum(types.is_small((i, t), d) for d in dimensions)
    return prod(factor**times for factor, times in factors.items())


def _ladder(parameters: Parameters, count: int) -> Iterator[int]:
    """The values of N-up from 2/delta + 1 to `count`. Each serves until 1 - xi times the count passes it."""
    rung = parameters.few + 1
    while rung <= count:
        yield rung
        rung = floor(Rational(rung) / (1 - parameters.xi)) + 1
