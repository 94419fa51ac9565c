"""Whether the objects that a predicate is given belong to its instance. Anyone may have built them.

Each `flaw` is a condition that its object breaks, or `None`.
"""

from itertools import pairwise

from exactstoch.adaptive.lemmas.blocks import BlockPolicy, Structure
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Guess
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId, Ledger
from exactstoch.probemax.paper import demand, load
from exactstoch.santa.problem import SantaClaus


def require_true(
    ledger: Ledger, claim: ClaimId, instance: Discretised, *policies: BlockPolicy, guess: Guess | None = None
) -> None:
    """Raise `ClaimViolation` at the first flaw of these objects. Success is not counted."""
    if (found := flaw(instance, *policies, guess=guess)) is not None:
        ledger.holds(claim, found, False)


def flaw(instance: Discretised, *policies: BlockPolicy, guess: Guess | None = None) -> str | None:
    flaws = [
        instance.flaw,
        None if guess is None else guess_flaw(instance, guess),
        *(_policy_flaw(instance, p) for p in policies),
    ]
    return next(filter(None, flaws), None)


def guess_flaw(instance: Discretised, guess: Guess) -> str | None:
    structure, levels = guess.structure, range(len(instance.levels))
    if not 0 < guess.delta_squared <= instance.parameters.cdf_step(instance.k, len(guess.quotas)):
        return "delta^2 is positive, and at most a configuration's share of the parameter delta_squared"
    for blocks, quota in guess.quotas.items():
        rising = blocks and all(low < high for low, high in pairwise([-1, *blocks, len(structure.branches)]))
        if not rising or not structure.is_configuration(blocks):
            return "a configuration lists blocks in increasing order, of which no two lie on one path"
        if quota.count < 0 or not all(v in levels and 0 < p < 1 for v, p in quota.cdf.items()):
            return "no count is negative, and each estimate is for a level and strictly between 0 and 1"
    return _structure_flaw(instance, structure)


def program_flaw(instance: Discretised, guess: Guess, program: SantaClaus) -> str | None:
    """A logarithm may differ from ours by a factor 1 + delta^2 / 4, which allows for any fine rounding."""
    n, step, quotas = len(instance.variables), guess.delta_squared, list(guess.quotas.values())
    if (len(program.jobs), program.capacities) != (n, tuple(min(quota.count, n) for quota in quotas)):
        return "each variable is a job, and each configuration a machine with its count as capacity"

    def near(stated: Rational, true: Rational) -> bool:
        return stated == true or abs(stated - true) <= step * true / 4

    for i, (quota, machine) in enumerate(zip(quotas, program.machines, strict=True)):
        right = len(machine.demand) == len(instance.levels) and set(program.active_dimensions[i]) == set(
            quota.cdf
        )
        if not right or not all(near(machine.demand[v], demand(p, step)) for v, p in quota.cdf.items()):
            return "each level is a dimension, whose demand is ln(1 / p) if it is critical and otherwise 0"
    for j, job in enumerate(program.jobs):
        logarithms = [load(p, step) if p else None for p in instance.cdf([j])]
        for loads, machine, active in zip(
            job.loads, program.machines, program.active_dimensions, strict=True
        ):
            for v in active:
                true, whole = logarithms[v], machine.demand[v]
                if loads[v] != true and not near(
                    min(loads[v], whole), whole if true is None else min(true, whole)
                ):
                    return "each load is ln(1 / P(X <= v))"
    return None


def _structure_flaw(instance: Discretised, structure: Structure) -> str | None:
    complete = all(len(row) == len(instance.levels) for row in structure.branches)
    return None if complete else "each block has one branch for each level"


def _policy_flaw(instance: Discretised, policy: BlockPolicy) -> str | None:
    known = all(0 <= j < len(instance.variables) for members in policy.blocks for j in members)
    if not known or len(policy.blocks) != len(policy.structure.branches):
        return "each block of the structure lists variables of the instance"
    return _structure_flaw(instance, policy.structure)
