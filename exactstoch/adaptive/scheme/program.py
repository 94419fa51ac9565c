"""Step 2 (Section 5.4): the Santa Claus instance, and the way between assignments and policies."""

from exactstoch.adaptive.lemmas.blocks import BlockPolicy
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Guess
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.probemax.paper import demand, load
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus

_BYTES_PER_LOAD = 40


def santa_instance(instance: Discretised, guess: Guess, budget: Budget | None = None) -> SantaClaus:
    """A machine for each configuration, a job for each variable, and a dimension for each level.

    A job goes to one machine at most, which the printed program leaves out (erratum 9). An
    infinite load is written as the whole demand.
    """
    budget = budget or Budget()
    levels, precision = range(len(instance.levels)), guess.delta_squared
    budget.reserve(len(instance.variables) * len(guess.quotas) * len(levels) * _BYTES_PER_LOAD)
    machines = [
        Machine(quota.count, [demand(quota.cdf[v], precision) if v in quota.cdf else ZERO for v in levels])
        for quota in guess.quotas.values()
    ]
    jobs = []
    for j in range(len(instance.variables)):
        budget.check()
        finite = [load(probability, precision) if probability else None for probability in instance.cdf([j])]
        rows = (zip(finite, machine.demand, strict=True) for machine in machines)
        jobs.append(Job([whole if own is None else own for own, whole in row] for row in rows))
    return SantaClaus(machines, jobs)


def violation(guess: Guess) -> Rational:
    """The violation asked of Santa Claus. With the rounding of the logarithms it stays within delta^2."""
    return guess.delta_squared / 2


def to_assignment(instance: Discretised, guess: Guess, policy: BlockPolicy) -> Assignment:
    """Each variable on the machine of its configuration, if the guess has one."""
    found = policy.configurations
    machine_of = {j: i for i, configuration in enumerate(guess.quotas) for j in found.get(configuration, ())}
    return Assignment(tuple(map(machine_of.get, range(len(instance.variables)))))


def to_blocks(guess: Guess, assignment: Assignment) -> BlockPolicy:
    """Each variable in every block of its machine's configuration."""
    configurations = list(guess.quotas)
    blocks: list[list[int]] = [[] for _ in guess.structure.branches]
    for j, machine in enumerate(assignment.assignment):
        for block in () if machine is None else configurations[machine]:
            blocks[block].append(j)
    return BlockPolicy(guess.structure, tuple(map(tuple, blocks)))
