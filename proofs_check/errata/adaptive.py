"""Errata of Section 5."""

from collections.abc import Iterator
from itertools import product
from math import prod

from exactstoch.adaptive import scheme
from exactstoch.adaptive.lemmas import describes, is_cdf_equivalent
from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.adaptive.scheme import BlockPolicy, Discretised, Guess, Parameters, Structure
from exactstoch.adaptive.scheme.blocking import monotone
from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.santa.problem import Assignment
from proofs_check.engine.erratum import Pair, Statement, compare, erratum

COIN = Distribution({0: "1/2", 10: "1/2"})
PHI = Rational(1, 10)
DELTA_SQUARED = Rational(1, 100)


def on_support(variables: list[Distribution], k: int, delta_squared: Rational = DELTA_SQUARED) -> Discretised:
    """Variables that already lie on the support of E = 10 and eps = 1/10."""
    parameters = Parameters(eps=Rational(1, 10), theta=ZERO, delta_squared=delta_squared, phi=PHI)
    return Discretised(AdaptiveProbeMax(variables, k), parameters, Rational(10), tuple(variables))


def one_block(instance: Discretised, *members: int) -> BlockPolicy:
    return BlockPolicy(Structure(((None,) * len(instance.levels),)), (members,))


def placements(instance: Discretised, guess: Guess) -> Iterator[Assignment]:
    """Every assignment within the guessed counts."""
    for places in product((None, *range(len(guess.quotas))), repeat=len(instance.variables)):
        if all(places.count(i) <= quota.count for i, quota in enumerate(guess.quotas.values())):
            yield Assignment(places)


def solutions(instance: Discretised, guess: Guess) -> list[BlockPolicy]:
    """The policies of all solutions to our program."""
    program = scheme.santa_instance(instance, guess)
    return [scheme.to_blocks(guess, a) for a in placements(instance, guess) if program.coverage(a) == 1]


def draws(policy: BlockPolicy) -> Iterator[tuple[Rational, BlockPolicy]]:
    """Every sparsification of a policy on the variables 0, 1, ..., with its probability."""
    for kept in product((False, True), repeat=1 + max(map(max, policy.blocks))):
        blocks = tuple(tuple(j for j in block if kept[j]) for block in policy.blocks)
        yield (
            prod((1 - PHI if keep else PHI for keep in kept), start=ONE),
            BlockPolicy(policy.structure, blocks),
        )


def estimate_at_zero(variable: Distribution) -> Pair:
    instance = on_support([variable, COIN], 1)
    reference, probability = one_block(instance, 0), variable.cdf(ZERO)
    guess = scheme.read_guess(instance, reference)
    step = guess.delta_squared
    fits = any(probability <= i * step < probability + 2 * step for i in range(2, int(step.denominator)))
    return Pair(
        printed=Statement(f"the grid holds an estimate for P(M <= 0) = {probability}", fits),
        repaired=Statement("a guess describes the block", describes(instance, guess, reference)),
    )


@erratum(8, "lemma-5.2")
def an_infinite_heavy_value() -> Pair:
    """With no heavy value every level is critical, and a probability of 1 has no estimate."""
    return estimate_at_zero(Distribution({0: 1}))


@erratum(8, "lemma-5.2")
def a_probability_of_zero() -> Pair:
    """The least estimate, 2 delta^2, is not strictly within 2 delta^2 of 0."""
    return estimate_at_zero(Distribution({10: 1}))


@erratum(9, "lemma-5.2")
def a_demand_below_the_entry_level() -> Pair:
    """Below I_B the CDF is 0, so even a configuration with no variable has a positive demand."""
    instance = on_support([Distribution({0: "1/2", 1: "1/2"}), COIN, COIN], 2)
    stop = (None, None, None)
    reference = BlockPolicy(Structure(((1, 2, None), stop, stop)), ((0,), (1,), (2,)))
    guess, unused, block = scheme.read_guess(instance, reference), (1, 2), 2
    count = len(reference.configurations.get(unused, ()))
    # M_{B,C} >= I_B > 0, so its CDF at 0 is 0, and no estimate of that is above 2 delta^2.
    applies = reference.structure.is_configuration(unused) and reference.structure.entries[block] > 0
    least_demand = log_bounds(1 / (2 * guess.delta_squared))[0] if applies else ZERO
    return Pair(
        printed=Statement("the empty configuration meets its demand at 0", count > 0 or least_demand <= 0),
        repaired=Statement("T* solves the program", reference in solutions(instance, guess)),
    )


