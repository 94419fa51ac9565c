"""The integer program that proofs speak of. If the instance is feasible, so is this program."""

from collections.abc import Sequence
from itertools import accumulate

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InvalidProof
from exactstoch.santa.problem import SantaClaus

# Rows may take this many bits for each entry, or else this many in all.
BITS_PER_ENTRY = 256
BITS_IN_ALL = 2**26


class Rows:
    """Each job takes one place: a machine that has a demand, or `nobody`, which is place m.

    Row r asks that the entries of the jobs at its place add up to at least `needs[r]`. A machine's
    rows are `spans[i]`: one for each positive demand, its fewest jobs, and its capacity (negated).
    `entries[j][i]` holds job j's entries in those rows. `units` has one unit for each demand.
    """

    def __init__(self, problem: SantaClaus, units: Sequence[Rational]) -> None:
        if len(units) != len(problem.active) or any(unit <= 0 for unit in units):
            raise InvalidProof(f"the proof needs a positive unit for each of {len(problem.active)} demands")
        unit_of = dict(zip(problem.active, units, strict=True))
        self.nobody = len(problem.machines)
        self.needs: list[int] = []
        self.spans: list[slice] = []
        self.entries: list[list[tuple[int, ...]]] = [[] for _ in problem.jobs]
        for i, dimensions in enumerate(problem.active_dimensions):
            rows = [_demand_row(problem, i, d, unit_of[i, d]) for d in dimensions]
            if rows:
                fewest = max(_fewest_jobs(*row) for row in rows)
                rows += [
                    ([1] * len(problem.jobs), fewest),
                    ([-1] * len(problem.jobs), -problem.capacities[i]),
                ]
            self._add_place(rows)
        self._add_place([])
        self.places = self._places_worth_trying(problem.capacities)

    @property
    def count_rows(self) -> list[tuple[int, int]]:
        """For each machine that has rows, the row of its fewest jobs and the row of its capacity."""
        return [(span.stop - 2, span.stop - 1) for span in self.spans if span.start < span.stop]

    def _add_place(self, rows: Sequence[tuple[list[int], int]]) -> None:
        self.spans.append(slice(len(self.needs), len(self.needs) + len(rows)))
        self.needs += [need for _, need in rows]
        for j, entries in enumerate(self.entries):
            entries.append(tuple(row[j] for row, _ in rows))

    def _places_worth_trying(self, capacities: Sequence[int]) -> list[tuple[int, ...]]:
        """Taking a job from a machine that it does not help keeps an assignment feasible.

        So does giving an idle job to a machine with room. There is always one that it helps if it
        helps a machine that can hold all jobs, or helps all machines and they can hold all together.
        """
        n = len(self.entries)
        machines = [i for i, span in enumerate(self.spans) if span.start < span.stop]
        room_for_all = sum(capacities[i] for i in machines) >= n
        places = []
        for entries in self.entries:
            helped = tuple(i for i in machines if any(entries[i][:-2]))
            room = (room_for_all and len(helped) == len(machines)) or any(capacities[i] == n for i in helped)
            places.append(helped if room else (*helped, self.nobody))
        return places


def most_bits(problem: SantaClaus) -> int:
    """The greatest length of a demand, counted in its unit."""
    return max(BITS_PER_ENTRY, BITS_IN_ALL // max(len(problem.jobs) * len(problem.active), 1))


def _demand_row(problem: SantaClaus, i: int, d: int, unit: Rational) -> tuple[list[int], int]:
    """Loads rounded up to whole units add up to a whole number, so the demand may be rounded up too.

    A load past the demand counts as the demand.
    """
    demand = problem.machines[i].demand[d]
    need = ceil(demand / unit)
    if need.bit_length() > most_bits(problem):
        raise InvalidProof(f"the unit of machine {i} in dimension {d} is too fine")
    return [ceil(min(job.loads[i][d], demand) / unit) for job in problem.jobs], need


def _fewest_jobs(entries: Sequence[int], need: int) -> int:
    """How many of the largest entries it takes to reach `need`, or n + 1 if all are too few."""
    return 1 + sum(total < need for total in accumulate(sorted(entries, reverse=True)))
