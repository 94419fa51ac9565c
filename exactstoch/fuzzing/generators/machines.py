"""Cases of machines and jobs, their simplifications, and their traits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.fuzzing.generators.amounts import WHOLE_NUMBERS
from exactstoch.fuzzing.generators.base import (
    Case,
    Change,
    Trait,
    Written,
    kept,
    named,
    replaced,
    sublists,
    without,
)
from exactstoch.fuzzing.shape import Feature, Shape
from exactstoch.santa.problem import Vector


@dataclass(frozen=True)
class SantaCase(Case):
    """`jobs[j][i]` is the load vector of job j on machine i. The names may be empty."""

    capacities: tuple[int | None, ...]
    demands: tuple[Vector, ...]
    jobs: tuple[tuple[Vector, ...], ...]
    machine_names: tuple[str | None, ...] = ()
    job_names: tuple[str | None, ...] = ()

    @property
    def size(self) -> int:
        return len(self.jobs)

    def body(self) -> dict[str, Json]:
        machines = zip_longest(self.machine_names, self.capacities, self.demands)
        jobs = zip_longest(self.job_names, self.jobs)
        return {
            "machines": [
                {**named(name), "capacity": capacity, "demand": _texts(demand)}
                for name, capacity, demand in machines
            ],
            "jobs": [{**named(name), "loads": [_texts(load) for load in job]} for name, job in jobs],
        }

    def mapped(self, change: Change) -> "SantaCase":
        def vectors(rows: tuple[Vector, ...]) -> tuple[Vector, ...]:
            return tuple(tuple(map(change, row)) for row in rows)

        return replace(self, demands=vectors(self.demands), jobs=tuple(map(vectors, self.jobs)))

    def smaller(self) -> Iterator["SantaCase"]:
        for positions in sublists(self.size):
            names = self.job_names and kept(self.job_names, positions)
            yield replace(self, jobs=kept(self.jobs, positions), job_names=names)
        for i in range(len(self.demands)):
            yield replace(
                self,
                capacities=without(self.capacities, i),
                demands=without(self.demands, i),
                jobs=tuple(without(job, i) for job in self.jobs),
                machine_names=without(self.machine_names, i),
            )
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
        return replace(
            self,
            capacities=replaced(self.capacities, i, capacity and capacity - 1),
            demands=replaced(self.demands, i, demand),
            jobs=without(self.jobs, j),
            job_names=without(self.job_names, j),
        )


def _texts(vector: Vector) -> Json:
    return [str(amount) for amount in vector]


def read_santa_case(instance: Written) -> SantaCase:
    machines, jobs = instance["machines"], instance["jobs"]
    return SantaCase(
        instance["problem"],
        tuple(machine.get("capacity") for machine in machines),
        tuple(tuple(map(Rational, machine["demand"])) for machine in machines),
        tuple(tuple(tuple(map(Rational, load)) for load in job["loads"]) for job in jobs),
        tuple(machine.get("name") for machine in machines),
        tuple(job.get("name") for job in jobs),
    )


def _in_one_dimension(case: SantaCase, shape: Shape) -> SantaCase:
    """The first dimension in which something is demanded."""
    d = min((d for demand in case.demands for d, amount in enumerate(demand) if amount), default=0)

    def cut(vectors: tuple[Vector, ...]) -> tuple[Vector, ...]:
        return tuple(vector[d : d + 1] or (ZERO,) for vector in vectors)

    return replace(case, demands=cut(case.demands), jobs=tuple(map(cut, case.jobs)))


def _without_capacities(case: SantaCase, shape: Shape) -> SantaCase:
    return replace(case, capacities=(None,) * len(case.demands))


def _on_identical_machines(case: SantaCase, shape: Shape) -> SantaCase:
    count = len(case.demands)
    return replace(
        case, capacities=case.capacities[:1] * count, jobs=tuple(job[:1] * count for job in case.jobs)
    )


def _with_equal_demands(case: SantaCase, shape: Shape) -> SantaCase:
    """The least demand that asks for anything."""
    asked = [demand for demand in case.demands if any(demand)]
    return replace(case, demands=(min(asked),) * len(case.demands)) if asked else case


TRAITS = (
    WHOLE_NUMBERS,
    Trait("one-dimension", _in_one_dimension),
    Trait("no-capacities", _without_capacities),
    Trait("identical-machines", _on_identical_machines),
    Trait("equal-demands", _with_equal_demands),
)
