"""Cases of linear programs, their simplifications, and their traits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.fuzzing.generators.amounts import WHOLE_NUMBERS
from exactstoch.fuzzing.generators.base import (
    Case,
    Change,
    Trait,
    Written,
    kept,
    replaced,
    sublists,
    text,
)
from exactstoch.fuzzing.shape import Feature, Shape


@dataclass(frozen=True)
class Range:
    lower: Rational | None = None
    upper: Rational | None = None

    def mapped(self, change: Change) -> "Range":
        """An equality stays one."""
        lower = None if self.lower is None else change(self.lower)
        if self.upper == self.lower:
            return Range(lower, lower)
        return Range(lower, None if self.upper is None else change(self.upper))

    def to_json(self) -> dict[str, Json]:
        return {"lower": text(self.lower), "upper": text(self.upper)}


NON_NEGATIVE = Range(ZERO)


@dataclass(frozen=True)
class Constraint:
    """`entries` pairs the position of a column with its coefficient."""

    entries: tuple[tuple[int, Rational], ...]
    range: Range
    name: str | None = None

    @property
    def coefficients(self) -> tuple[Rational, ...]:
        return tuple(a for _, a in self.entries)

    def mapped(self, change: Change) -> "Constraint":
        return Constraint(
            tuple((j, change(a)) for j, a in self.entries), self.range.mapped(change), self.name
        )


@dataclass(frozen=True)
class LpCase(Case):
    """`names` may be empty. With `lists_zeros`, a row's coefficients of 0 are written too."""

    sense: str
    objective: tuple[Rational, ...]
    bounds: tuple[Range, ...]
    rows: tuple[Constraint, ...]
    names: tuple[str, ...] = ()
    offset: Rational = ZERO
    lists_zeros: bool = False

    @property
    def size(self) -> int:
        return max(len(self.objective), len(self.rows))

    def body(self) -> dict[str, Json]:
        names = self.names or [f"x{j + 1}" for j in range(len(self.objective))]
        columns: list[Json] = [
            {"name": name, "objective": str(gain), **bound.to_json()}
            for name, gain, bound in zip(names, self.objective, self.bounds, strict=True)
        ]
        rows: list[Json] = []
        for i, row in enumerate(self.rows, 1):
            coefficients = {names[j]: text(a) for j, a in row.entries if a or self.lists_zeros}
            name = f"r{i}" if row.name is None else row.name
            rows.append({"name": name, "coefficients": coefficients, **row.range.to_json()})
        body: dict[str, Json] = {"sense": self.sense, "columns": columns, "rows": rows}
        return {**body, "offset": str(self.offset)} if self.offset else body

    def mapped(self, change: Change) -> "LpCase":
        return replace(
            self,
            objective=tuple(map(change, self.objective)),
            bounds=tuple(bound.mapped(change) for bound in self.bounds),
            rows=tuple(row.mapped(change) for row in self.rows),
            offset=self.offset and change(self.offset),
        )

    def smaller(self) -> Iterator["LpCase"]:
        for positions in sublists(len(self.rows)):
            yield replace(self, rows=kept(self.rows, positions))
        for positions in sublists(len(self.objective)):
            yield self._with_columns(positions)
        for j, bound in enumerate(self.bounds):
            if bound != NON_NEGATIVE:
                yield replace(self, bounds=replaced(self.bounds, j, NON_NEGATIVE))

    def features(self) -> set[Feature]:
        return super().features() | (set() if self.rows and self.objective else {"empty"})

    def _with_columns(self, positions: Sequence[int]) -> "LpCase":
        moved = {old: new for new, old in enumerate(positions)}
        return replace(
            self,
            objective=kept(self.objective, positions),
            bounds=kept(self.bounds, positions),
            rows=tuple(
                replace(row, entries=tuple((moved[j], a) for j, a in row.entries if j in moved))
                for row in self.rows
            ),
            names=self.names and kept(self.names, positions),
        )


def read_lp_case(instance: Written) -> LpCase:
    columns = instance["columns"]
    positions = {column["name"]: j for j, column in enumerate(columns)}
    rows = tuple(
        Constraint(
            tuple((positions[name], Rational(a)) for name, a in row["coefficients"].items()),
            _read_range(row),
            row["name"],
        )
        for row in instance["rows"]
    )
    objective, bounds = tuple(Rational(c["objective"]) for c in columns), tuple(map(_read_range, columns))
    offset = Rational(instance.get("offset", 0))
    return LpCase(instance["problem"], instance["sense"], objective, bounds, rows, tuple(positions), offset)


def _read_range(part: Written) -> Range:
    return Range(*(None if part.get(end) is None else Rational(part[end]) for end in ("lower", "upper")))


def _in_standard_form(case: LpCase, shape: Shape) -> LpCase:
    """Maximise c x subject to A x <= b and x >= 0."""
    rows = []
    for row in case.rows:
        if row.range.upper is None:
            negated = tuple((j, -a) for j, a in row.entries)
            rows.append(Constraint(negated, Range(upper=-(row.range.lower or ZERO)), row.name))
        else:
            rows.append(replace(row, range=Range(upper=row.range.upper)))
    objective = tuple(gain if case.sense == "max" else -gain for gain in case.objective)
    bounds = (NON_NEGATIVE,) * len(objective)
    return replace(case, sense="max", objective=objective, bounds=bounds, rows=tuple(rows), offset=ZERO)


TRAITS = (WHOLE_NUMBERS, Trait("standard-form", _in_standard_form))
