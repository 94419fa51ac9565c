"""Recognising a placement of the jobs that answers the question."""

from collections.abc import Sequence

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.proof.rows import Rows


class Goal:
    """`targets` are the needs of the rows when demands have to be met only to 1 - epsilon."""

    def __init__(self, problem: SantaClaus, rows: Rows, units: Sequence[Rational], epsilon: Rational) -> None:
        self._problem, self._epsilon, self.rows = problem, epsilon, rows
        unit_of = dict(zip(problem.active, units, strict=True))
        self.targets: list[int] = []
        for i, dimensions in enumerate(problem.active_dimensions):
            if dimensions:
                demand = problem.machines[i].demand
                self.targets += [ceil((1 - epsilon) * demand[d] / unit_of[i, d]) for d in dimensions]
                self.targets += [0, -problem.capacities[i]]

    def surpluses(self, placement: Sequence[int]) -> list[list[int]]:
        """For each place, what its rows have beyond their targets."""
        placed = [[tuple(-target for target in self.targets[span])] for span in self.rows.spans]
        for entries, place in zip(self.rows.entries, placement, strict=True):
            placed[place].append(entries[place])
        return [list(map(sum, zip(*columns, strict=True))) for columns in placed]

    def accept(self, placement: Sequence[int]) -> Assignment | None:
        """The placement as an assignment, if it meets the instance's own demands to 1 - epsilon."""
        if any(surplus < 0 for of_place in self.surpluses(placement) for surplus in of_place):
            return None
        solution = Assignment(tuple(None if place == self.rows.nobody else place for place in placement))
        return solution if self._problem.coverage(solution) >= 1 - self._epsilon else None
