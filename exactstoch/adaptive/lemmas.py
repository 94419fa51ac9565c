"""The statements of Section 5, as predicates on anyone's block-adaptive policies and guesses.

T* is the reference and T~ the policy built. docs/schemes/adaptive.md has the proofs. An instance, guess,
policy or program that is untrue to the problem is a violation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise

from exactstoch.adaptive.paper import (
    BlockPolicy,
    ByLevel,
    Discretised,
    Guess,
    Structure,
    to_assignment,
    to_blocks,
)
from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.arithmetic.enclosures import exp_bounds
from exactstoch.arithmetic.grid import log_size, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import NO_REFERENCE, ClaimId, Ledger, Promise
from exactstoch.moved import keep_old_names
from exactstoch.probemax.paper import demand, load
from exactstoch.santa.problem import Assignment, SantaClaus

__all__ = [
    "blocking_loss",
    "corollary_5_3",
    "describes",
    "end_to_end",
    "expansion_keeps_value",
    "feasible_on_every_path",
    "is_cdf_equivalent",
    "lemma_5_1",
    "lemma_5_2",
]

END_TO_END = "the output keeps the promise"
_PRINTED_LOSS = "V(T~) >= (1 - g) V(T*)"
_FEASIBLE = "T* meets each demand"


@dataclass(frozen=True)
class Blocking:
    """A policy on the common support, then with its probes grouped, then monotone again: T*."""

    single: BlockPolicy
    grouped: BlockPolicy
    monotone: BlockPolicy


def describes(instance: Discretised, guess: Guess, reference: BlockPolicy) -> bool:
    """Whether the guess has T*'s structure and configurations, and valid estimates for each."""
    if first_flaw(instance, reference, guess=guess) or reference.repeats or reference.probes > instance.k:
        return False
    found, step = reference.configurations, guess.delta_squared
    if guess.structure != reference.structure or guess.quotas.keys() != found.keys():
        return False
    count_step = instance.parameters.count_step(instance.k, len(found))
    for configuration, members in found.items():
        quota, cdf = guess.quotas[configuration], instance.cdf(members)
        critical = {
            v for v in range(guess.structure.lowest_entry(configuration), len(cdf)) if cdf[v] < 1 - step
        }
        if not len(members) <= quota.count < len(members) + count_step or quota.cdf.keys() != critical:
            return False
        if not all(cdf[v] <= p <= cdf[v] + 2 * step and 0 < p < 1 for v, p in quota.cdf.items()):
            return False
    return True


def is_cdf_equivalent(instance: Discretised, guess: Guess, policy: BlockPolicy) -> bool:
    """Whether T~ has the guessed structure, and no CDF above (1 + delta^2) p + delta^2."""
    if first_flaw(instance, policy, guess=guess):
        return False
    step = guess.delta_squared
    return policy.structure == guess.structure and all(
        actual <= (1 + step) * estimate + step for actual, estimate in _critical(instance, guess, policy)
    )


def blocking_loss(
    ledger: Ledger,
    instance: Discretised,
    value: Rational,
    blocking: Blocking,
    *,
    reference: AdaptivePolicy | None = None,
) -> None:
    """Assumptions 3 and 4: what is left of a policy worth `value`, after each step toward T*.

    Without that policy as `reference`, a value that is far below the estimate counts as skipped.
    """
    parameters, policies = instance.parameters, (blocking.single, blocking.grouped, blocking.monotone)
    require_true(ledger, "lemma-5.1", instance, *policies)
    if any(policy.repeats or policy.probes > instance.k for policy in policies):
        ledger.holds("lemma-5.1", "each step toward T* is a feasible policy", False)
    if not _is_backed(ledger, instance, value, reference):
        ledger.skip("lemma-5.1", "the support keeps (1 - 6 eps) V - eps E", NO_REFERENCE)
        return
    single, grouped, final = (policy.value(instance) for policy in policies)
    kept = parameters.after_discretising(value, instance.estimate)
    merged = blocking.grouped.blocks != blocking.single.blocks
    ledger.at_most(
        "lemma-5.1", "the reference is worth at most 3 E", value, 3 * instance.estimate, vacuous=not value
    )
    ledger.reaches("lemma-5.1", "the support keeps (1 - 6 eps) V - eps E", single, kept)
    statement = "blocking keeps 1 / (1 + theta)"
    ledger.at_least("lemma-5.1", statement, grouped, single / (1 + parameters.theta), vacuous=not merged)
    ledger.at_least("lemma-5.1", "making T* monotone loses nothing", final, grouped, vacuous=not grouped)
    ledger.holds(
        "lemma-5.1",
        "T* is monotone",
        blocking.monotone.is_monotone(instance),
        vacuous=len(blocking.monotone.blocks) < 2,
    )
    feasible_on_every_path(ledger, instance, blocking.monotone)


