"""Linear programs that are degenerate, barely feasible, barely bounded or badly scaled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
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
    text,
)
from exactstoch.fuzzing.shape import Feature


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
    coefficients: tuple[Rational, ...]
    range: Range

    def mapped(self, change: Change) -> "Constraint":
        return Constraint(tuple(map(change, self.coefficients)), self.range.mapped(change))


@dataclass(frozen=True)
class LpCase(Case):
    sense: str
    objective: tuple[Rational, ...]
    bounds: tuple[Range, ...]
    rows: tuple[Constraint, ...]

    @property
    def size(self) -> int:
        return max(len(self.objective), len(self.rows))

    def body(self) -> dict[str, Json]:
        columns: list[Json] = [
            {"name": f"x{j}", "objective": str(gain), **bound.to_json()}
            for j, (gain, bound) in enumerate(zip(self.objective, self.bounds, strict=True), 1)
        ]
        rows: list[Json] = []
        for i, row in enumerate(self.rows, 1):
            coefficients = {f"x{j}": text(a) for j, a in enumerate(row.coefficients, 1) if a}
            rows.append({"name": f"r{i}", "coefficients": coefficients, **row.range.to_json()})
        return {"sense": self.sense, "columns": columns, "rows": rows}

    def mapped(self, change: Change) -> "LpCase":
        return replace(
            self,
            objective=tuple(map(change, self.objective)),
            bounds=tuple(bound.mapped(change) for bound in self.bounds),
            rows=tuple(row.mapped(change) for row in self.rows),
        )

    def smaller(self) -> Iterator["LpCase"]:
        for positions in sublists(len(self.rows)):
            yield replace(self, rows=kept(self.rows, positions))
        for positions in sublists(len(self.objective)):
            rows = tuple(Constraint(kept(row.coefficients, positions), row.range) for row in self.rows)
            yield replace(
                self,
                objective=kept(self.objective, positions),
                bounds=kept(self.bounds, positions),
                rows=rows,
            )
        for j in range(len(self.bounds)):
            yield replace(self, bounds=replaced(self.bounds, j, NON_NEGATIVE))

    def features(self) -> set[Feature]:
        return super().features() | (set() if self.rows and self.objective else {"empty"})


def _vector(dice: Dice, length: int, *, signed: bool = True) -> tuple[Rational, ...]:
    signs = (1, 1, -1) if signed else (1,)
    return tuple(dice.number(0, 5) * dice.pick(signs) for _ in range(length))


def _dot(left: Sequence[Rational], right: Sequence[Rational]) -> Rational:
    return sum((a * b for a, b in zip(left, right, strict=True)), ZERO)


def _standard(dice: Dice, request: Request, sense: str, rows: Sequence[Constraint]) -> LpCase:
    objective = tuple(dice.number(1, 6) for _ in range(request.size))
    return LpCase(request.problem, sense, objective, (NON_NEGATIVE,) * request.size, tuple(rows))


def _matrix(dice: Dice, request: Request, *, signed: bool) -> list[tuple[Rational, ...]]:
    height = 1 + max(dice.below(request.size), dice.below(request.size))
    return [_vector(dice, request.size, signed=signed) for _ in range(height)]


def _packing(dice: Dice, request: Request) -> LpCase:
    rows = [Constraint(a, Range(upper=dice.number(1, 12))) for a in _matrix(dice, request, signed=False)]
    return _standard(dice, request, "max", rows)


def _covering(dice: Dice, request: Request) -> LpCase:
    rows = [Constraint(a, Range(dice.number(1, 12))) for a in _matrix(dice, request, signed=False)]
    return _standard(dice, request, "min", rows)


def _degenerate(dice: Dice, request: Request) -> LpCase:
    """Every row passes through one point, and the objective may be parallel to a row."""
    point = [dice.number(0, 1) for _ in range(request.size)]
    rows = [Constraint(a, Range(upper=_dot(a, point))) for a in _matrix(dice, request, signed=True)]
    case = _standard(dice, request, "max", rows)
    return replace(case, objective=rows[0].coefficients) if dice.one_in(3) else case


def _around(dice: Dice, centre: Rational) -> Range:
    lower, upper = centre - dice.below(4), centre + dice.below(4)
    closed = Range(lower, upper)
    return dice.pick((closed, closed, Range(lower), Range(upper=upper), Range(centre, centre)))


def _general(dice: Dice, request: Request) -> LpCase:
    point = _vector(dice, request.size)
    bounds = tuple(Range() if dice.one_in(4) else _around(dice, x) for x in point)
    rows = tuple(Constraint(a, _around(dice, _dot(a, point))) for a in _matrix(dice, request, signed=True))
    return LpCase(request.problem, dice.pick(("max", "min")), _vector(dice, request.size), bounds, rows)


def _sliver(dice: Dice, request: Request) -> LpCase:
    """A row opposed by its double, which leaves a thin slab, a plane, or nothing."""
    case = _packing(dice, request)
    first = case.rows[0]
    gap = dice.pick((ZERO, ONE, -ONE)) / dice.pick((1, 2**10, 2**40 if request.shape.extreme else 2))
    opposed = Constraint(
        tuple(2 * a for a in first.coefficients), Range(2 * (first.range.upper or ZERO) + gap)
    )
    return replace(case, rows=(*case.rows[: request.size - 1], opposed))


def _cycling(dice: Dice, request: Request) -> LpCase:
    """The textbook program on which the largest-coefficient rule goes round in circles."""
    if request.size < 4:
        return _degenerate(dice, request)
    halves = (((1, -11, -5, 18), 0), ((1, -3, -1, 2), 0), ((2, 0, 0, 0), dice.between(1, 4)))
    rows = (Constraint(tuple(Rational(a, 2) for a in row), Range(upper=Rational(b))) for row, b in halves)
    objective = tuple(map(Rational, (10, -57, -9, -24)))
    return LpCase(request.problem, "max", objective, (NON_NEGATIVE,) * 4, tuple(rows))


def _badly_scaled(dice: Dice, request: Request) -> LpCase:
    case = dice.pick((_packing, _covering, _general))(dice, request)

    def scaling() -> Change:
        factor = Rational(2) ** dice.pick((0, -40, 40))
        return lambda amount: amount * factor

    rows = tuple(row.mapped(scaling()) for row in case.rows)
    return replace(case, objective=tuple(map(scaling(), case.objective)), rows=rows)


def _nothing(dice: Dice, request: Request) -> LpCase:
    case = _general(dice, request)
    if dice.one_in(2):
        return replace(case, objective=(), bounds=(), rows=(Constraint((), case.rows[0].range),))
    return replace(case, rows=())


FAMILIES = (
    Family("packing", _packing, 2),
    Family("covering", _covering, 2),
    Family("a degenerate vertex", _degenerate, 3),
    Family("free columns, ranges and equalities", _general, 4),
    Family("barely feasible or barely not", _sliver, 2),
    Family("degenerate pivots", _cycling),
    Family("badly scaled rows", _badly_scaled, needs=("extreme",)),
    Family("no rows or no columns", _nothing, needs=("empty",)),
)
GENERATOR = Generator(FAMILIES, NUMBER_TWISTS)
