"""Whether the objects that a predicate is given belong to its instance. Anyone may have built them."""

from collections import Counter

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.santa.lemmas.objects import Fractional, Guess, Types, indicator
from exactstoch.santa.problem import Assignment


def require_types(ledger: Ledger, types: Types) -> None:
    """Raise `ClaimViolation` unless the classes are those of a Step 1. Success is not counted."""
    if (flaw := types.flaw) is not None:
        ledger.holds(*flaw, False)


def names_pairs(types: Types, y: Fractional) -> bool:
    """Whether each entry of `y` is for a machine and a job that exist."""
    machines, jobs = len(types.problem.machines), len(types.problem.jobs)
    return all(0 <= i < machines and 0 <= j < jobs for i, j in y)


def degrees(y: Fractional) -> list[Rational]:
    """How much `y` uses of each job that it names."""
    used: dict[int, Rational] = {}
    for (_, j), weight in y.items():
        used[j] = used.get(j, ZERO) + weight
    return list(used.values())


def is_fractional_assignment(types: Types, y: Fractional) -> bool:
    """S1 and S2."""
    return names_pairs(types, y) and min(y.values(), default=0) >= 0 and max(degrees(y), default=0) <= 1


def is_reference(types: Types, x: Fractional) -> bool:
    """Constraints (II) and (III), on weights that are not negative."""
    counts: dict[int, Rational] = {}
    for (i, _), weight in x.items():
        counts[i] = counts.get(i, ZERO) + weight
    room = types.problem.capacities
    return is_fractional_assignment(types, x) and all(count <= room[i] for i, count in counts.items())


def is_assignment(types: Types, drawn: Assignment) -> bool:
    """Whether `drawn` gives each job a machine that exists, or none."""
    return len(drawn.assignment) == len(types.problem.jobs) and names_pairs(types, indicator(drawn))


def counts_of(drawn: Assignment) -> Counter[int]:
    return Counter(i for i in drawn.assignment if i is not None)


def is_guess(types: Types, guess: Guess) -> bool:
    """Whether the guess names real machines and classes, and has small loads only where a class is small."""
    problem = types.problem
    return all(
        0 <= i < len(problem.machines)
        and 0 <= t < len(types.classes)
        and 0 <= quota.lower <= quota.upper
        and quota.small_loads.keys() <= set(problem.active_dimensions[i])
        and all(
            load >= 0 and (not load or types.is_small((i, t), d)) for d, load in quota.small_loads.items()
        )
        for (i, t), quota in guess.items()
    )