def lemma_5_1(
    ledger: Ledger, instance: Discretised, guess: Guess, reference: BlockPolicy, policy: BlockPolicy
) -> None:
    """If T* is monotone and T~ is CDF-equivalent to it, V(T~) >= (1 - g) V(T*).

    Here g V(T*) = 4 delta^2 N top, for at most N configurations on a path and the top value of the
    support. Dropping each variable with probability phi keeps 1 - phi of that on average.
    """
    require_true(ledger, "lemma-5.1", instance, reference, policy, guess=guess)
    applies = describes(instance, guess, reference) and is_cdf_equivalent(instance, guess, policy)
    if (
        not applies
        or not _keeps_counts(guess, policy)
        or policy.repeats
        or not reference.is_monotone(instance)
    ):
        ledger.skip("lemma-5.1", _PRINTED_LOSS, "the policy is not CDF-equivalent to a monotone reference")
        return
    meeting = [0] * len(reference.blocks)
    for configuration in guess.quotas:
        for block in configuration:
            meeting[block] += 1
    allowance, structure = 4 * guess.delta_squared, guess.structure
    shortfalls = [ZERO] * len(meeting)
    for block, entry in structure.entries.items():
        excess = _cdf_excess(instance, reference.blocks[block], policy.blocks[block])[entry:]
        most, allowed = max(excess), allowance * meeting[block]
        ledger.at_most(
            "lemma-5.1",
            "a block's CDF gains 4 delta^2 for each configuration",
            most,
            allowed,
            vacuous=allowed >= 1,
        )
        widths = (high - low for low, high in pairwise(instance.levels[entry:]))
        shortfalls[block] = sum((width * gain for width, gain in zip(widths, excess, strict=False)), ZERO)
    worth, value = reference.value(instance), policy.value(instance)
    sharp = worth - structure.heaviest_path(shortfalls)
    ledger.reaches("lemma-5.1", "V(T~) loses at most one path's CDF gains", value, sharp)
    promised = worth - allowance * structure.heaviest_path(meeting) * instance.levels[-1]
    ledger.reaches("lemma-5.1", _PRINTED_LOSS, value, promised)
    if policy.probes > instance.k:
        mean, least = policy.value(instance.thinned()), (1 - instance.parameters.phi) * sharp
        ledger.reaches("lemma-5.1", "sparsifying keeps 1 - phi on average", mean, least)


def lemma_5_2(
    ledger: Ledger,
    instance: Discretised,
    guess: Guess,
    reference: BlockPolicy,
    program: SantaClaus,
    assignment: Assignment,
) -> None:
    """If the guess describes T*, the `assignment` of T*'s variables solves the guess's `program`."""
    require_true(ledger, "lemma-5.2", instance, reference, guess=guess)
    if not describes(instance, guess, reference):
        ledger.skip("lemma-5.2", _FEASIBLE, "the guess does not describe the reference")
        return
    if (flaw := program_flaw(instance, guess, program)) is not None:
        ledger.holds("lemma-5.2", flaw, False)
    if len(assignment.assignment) != len(program.jobs):
        ledger.holds("lemma-5.2", "the assignment has an entry for each variable", False)
    for i, machine in enumerate(program.machines):
        jobs = [job for job, place in zip(program.jobs, assignment.assignment, strict=True) if place == i]
        room = program.capacities[i]
        ledger.at_most(
            "lemma-5.2", "T* meets each capacity", len(jobs), room, vacuous=room >= len(program.jobs)
        )
        for v in program.active_dimensions[i]:
            total = sum((job.loads[i][v] for job in jobs), ZERO)
            ledger.at_least("lemma-5.2", _FEASIBLE, total, machine.demand[v])
    machine_of = {j: i for i, blocks in enumerate(guess.quotas) for j in reference.configurations[blocks]}
    if assignment.assignment != tuple(map(machine_of.get, range(len(program.jobs)))):
        ledger.holds("lemma-5.2", "the assignment is that of T*", False)


