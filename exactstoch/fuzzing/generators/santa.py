"""Santa Claus cases: demands that an assignment meets with nothing to spare, or just misses."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.fuzzing.generators.base import (
    NUMBER_TWISTS,
    Case,
    Change,
    Dice,
    Family,
    Generator,
    Request,
    kept,
    replaced,
    sublists,
    without,
)
from exactstoch.fuzzing.shape import Feature
from exactstoch.santa.problem import Vector


@dataclass(frozen=True)
class SantaCase(Case):
    """`jobs[j][i]` is the load vector of job j on machine i."""

    capacities: tuple[int | None, ...]
    demands: tuple[Vector, ...]
    jobs: tuple[tuple[Vector, ...], ...]

    @property
    def size(self) -> int:
        return len(self.jobs)

    def body(self) -> dict[str, Json]:
        machines = zip(self.capacities, self.demands, strict=True)
        return {
            "machines": [{"capacity": capacity, "demand": _texts(demand)} for capacity, demand in machines],
            "jobs": [{"loads": [_texts(load) for load in job]} for job in self.jobs],
        }

    def mapped(self, change: Change) -> "SantaCase":
        def vectors(rows: tuple[Vector, ...]) -> tuple[Vector, ...]:
            return tuple(tuple(map(change, row)) for row in rows)

        return replace(self, demands=vectors(self.demands), jobs=tuple(map(vectors, self.jobs)))

    def smaller(self) -> Iterator["SantaCase"]:
        for positions in sublists(self.size):
            yield replace(self, jobs=kept(self.jobs, positions))
        for i in range(len(self.demands)):
            jobs = tuple(without(job, i) for job in self.jobs)
            yield SantaCase(self.problem, without(self.capacities, i), without(self.demands, i), jobs)
        dimensions = len(self.demands[0]) if self.demands else 0
        for d in range(dimensions if dimensions > 1 else 0):
            jobs = tuple(tuple(without(load, d) for load in job) for job in self.jobs)
            yield replace(self, demands=tuple(without(demand, d) for demand in self.demands), jobs=jobs)
        for j in range(self.size):
            for i in range(len(self.demands)):
                yield self._after_giving(j, i)

    def features(self) -> set[Feature]:
        return super().features() | (set() if self.demands else {"empty"})

    def _after_giving(self, j: int, i: int) -> "SantaCase":
        """What is left to decide once job j is on machine i. It keeps a tight instance tight."""
        capacity = self.capacities[i]
        demand = tuple(max(ZERO, a - b) for a, b in zip(self.demands[i], self.jobs[j][i], strict=True))
        capacities = replaced(self.capacities, i, capacity and capacity - 1)
        return SantaCase(self.problem, capacities, replaced(self.demands, i, demand), without(self.jobs, j))


def _texts(vector: Vector) -> Json:
    return [str(amount) for amount in vector]


def _planted(dice: Dice, request: Request, *, top: int = 12, alike: bool = False) -> SantaCase:
    """Demands equal to the loads of a hidden assignment, with capacities that it fills or none."""
    machines = range(dice.between(1, min(3, 1 + request.size // 2)))
    dimensions = range(dice.between(1, 2))
    jobs = []
    for _ in range(request.size):
        loads = [tuple(dice.number(0, top) for _ in dimensions) for _ in machines]
        jobs.append(tuple(loads[0 if alike else i] for i in machines))
    owners = [None if dice.one_in(6) else dice.pick(machines) for _ in jobs]
    shares = [[job[i] for job, owner in zip(jobs, owners, strict=True) if owner == i] for i in machines]
    capacities = tuple(None if dice.one_in(3) else len(share) for share in shares)
    demands = tuple(tuple(sum((load[d] for load in share), ZERO) for d in dimensions) for share in shares)
    return SantaCase(request.problem, capacities, demands, tuple(jobs))


def _raised(dice: Dice, request: Request) -> Case:
    case = _planted(dice, request)
    i = dice.below(len(case.demands))
    *others, last = case.demands[i]
    demand = (*others, last + Rational(1, dice.pick((1, 64))))
    return replace(case, demands=replaced(case.demands, i, demand))


def _cramped(dice: Dice, request: Request) -> Case:
    case = _planted(dice, request)
    return replace(case, capacities=tuple(dice.below(1 + (count or 2)) for count in case.capacities))


def _loose(dice: Dice, request: Request) -> Case:
    case = _planted(dice, request)
    demands = tuple(tuple(amount * dice.below(4) / 4 for amount in demand) for demand in case.demands)
    return replace(case, demands=demands)


def _nothing(dice: Dice, request: Request) -> Case:
    case = _planted(dice, request, top=1)
    if dice.one_in(3):
        return SantaCase(request.problem, (), (), ((),) * request.size)
    return replace(case, jobs=())


FAMILIES = (
    Family("tight demands", _planted, 4),
    Family("tight demands with tied loads", partial(_planted, top=2)),
    Family("identical machines", partial(_planted, alike=True), 2),
    Family("a demand just raised", _raised, 3),
    Family("tight capacities", _cramped, 2),
    Family("loose and zero demands", _loose, 2),
    Family("no jobs or no machines", _nothing, needs=("empty",)),
)
GENERATOR = Generator(FAMILIES, NUMBER_TWISTS)
