"""The Multi-Dimensional Santa Claus instance, and what an assignment achieves on it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, SupportsIndex, TypeAlias, TypeVar

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact, whole_number
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.phrases import counted, label
from exactstoch.core.problem import Problem
from exactstoch.core.solutions import Solution, as_index
from exactstoch.errors import InfeasibleSolution, InputError, located, quoted
from exactstoch.interop.containers import is_table
from exactstoch.interop.reprs import short_repr
from exactstoch.pickles import public

T = TypeVar("T")
Vector: TypeAlias = tuple[Rational, ...]
Pair: TypeAlias = tuple[int, int]  # a machine and a dimension


@public
class Assignment(Solution, frozen=True):
    """A machine, or `None`, for each job.

    Parameters
    ----------
    assignment : iterable of int or None
        Machines are counted from 0.

    Examples
    --------
    >>> problem = SantaClaus([Machine(1, [3])], [Job([[3]]), Job([[2]])])
    >>> check(problem, Assignment([0, None])).verdict
    'accepted'
    """

    assignment: tuple[int | None, ...]

    if TYPE_CHECKING:

        def __init__(self, assignment: Iterable[SupportsIndex | None]) -> None: ...

    def __post_init__(self) -> None:
        self._store_tuple("assignment", as_index)


@public
@dataclass(frozen=True, init=False)
class Machine:
    """Takes at most `capacity` jobs (`None` for any number), whose loads must add up to `demand`.

    Parameters
    ----------
    capacity : int or None
    demand : iterable of numbers
        One for each dimension, each 0 or more.
    name : str, optional

    Examples
    --------
    >>> print(*Machine(3, [6, "1/2"]).demand)
    6 1/2
    """

    capacity: int | None
    demand: Vector
    name: str | None

    def __init__(self, capacity: Number | None, demand: Iterable[Number], name: str | None = None) -> None:
        count = None if capacity is None else whole_number(capacity, "capacity")
        object.__setattr__(self, "capacity", count)
        object.__setattr__(self, "demand", _vector(demand, "demand"))
        object.__setattr__(self, "name", _name(name))


@public
@dataclass(frozen=True, init=False)
class Job:
    """`loads[i][d]` is what the job adds to dimension d when it goes to machine i.

    Parameters
    ----------
    loads : iterable of iterables of numbers
        A vector for each machine, with entries of 0 or more.
    name : str, optional

    Examples
    --------
    >>> print(Job([[2, 0], [1, 4]]).loads[1][1])
    4
    """

    loads: tuple[Vector, ...]
    name: str | None

    def __init__(self, loads: Iterable[Iterable[Number]], name: str | None = None) -> None:
        rows = enumerate(_listed(loads, "loads", "one list of numbers for each machine"))
        object.__setattr__(self, "loads", tuple(_vector(row, f"loads[{i}]") for i, row in rows))
        object.__setattr__(self, "name", _name(name))

    def __repr__(self) -> str:
        return short_repr(self)


@public
@dataclass(frozen=True, init=False)
class SantaClaus(Problem[Assignment | None, None]):
    """Give each job to at most one machine, within capacities, so that every demand is met.

    Parameters
    ----------
    machines : iterable of Machine
    jobs : iterable of Job

    Raises
    ------
    InputError
        If the demands and the loads do not all have the same number of dimensions.

    Examples
    --------
    >>> jobs = [Job([[3], [1]]), Job([[2], [2]])]
    >>> result = solve(SantaClaus([Machine(1, [3]), Machine(1, [2])], jobs))
    >>> result.status, result.solution.assignment
    ('feasible', (0, 1))
    """

    problem_name = "santa"
    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]

    def __init__(self, machines: Iterable[Machine], jobs: Iterable[Job]) -> None:
        self._freeze(machines=_all_of(Machine, machines, "machines"), jobs=_all_of(Job, jobs, "jobs"))
        for i, machine in enumerate(self.machines):
            self._require_dimensions(machine.demand, f"machines[{i}].demand")
        for j, job in enumerate(self.jobs):
            if len(job.loads) != len(self.machines):
                raise InputError(
                    f"jobs[{j}].loads has {counted(len(job.loads), 'vector')} for "
                    f"{counted(len(self.machines), 'machine')}; give one vector for each machine"
                )
            for i, vector in enumerate(job.loads):
                self._require_dimensions(vector, f"jobs[{j}].loads[{i}]")

    @cached_property
    def dimensions(self) -> int:
        return len(self.machines[0].demand) if self.machines else 0

    @cached_property
    def active_dimensions(self) -> tuple[tuple[int, ...], ...]:
        """For each machine, the dimensions in which its demand is positive."""
        return tuple(tuple(d for d, amount in enumerate(m.demand) if amount) for m in self.machines)

    @cached_property
    def active(self) -> tuple[Pair, ...]:
        return tuple((i, d) for i, dimensions in enumerate(self.active_dimensions) for d in dimensions)

    @cached_property
    def capacities(self) -> tuple[int, ...]:
        """The most jobs that each machine can get, which is never more than there are."""
        n = len(self.jobs)
        return tuple(n if m.capacity is None else min(m.capacity, n) for m in self.machines)

    def share(self, job: int, machine: int, dimension: int) -> Rational:
        """The paper's l_ijd: the load as a part of a positive demand, cut off at 1."""
        return min(self.jobs[job].loads[machine][dimension] / self.machines[machine].demand[dimension], ONE)

    def loads(self, solution: Assignment) -> tuple[Vector, ...]:
        """Each machine's total load. Raises `InfeasibleSolution` unless constraints (I) to (III) hold."""
        self._require_placement(solution.assignment)
        totals = [[ZERO] * self.dimensions for _ in self.machines]
        for job, i in zip(self.jobs, solution.assignment, strict=True):
            if i is not None:
                totals[i] = [total + load for total, load in zip(totals[i], job.loads[i], strict=True)]
        return tuple(map(tuple, totals))

    def coverage(self, solution: Assignment) -> Rational:
        """The greatest c <= 1 such that every load is at least c times its demand."""
        loads = self.loads(solution)
        return min([ONE, *(loads[i][d] / self.machines[i].demand[d] for i, d in self.active)])

    def require_feasible(self, solution: Assignment, epsilon: Rational = ZERO) -> None:
        """Raise `InfeasibleSolution` unless capacities hold and every demand is met to 1 - epsilon."""
        loads = self.loads(solution)
        for i, d in self.active:
            demand = self.machines[i].demand[d]
            if loads[i][d] < (1 - epsilon) * demand:
                part = f"{readable(1 - epsilon)} of " if epsilon else ""
                raise InfeasibleSolution(
                    f"{self.machine_label(i)} gets a load of {readable(loads[i][d])} in dimension {d}, "
                    f"below {part}its demand of {readable(demand)}"
                )

    def machine_label(self, machine: int) -> str:
        return label(self.machines[machine].name, f"machine {machine}")

    def _require_dimensions(self, vector: Vector, place: str) -> None:
        if len(vector) != self.dimensions:
            raise InputError(
                f"{place} has {counted(len(vector), 'number')}, but machines[0].demand has "
                f"{self.dimensions}; give one number for each dimension, with 0 where there is none"
            )

    def _require_placement(self, assignment: Sequence[int | None]) -> None:
        if len(assignment) != len(self.jobs):
            entries = counted(len(assignment), "entry", "entries")
            raise InfeasibleSolution(f"the assignment has {entries} for {counted(len(self.jobs), 'job')}")
        for i, count in Counter(i for i in assignment if i is not None).items():
            if not 0 <= i < len(self.machines):
                raise InfeasibleSolution(
                    f"job {assignment.index(i)} goes to machine {quoted(i)}, "
                    f"but there are {len(self.machines)}, numbered from 0"
                )
            if count > self.capacities[i]:
                raise InfeasibleSolution(
                    f"{self.machine_label(i)} gets {counted(count, 'job')}, "
                    f"above its capacity of {self.capacities[i]}"
                )


def _listed(items: Iterable[T], place: str, expected: str) -> tuple[T, ...]:
    if type(items) not in (list, tuple) and (
        isinstance(items, str | bytes | Mapping | set | frozenset)
        or is_table(items)
        or not isinstance(items, Iterable)
    ):
        raise InputError(f"{place} is {quoted(items)}; give {expected}")
    return tuple(items)


def _all_of(kind: type[T], items: Iterable[T], place: str) -> tuple[T, ...]:
    result = _listed(items, place, f"a list of {kind.__name__} objects")
    for index, item in enumerate(result):
        if not isinstance(item, kind):
            raise InputError(f"{place}[{index}] is {quoted(item)}; wrap it in {kind.__name__}(...)")
    return result


def _vector(numbers: Iterable[Number], place: str) -> Vector:
    given = _listed(numbers, place, "a list with one number for each dimension")
    with located(place):
        vector = tuple(map(exact, given))
    if vector and min(vector) < 0:
        raise InputError(f"{place} holds the negative number {readable(min(vector))}; give 0 or more")
    return vector


def _name(name: str | None) -> str | None:
    if name is not None and not isinstance(name, str):
        raise InputError(f"name is {quoted(name)}; give a string")
    return name
