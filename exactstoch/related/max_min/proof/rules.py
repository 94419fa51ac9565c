"""Bounds on max-min allocation. See docs/certificates/textbook.md."""

from heapq import nlargest
from math import gcd, lcm

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.errors import InvalidProof
from exactstoch.related.max_min.problem import MaxMin
from exactstoch.santa.problem import Machine, SantaClaus
from exactstoch.santa.proof.rules import SantaProof, check_infeasible


def check_bound(problem: MaxMin, bound: Rational, proof: SantaProof) -> None:
    """Raise `InvalidProof` unless no assignment is worth more than `bound`."""
    if bound < 0:
        raise InvalidProof("no assignment is worth less than 0")
    if proof != SantaProof():
        check_infeasible(exceeding(problem, bound), proof)
    elif bound < (simple := unshared_bound(problem)):
        raise InvalidProof(f"with no steps, the proof shows only the bound {readable(simple)}")


def unshared_bound(problem: MaxMin) -> Rational:
    """The least ratio if each machine could have its largest loads in each dimension."""
    capacities = problem.santa.capacities
    return min(
        sum(nlargest(capacities[i], (job.loads[i][d] for job in problem.jobs)), ZERO)
        / problem.machines[i].demand[d]
        for i, d in problem.santa.active
    )


def exceeding(problem: MaxMin, level: Rational) -> SantaClaus:
    """The instance whose feasible assignments are those worth more than `level`, for level >= 0.

    A total load is a multiple of its loads' common divisor, so to exceed a number is to reach the
    next multiple.
    """
    demands = [list(machine.demand) for machine in problem.machines]
    for i, d in problem.santa.active:
        step = common_divisor(problem, i, d)
        demands[i][d] = round_down(level * demands[i][d], step) + step
    return SantaClaus(map(Machine, problem.santa.capacities, demands), problem.jobs)


def common_divisor(problem: MaxMin, machine: int, dimension: int) -> Rational:
    """A positive number of which every load in this machine's dimension is a whole multiple."""
    loads = [job.loads[machine][dimension] for job in problem.jobs]
    return Rational(gcd(*(x.numerator for x in loads)), lcm(*(x.denominator for x in loads))) or ONE
