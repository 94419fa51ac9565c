"""The linear program as users write it, with named columns and rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar

from msgspec.structs import force_setattr

from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.problem import Problem
from exactstoch.core.solutions import Solution, as_given, as_number
from exactstoch.errors import InfeasibleSolution, InputError, located, quoted
from exactstoch.interop.frozen import FrozenDict
from exactstoch.interop.reprs import short_repr
from exactstoch.lp.problem.model import Breach, Model, dot
from exactstoch.pickles import public

Sense: TypeAlias = Literal["min", "max"]


@public
@dataclass(frozen=True, init=False)
class Column:
    """A variable, non-negative unless told otherwise. `None` is no bound.

    Parameters
    ----------
    name : str
    objective : number
        Its coefficient in the objective.
    lower, upper : number or None

    Examples
    --------
    >>> solve(LinearProgram("min", [Column("free", objective=1, lower=None)], [])).status
    'unbounded'
    """

    name: str
    objective: Rational
    lower: Rational | None
    upper: Rational | None

    def __init__(
        self, name: str, objective: Number = 0, lower: Number | None = 0, upper: Number | None = None
    ) -> None:
        with located(f"column {quoted(name)}"):
            vars(self).update(
                name=_name(name), objective=exact(objective), lower=_bound(lower), upper=_bound(upper)
            )


@public
@dataclass(frozen=True, init=False)
class Row:
    """lower <= the sum of each coefficient times its column <= upper. `None` is no bound.

    Parameters
    ----------
    name : str
    coefficients : mapping
        From a column's name to a number. A column that is left out has 0.
    lower, upper : number or None
        Give the same number as both for an equation.

    Examples
    --------
    >>> solve(LinearProgram("min", [Column("x")], [Row("r", {"x": 1}, upper=-1)])).status
    'infeasible'
    """

    name: str
    coefficients: Mapping[str, Rational]
    lower: Rational | None
    upper: Rational | None

    def __init__(
        self,
        name: str,
        coefficients: Mapping[str, Number],
        lower: Number | None = None,
        upper: Number | None = None,
    ) -> None:
        with located(f"row {quoted(name)}"):
            if not isinstance(coefficients, Mapping):
                raise InputError(f"coefficients is {quoted(coefficients)}; map column names to numbers")
            entries = FrozenDict((column, exact(entry)) for column, entry in coefficients.items())
            vars(self).update(
                name=_name(name), coefficients=entries, lower=_bound(lower), upper=_bound(upper)
            )

    def __repr__(self) -> str:
        return short_repr(self)


class _OurDuals(FrozenDict[str, Rational]):
    """Duals that came with our own point. The constructor of a `Point` copies them into a plain mapping."""

    __slots__ = ()


@public
class Point(Solution, frozen=True):
    """The value of each column by name. A column that is left out is 0.

    `duals` gives, for each row by name, the rate at which the optimum changes as the row's bound rises.
    A row that is left out has 0. Two points are equal if their columns are, whatever their duals.
    `check` judges the duals of a point that you build, and not those that came with a point of ours.

    Parameters
    ----------
    columns : mapping from name to number
    duals : mapping from name to number, optional

    Examples
    --------
    >>> program = LinearProgram("max", [Column("x", objective=1, upper=2)], [])
    >>> check(program, Point({"x": 1})).verdict
    'suboptimal'
    """

    columns: dict[str, Rational]
    duals: dict[str, Rational] | None = None

    if TYPE_CHECKING:

        def __init__(
            self, columns: Mapping[str, Number | float], duals: Mapping[str, Number | float] | None = None
        ) -> None: ...

    def __post_init__(self) -> None:
        self._store_mapping("columns", as_given, as_number)
        self._store_mapping("duals", as_given, as_number)

    def _mark_as_ours(self) -> None:
        if self.duals is not None:
            force_setattr(self, "duals", _OurDuals(self.duals))

    def _as_claimed(self) -> "Point":
        return Point(self.columns) if isinstance(self.duals, _OurDuals) else self

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        duals = None if self.duals is None else dict(self.duals)
        return self._ours if isinstance(self.duals, _OurDuals) else type(self), (self.columns, duals)

    @classmethod
    def _ours(cls, columns: Mapping[str, Rational], duals: Mapping[str, Rational]) -> "Point":
        """Pickles name this method."""
        point = cls(columns, duals)
        point._mark_as_ours()
        return point

    def __eq__(self, other: object) -> bool:
        return self.columns == other.columns if isinstance(other, Point) else NotImplemented

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(frozenset(self.columns.items()))


@public
@dataclass(frozen=True, init=False)
class LinearProgram(Problem[Point | None, Rational | None]):
    """Minimise or maximise a linear objective plus the constant `offset`.

    A lower bound above its upper bound makes the program infeasible.

    Parameters
    ----------
    sense : "min" or "max"
    columns : iterable of Column
    rows : iterable of Row
    offset : number

    Raises
    ------
    InputError
        If two columns or two rows share a name, or a row names a column that is not there.

    Examples
    --------
    >>> program = LinearProgram("max", [Column("x", objective=2)], [Row("r", {"x": 4}, upper=5)])
    >>> result = solve(program)
    >>> print(result.value, result.solution.columns["x"], result.solution.duals["r"])
    5/2 5/4 1/2
    """

    problem_name = "lp"
    sense: Sense
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    offset: Rational = ZERO  # The pickles of 1.0 have none.

    def __init__(
        self, sense: Sense, columns: Iterable[Column], rows: Iterable[Row], offset: Number = 0
    ) -> None:
        if sense not in ("min", "max"):
            raise InputError(f'sense is {quoted(sense)}; give "min" or "max"')
        self._freeze(sense=sense, columns=_named(columns, Column, "columns"), rows=_named(rows, Row, "rows"))
        with located("offset"):
            self._freeze(offset=exact(offset))
        for i, row in enumerate(self.rows):
            for name in row.coefficients:
                if name not in self._positions:
                    raise InputError(
                        f"rows[{i}] ({quoted(row.name)}): there is no column {quoted(name)}; "
                        "add it or correct its spelling"
                    )

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to maximise."""
        return 1 if self.sense == "max" else -1

    @cached_property
    def model(self) -> Model:
        """The program by indices, maximising `sign` times the objective without its offset."""
        return Model(
            column_bounds=[(column.lower, column.upper) for column in self.columns],
            rows=[
                {self._positions[name]: a for name, a in row.coefficients.items() if a} for row in self.rows
            ],
            row_bounds=[(row.lower, row.upper) for row in self.rows],
            objective={j: self.sign * c.objective for j, c in enumerate(self.columns) if c.objective},
        )

    def value(self, solution: Point) -> Rational:
        """The exact objective. Raises `InfeasibleSolution`."""
        coordinates = self.coordinates(solution)
        if breach := next(self.breaches(coordinates), None):
            raise InfeasibleSolution(str(breach))
        return self.sign * self.gain(coordinates)

    def gain(self, coordinates: Sequence[Rational]) -> Rational:
        """`sign` times the objective, offset included, at any point. More is better."""
        return dot(self.model.objective, coordinates) + self.sign * self.offset

    def point(self, coordinates: Sequence[Rational], multipliers: Sequence[Rational] | None = None) -> Point:
        """The solution by names, with duals if the optimal multipliers of `model` are given."""
        columns = {column.name: x for column, x in zip(self.columns, coordinates, strict=True)}
        if multipliers is None:
            return Point(columns)
        return Point._ours(
            columns, {row.name: self.sign * y for row, y in zip(self.rows, multipliers, strict=True)}
        )

    def coordinates(self, solution: Point) -> list[Rational]:
        """The solution in the order of the columns. Raises `InfeasibleSolution` for an unknown name."""
        for name in solution.columns:
            if name not in self._positions:
                raise InfeasibleSolution(f"the solution names {quoted(name)}, which is not a column")
        return [exact(solution.columns.get(column.name, ZERO)) for column in self.columns]

    def multipliers(self, duals: Mapping[str, Rational]) -> list[Rational]:
        """The duals of `model`, row by row. Raises `InfeasibleSolution` for an unknown name."""
        if unknown := duals.keys() - {row.name for row in self.rows}:
            raise InfeasibleSolution(f"the duals name {quoted(min(unknown, key=str))}, which is not a row")
        return [self.sign * exact(duals.get(row.name, ZERO)) for row in self.rows]

    def breaches(self, coordinates: Sequence[Rational]) -> Iterator[Breach]:
        """Every bound that the point breaks, those of the columns first."""
        forms = chain(({j: ONE} for j in range(len(self.columns))), self.model.rows)
        parts: list[Column | Row] = [*self.columns, *self.rows]
        for part, form in zip(parts, forms, strict=True):
            value = dot(form, coordinates)
            for side, bound in ((-1, part.lower), (1, part.upper)):
                if bound is not None and side * value > side * bound:
                    noun = "column" if isinstance(part, Column) else "row"
                    yield Breach(f"{noun} {quoted(part.name)}", form, value, bound)

    def broken_constraint(self, coordinates: Sequence[Rational], tolerance: Rational = ZERO) -> str | None:
        """The first breach that changing each coordinate by the relative `tolerance` cannot mend."""
        if len(coordinates) != len(self.columns):
            raise InputError(
                f"give one coordinate for each column: {len(self.columns)}, not {len(coordinates)}"
            )
        for breach in self.breaches(coordinates):
            if breach.size > tolerance * sum((abs(a * coordinates[j]) for j, a in breach.form.items()), ZERO):
                return str(breach)
        return None

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {column.name: j for j, column in enumerate(self.columns)}


Named = TypeVar("Named", Column, Row)


def _named(items: Iterable[Named], shape: type[Named], key: str) -> tuple[Named, ...]:
    if not isinstance(items, Iterable):
        raise InputError(f"{key} is {quoted(items)}; give a list of {shape.__name__} objects")
    result, seen = tuple(items), set()
    for index, item in enumerate(result):
        if not isinstance(item, shape):
            raise InputError(f"{key}[{index}] is {quoted(item)}; give a {shape.__name__}")
        if item.name in seen:
            raise InputError(f"{key}[{index}]: the name {quoted(item.name)} is already used; rename it")
        seen.add(item.name)
    return result


def _name(name: str) -> str:
    if not isinstance(name, str):
        raise InputError("the name is not a string; put it first, in quotes")
    return name


def _bound(number: Number | None) -> Rational | None:
    return None if number is None else exact(number)
