"""The max-min instance, and the value of an assignment."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.problem import Problem
from exactstoch.errors import InputError
from exactstoch.pickles import public
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus


@public
@dataclass(frozen=True, init=False)
class MaxMin(Problem[Assignment, Rational]):
    """Assign jobs, within capacities, so that the least ratio of load to positive demand is greatest.

    With every demand 1, this is the classic problem: make the poorest machine as rich as possible.

    Parameters
    ----------
    machines : iterable of Machine
        At least one demand must be positive. A demand of 0 does not count.
    jobs : iterable of Job
        Each goes to at most one machine.

    Raises
    ------
    InputError
        If no demand is positive, or the vectors differ in length.

    Examples
    --------
    >>> from exactstoch import Job, Machine, MaxMin, solve
    >>> jobs = [Job([[size], [size]]) for size in (3, 3, 3, 5)]
    >>> print(solve(MaxMin([Machine(None, [1])] * 2, jobs)).value)
    6
    """

    problem_name = "max-min"
    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]

    def __init__(self, machines: Iterable[Machine], jobs: Iterable[Job]) -> None:
        santa = SantaClaus(machines, jobs)
        if not santa.active:
            raise InputError(
                "no demand is positive, so there is no ratio of load to demand to maximise; "
                "to maximise the least load, give every machine a demand of 1"
            )
        self._freeze(machines=santa.machines, jobs=santa.jobs, santa=santa)  # fills the cache below

    @cached_property
    def santa(self) -> SantaClaus:
        """The same machines and jobs. That instance is feasible just when the optimum is at least 1."""
        return SantaClaus(self.machines, self.jobs)

    def value(self, solution: Assignment) -> Rational:
        """The least ratio of load to positive demand. Raises `InfeasibleSolution` past a capacity."""
        loads = self.santa.loads(solution)
        return min(loads[i][d] / self.machines[i].demand[d] for i, d in self.santa.active)
