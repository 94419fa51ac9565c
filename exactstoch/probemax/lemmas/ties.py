"""Whether the objects that a predicate is given belong to the instance. Each is worked out again."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.probemax.lemmas.objects import Guess, Preprocessed
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.santa.problem import SantaClaus


def known_k(ledger: Ledger) -> int | None:
    return ledger.instance.k if isinstance(ledger.instance, ProbeMax) else None


def is_genuine(ledger: Ledger, instance: Preprocessed) -> bool:
    """Whether the variables are a preprocessing of the originals, and those are the ledger's, if any."""
    return has_originals(ledger, instance) and instance.fault is None


def has_originals(ledger: Ledger, instance: Preprocessed) -> bool:
    """Laws with infinitely many values are solved through finite ones, which differ from the ledger's."""
    problem = ledger.instance
    return (
        not (isinstance(problem, ProbeMax) and problem._is_finite) or problem.variables == instance.original
    )


def is_set(instance: Preprocessed, chosen: Subset, k: int | None = None) -> bool:
    """Whether it lists variables that exist, each once, and at most k of them if k is known."""
    members = chosen.subset
    distinct = len(set(members).intersection(range(len(instance.original)))) == len(members)
    return distinct and (k is None or len(members) <= k)


def false_program(
    instance: Preprocessed,
    guess: Guess,
    program: SantaClaus,
    k: int | None,
    levels: Sequence[Rational] | None = None,
) -> str | None:
    """What is wrong, unless `program` is that of Section 4.4, over `levels`.

    By default the levels are all the critical values, or else those that imply the rest. A logarithm L may
    be off by delta (L + eps^2 / 2n) / 8 either way. Every demand is at least eps^2, so a set that meets
    the stated ones to 1 - delta / 2 meets the true ones to 1 - delta.
    """
    n, delta = len(instance.variables), instance.parameters.delta
    if levels is None:
        levels = guess.dimensions if program.dimensions == len(guess.dimensions) else sorted(guess.estimates)
    if (len(program.machines), len(program.jobs), program.dimensions) != (1, n, len(levels)):
        return f"the program must have 1 machine, {n} jobs and {len(levels)} dimensions"
    if k is not None and program.capacities[0] != min(k, n):
        return f"the machine's capacity must be k = {k}"
    bits, floor = ceil(1 / delta).bit_length() + 16, instance.eps**2 / (2 * max(n, 1))

    def near(stated: Sequence[Rational], probability: Rational) -> bool:
        low, high = log_bounds(1 / probability, bits)
        room = delta * (low + floor) / 8
        return high - room <= min(stated) and max(stated) <= low + room

    for d, (level, demand) in enumerate(zip(levels, program.machines[0].demand, strict=True)):
        if not near([demand], guess.estimates[level]):
            return f"the demand in dimension {d} must be ln(1 / p) for p = {readable(guess.estimates[level])}"
    for j, (x, job) in enumerate(zip(instance.variables, program.jobs, strict=True)):
        starts = [*(bisect_left(levels, value) for value in x.values), len(levels)]
        for value, (start, end) in zip(x.values, pairwise(starts), strict=True):
            if start < end and not near(job.loads[0][start:end], x.cdf(value)):
                where = f"dimension {start}" if end == start + 1 else f"dimensions {start} to {end - 1}"
                return f"the load of job {j} in {where} must be ln(1 / p) for p = {readable(x.cdf(value))}"
    return None