def corollary_5_3(ledger: Ledger, instance: Discretised, guess: Guess, policy: BlockPolicy) -> None:
    """T~, made from Santa Claus's assignment, keeps the counts and is CDF-equivalent.

    Loads within 1 - delta^2 mean a CDF of at most p^(1 - delta^2), which is at most the tangent
    (1 - delta^2) p + delta^2. That is checked on the CDFs themselves, so it tests the logarithms too.
    """
    step = guess.delta_squared
    require_true(ledger, "corollary-5.3", instance, policy, guess=guess)
    if not policy.configurations.keys() <= guess.quotas.keys():
        ledger.holds("corollary-5.3", "each variable has a configuration of the guess", False)
    for configuration, quota in guess.quotas.items():
        count = len(policy.configurations.get(configuration, ()))
        vacuous = quota.count >= len(instance.variables)
        ledger.at_most(
            "corollary-5.3", "a configuration keeps its count", count, quota.count, vacuous=vacuous
        )
    for actual, estimate in _critical(instance, guess, policy):
        ledger.at_most(
            "corollary-5.3", "CDF <= (1 - delta^2) p + delta^2", actual, (1 - step) * estimate + step
        )
    equivalent = is_cdf_equivalent(instance, guess, policy)
    critical = any(quota.cdf for quota in guess.quotas.values())
    ledger.holds("corollary-5.3", "T~ is CDF-equivalent", equivalent, vacuous=not critical)


def feasible_on_every_path(ledger: Ledger, instance: Discretised, policy: BlockPolicy) -> None:
    """No path probes a variable twice, or more than k of them."""
    require_true(ledger, "corollary-5.3", instance, policy)
    ledger.holds(
        "corollary-5.3", "no path repeats a variable", not policy.repeats, vacuous=len(policy.blocks) < 2
    )
    vacuous = instance.k == len(instance.variables) or not policy.blocks
    ledger.at_most("corollary-5.3", "no path is longer than k", policy.probes, instance.k, vacuous=vacuous)


def expansion_keeps_value(
    ledger: Ledger, instance: Discretised, blocks: BlockPolicy, policy: AdaptivePolicy
) -> None:
    """On the original variables, the ordinary `policy` is worth at least V(blocks)."""
    require_true(ledger, "lemma-5.1", instance, blocks)
    value, worth = instance.problem.value(policy), blocks.value(instance)
    ledger.at_least("lemma-5.1", "the ordinary policy is worth V(T~)", value, worth, vacuous=not worth)


def end_to_end(
    ledger: Ledger,
    instance: Discretised,
    reference_value: Rational,
    policy: AdaptivePolicy,
    *,
    reference: AdaptivePolicy | None = None,
) -> None:
    """The policy built from a reference's guess is worth the reference less all the losses.

    Without the `reference` itself, a value that is far below the estimate counts as skipped.
    """
    require_true(ledger, "lemma-5.1", instance)
    if not _is_backed(ledger, instance, reference_value, reference):
        ledger.skip("lemma-5.1", END_TO_END, NO_REFERENCE)
        return
    value, promised = (
        instance.problem.value(policy),
        instance.parameters.promise(reference_value, instance.estimate),
    )
    ledger.reaches("lemma-5.1", END_TO_END, value, promised)


def without_reference(ledger: Ledger) -> None:
    """Count what a run cannot check when it knows no T*."""
    ledger.skip("lemma-5.1", _PRINTED_LOSS, NO_REFERENCE)
    ledger.skip("lemma-5.2", _FEASIBLE, NO_REFERENCE)


def cdf_ceilings(guess: Guess, program: SantaClaus, drawn: Assignment) -> list[ByLevel]:
    """Corollary 5.3 for any draw: each configuration's CDF is at most exp(-load), at every level.

    A load counts only up to its demand, so this says how nearly the guess was met, and not what the
    variables are worth. It is first lowered by as much as `program_flaw` lets a logarithm be off.
    """

    @cache
    def ceiling(load: Rational) -> Rational:
        return exp_bounds(-load / (1 + guess.delta_squared / 2), _bits(guess))[1]

    ceilings: list[ByLevel] = []
    for loads, machine in zip(program.loads(drawn), program.machines, strict=True):
        below_top = [ceiling(min(pair)) for pair in zip(loads, machine.demand, strict=True)][:-1]
        # A CDF never falls, so a ceiling holds at the lower levels too.
        ceilings.append(list(accumulate(reversed(below_top), min, initial=ONE))[::-1])
    return ceilings


