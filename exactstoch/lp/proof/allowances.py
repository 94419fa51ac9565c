"""How much error to forgive in a sum over an answer's rounded numbers. See docs/certificates/lp.md.

An error must pass two tests. The rounding of the answer's own numbers must be able to explain it. And,
since the answer chooses those numbers, it must stay below a ceiling that the program sets. Neither test
looks at the optimal point that our search happened to find, or at the order or the signs of anything.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from heapq import heappop, heappush
from typing import TypeAlias

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.tolerance import Tolerance
from exactstoch.lp.problem.model import Bounds, Model, Sparse, dot

# The checked optimum of a model that is bounded, or `None` if it is infeasible. Raises `LimitReached`.
Optimum: TypeAlias = Callable[[Model], Rational | None]


@dataclass(frozen=True)
class Allowances:
    """For sums over the vector `given`, which should lie within the bounds of `model`.

    No relative error covers a 0 that was computed as 1e-17, so such noise is measured against `unit`.
    The points of `optimal` are the right vectors, if they are known.
    """

    tolerance: Tolerance
    given: Sequence[Rational]
    unit: Rational
    model: Model
    optimum: Optimum
    optimal: Model | None = None

    def explained(self, form: Sparse) -> Rational:
        """The error in `form . given` if each entry other than 0 is off by the tolerance."""
        sizes = (abs(a) * max(abs(self.given[j]), self.unit) for j, a in form.items() if self.given[j])
        return self.tolerance.allowance(sum(sizes, ZERO))

    def plain_ceiling(self, form: Sparse, target: Rational) -> Rational:
        """The most to forgive in a sum that is held to `target`, unless large terms cancel in it."""
        return self.tolerance.allowance(abs(target) or self.unit * modest_entry(form))

    def is_under_ceiling(self, error: Rational, form: Sparse, target: Rational) -> bool:
        """Terms count as far as the program forces them to be large. The cheap evidence comes first."""
        if error <= self.plain_ceiling(form, target):
            return True
        if not self.tolerance.relative:
            return False
        traced = sum((abs(a * self.given[j]) * self._shares.get(j, ZERO) for j, a in form.items()), ZERO)
        return error <= self.tolerance.allowance(traced) or (
            self.optimal is not None
            and any(
                error <= self.tolerance.allowance(least_terms(form, face, self.optimum))
                for face in (self.optimal, self._face)
            )
        )

    def forgives(self, error: Rational, form: Sparse, target: Rational) -> bool:
        return error <= self.explained(form) and self.is_under_ceiling(error, form, target)

    def nearby(self) -> Model:
        """The points of the model that the given one could be a rounding of."""
        boxes = []
        for x, (lower, upper) in zip(self.given, self.model.column_bounds, strict=True):
            room = self.tolerance.allowance(max(abs(x), self.unit))
            low, high = x - room, x + room
            boxes.append(
                (low if lower is None else max(low, lower), high if upper is None else min(high, upper))
            )
        return replace(self.model, column_bounds=boxes)

    @cached_property
    def _sat_on(self) -> list[tuple[Sparse, Bounds, set[Rational]]]:
        """Each column and then each row, with those of its bounds that the vector meets but for rounding."""
        model, found = self.model, []
        forms = [*({j: ONE} for j in range(len(self.given))), *model.rows]
        for form, bounds in zip(forms, [*model.column_bounds, *model.row_bounds], strict=True):
            value, room = dot(form, self.given), self.explained(form)
            found.append(
                (form, bounds, {end for end in bounds if end is not None and abs(value - end) <= room})
            )
        return found

    @cached_property
    def _face(self) -> Model:
        """The points of the model that meet exactly the bounds that the given one sits on."""
        tight = [(min(ends), max(ends)) if ends else bounds for _, bounds, ends in self._sat_on]
        return replace(
            self.model, column_bounds=tight[: len(self.given)], row_bounds=tight[len(self.given) :]
        )

    @cached_property
    def _shares(self) -> dict[int, Rational]:
        """For each entry, the share of its size that can be traced back to a bound of the model.

        A column or a row that sits on a bound gives all its entries one share: the bound, or the traced
        part of one of its terms, over its greatest term. So a share never grows on the way, and a cycle
        of rows adds nothing. Dijkstra's method finds the greatest shares.
        """
        sums: list[dict[int, Rational]] = []
        sums_of: dict[int, list[int]] = {}
        waiting: list[tuple[Rational, int]] = []
        for form, _, ends in self._sat_on:
            if ends and (terms := {j: abs(a * self.given[j]) for j, a in form.items() if self.given[j]}):
                greatest = max(terms.values())
                heappush(waiting, (-min(ONE, max(map(abs, ends)) / greatest), len(sums)))
                for j in terms:
                    sums_of.setdefault(j, []).append(len(sums))
                sums.append({j: term / greatest for j, term in terms.items()})
        shares: dict[int, Rational] = {}
        reached = set()
        while waiting and waiting[0][0]:
            negated, i = heappop(waiting)
            if i not in reached:
                reached.add(i)
                for j in sums[i].keys() - shares.keys():
                    shares[j] = -negated
                    for other in set(sums_of[j]) - reached:
                        heappush(waiting, (negated * sums[other][j], other))
        return shares


def least_terms(form: Sparse, model: Model, optimum: Optimum) -> Rational:
    """The least sum of the sizes of a form's terms at a point of the model, or 0 if it has no point."""
    # Each term gets a new column that is at least as large in size.
    sizes = dict(enumerate(form, len(model.column_bounds)))
    rows = [{size: ONE, j: sign * form[j]} for size, j in sizes.items() for sign in (1, -1)]
    least = Model(
        column_bounds=[*model.column_bounds, *[(ZERO, None)] * len(sizes)],
        rows=[*model.rows, *rows],
        row_bounds=[*model.row_bounds, *[(ZERO, None)] * len(rows)],
        objective=dict.fromkeys(sizes, -ONE),
    )
    return -(optimum(least) or ZERO)


def unit_of(numbers: Iterable[Rational | None]) -> Rational:
    """1, or the largest of the numbers in size if that is less."""
    return min(ONE, max((abs(number) for number in numbers if number), default=ZERO))


def modest_entry(form: Sparse) -> Rational:
    """The number nearest to 1 from the least to the greatest size of an entry."""
    sizes = [abs(entry) for entry in form.values()] or [ZERO]
    return max(min(sizes), min(ONE, max(sizes)))