@erratum(9, "lemma-5.2")
def a_variable_in_two_configurations() -> Pair:
    """The printed program lets one variable serve two blocks of a path."""
    instance = on_support([COIN, COIN], 2)
    structure = Structure(((1, None), (None, None)))
    guess = scheme.read_guess(instance, BlockPolicy(structure, ((0,), (1,))))
    program = scheme.santa_instance(instance, guess)
    serves_both = all(
        load >= demand
        for loads, machine in zip(program.jobs[0].loads, program.machines, strict=True)
        for load, demand in zip(loads, machine.demand, strict=True)
    )
    twice, ours = BlockPolicy(structure, ((0,), (0,))), solutions(instance, guess)
    return Pair(
        printed=Statement("no solution repeats a variable", not (serves_both and twice.repeats)),
        repaired=Statement("no solution repeats a variable", bool(ours) and not any(p.repeats for p in ours)),
    )


@erratum(10, "lemma-5.1")
def a_higher_value_leads_to_a_worse_subtree() -> Pair:
    """Unless T* is monotone, a CDF-equivalent policy may keep only eps of its value, at any delta."""
    instance = on_support([Distribution({value: 1}) for value in (0, 1, 10)], 2, Rational(1, 10**12))
    reference = BlockPolicy(Structure(((1, None, None), (None, None, None))), ((0,), (2,)))

    def worst_ratio(policy: BlockPolicy) -> Rational:
        guess = scheme.read_guess(instance, policy)
        others = (scheme.to_blocks(guess, assignment) for assignment in placements(instance, guess))
        values = (other.value(instance) for other in others if is_cdf_equivalent(instance, guess, other))
        return min(values) / policy.value(instance)

    repaired = monotone(instance, reference.blocks, reference.structure.children)
    return Pair(
        printed=compare("each equivalent policy keeps half", worst_ratio(reference), ">=", ONE / 2),
        repaired=compare("each equivalent policy keeps half", worst_ratio(repaired), ">=", ONE / 2),
    )


@erratum(11, "corollary-5.3")
def a_sparsified_policy_need_not_be_equivalent() -> Pair:
    """Dropping variables keeps the value on average, but a draw need not be CDF-equivalent."""
    instance = on_support([COIN, COIN], 2)
    policy = one_block(instance, 0, 1)
    guess = scheme.read_guess(instance, policy)
    mean = sum((chance * drawn.value(instance) for chance, drawn in draws(policy)), ZERO)
    equivalent = all(is_cdf_equivalent(instance, guess, drawn) for _, drawn in draws(policy))
    return Pair(
        printed=Statement("the sparsified policy is CDF-equivalent", equivalent),
        repaired=compare("its mean value keeps 1 - phi", mean, ">=", (1 - PHI) * policy.value(instance)),
    )


@erratum(11, "corollary-5.3")
def a_small_k_defeats_the_chernoff_bound() -> Pair:
    """At k = 2 and gamma = 1/2, counts may double, and a draw that keeps 9/10 is then seldom feasible."""
    instance = on_support([COIN] * 4, 2)
    structure = Structure(((1, None), (None, None)))
    guess = scheme.read_guess(instance, BlockPolicy(structure, ((0,), (1,))))
    ours = solutions(instance, guess)
    doubled = ((0, 1), (2, 3))
    feasible = sum(
        (chance for chance, drawn in draws(BlockPolicy(structure, doubled)) if drawn.probes <= instance.k),
        ZERO,
    )
    return Pair(
        printed=compare("half of the draws are feasible", feasible, ">=", ONE / 2),
        repaired=compare(
            "with exact counts, no path is longer than k", max(p.probes for p in ours), "<=", instance.k
        ),
    )


@erratum(17, "corollary-5.3")
def the_loads_are_summed_without_xi() -> Pair:
    """Item 2 of Corollary 5.3 sums the loads of all jobs, assigned or not, so that xi = 0 satisfies it."""
    instance = on_support([COIN], 1)
    guess = scheme.read_guess(instance, one_block(instance, 0))
    program = scheme.santa_instance(instance, guess)
    admitted = sum((job.loads[0][0] for job in program.jobs), ZERO) >= program.machines[0].demand[0]
    empty_will_do = not admitted or is_cdf_equivalent(instance, guess, one_block(instance))
    ours = [is_cdf_equivalent(instance, guess, policy) for policy in solutions(instance, guess)]
    return Pair(
        printed=Statement("each such vector is CDF-equivalent", empty_will_do),
        repaired=Statement("each such vector is CDF-equivalent", bool(ours) and all(ours)),
    )