def promise(instance: Discretised, guess: Guess, ceilings: Sequence[ByLevel]) -> Promise:
    """Lemma 5.1 for any draw: the least that a policy with the guessed branches and these ceilings is worth.

    A lower CDF may lead to a worse branch (erratum 10). So after each block, a level counts only for the
    least that it or any higher level is sure to earn.
    """
    guessed, unit = instance.with_cdfs(ceilings), Rational(2) ** (log_size(instance.estimate) - _bits(guess))
    blocks = to_blocks(guess, Assignment(tuple(range(len(ceilings))))).blocks
    sure: dict[int | None, ByLevel] = {None: instance.levels}
    for block in reversed(range(len(blocks))):
        after = [sure[child][v] for v, child in enumerate(guess.structure.branches[block])]
        rising = list(accumulate(reversed(after), min))[::-1]
        sure[block] = [round_down(value, unit) for value in guessed.expected(blocks[block], rising)]
    return Promise("lemma-5.1", sure[0][0] if blocks else ZERO)


def keeps_promise(
    ledger: Ledger, instance: Discretised, guess: Guess, program: SantaClaus, policy: BlockPolicy
) -> Promise:
    """The `promise` of the loads that T~ reaches in the guess's `program`, held to its CDFs and value."""
    ceilings = cdf_ceilings(guess, program, to_assignment(instance, guess, policy))
    for (configuration, quota), ceiling in zip(guess.quotas.items(), ceilings, strict=True):
        cdf = instance.cdf(policy.configurations.get(configuration, ()))
        for v in quota.cdf:
            ledger.at_most("corollary-5.3", "CDF <= exp(-load)", cdf[v], ceiling[v], vacuous=ceiling[v] == 1)
    promised = promise(instance, guess, ceilings)
    ledger.reaches("lemma-5.1", "V(T~) >= what its loads promise", policy.value(instance), promised.value)
    return promised


def _bits(guess: Guess) -> int:
    """Binary places at which rounding costs far less than delta^2."""
    return 32 - log_size(guess.delta_squared)


def _is_backed(
    ledger: Ledger, instance: Discretised, value: Rational, reference: AdaptivePolicy | None
) -> bool:
    """Whether `value` is the reference's. A bare number must be 3/4 of two lower bounds on the optimum."""
    if reference is None:
        return 4 * value >= 3 * max([instance.estimate, *(x.mean for x in instance.problem.variables)])
    if instance.problem.value(reference) != value:
        ledger.holds("lemma-5.1", "the value is that of the reference", False)
    return True


def _keeps_counts(guess: Guess, policy: BlockPolicy) -> bool:
    found = policy.configurations.items()
    return all(c in guess.quotas and len(members) <= guess.quotas[c].count for c, members in found)


def _critical(instance: Discretised, guess: Guess, policy: BlockPolicy) -> list[tuple[Rational, Rational]]:
    """The policy's CDF beside its estimate, for each configuration and critical level."""
    pairs = []
    for configuration, quota in guess.quotas.items():
        cdf = instance.cdf(policy.configurations.get(configuration, ()))
        pairs += [(cdf[v], estimate) for v, estimate in quota.cdf.items()]
    return pairs


def _cdf_excess(instance: Discretised, old: tuple[int, ...], new: tuple[int, ...]) -> list[Rational]:
    return [
        max(after - before, ZERO) for before, after in zip(instance.cdf(old), instance.cdf(new), strict=True)
    ]


# Whether the objects that a predicate is given belong to its instance. Anyone may have built them.


def require_true(
    ledger: Ledger, claim: ClaimId, instance: Discretised, *policies: BlockPolicy, guess: Guess | None = None
) -> None:
    """Raise `ClaimViolation` at the first flaw of these objects. Success is not counted."""
    if (found := first_flaw(instance, *policies, guess=guess)) is not None:
        ledger.holds(claim, found, False)


def first_flaw(instance: Discretised, *policies: BlockPolicy, guess: Guess | None = None) -> str | None:
    """A condition that one of these objects breaks, or `None`."""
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


keep_old_names(__name__)
