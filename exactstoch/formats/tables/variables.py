"""What a layout makes of a table."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError
from exactstoch.formats.memo import Memo
from exactstoch.formats.tables.cells import Cell
from exactstoch.formats.tables.headers import Table
from exactstoch.formats.tables.numbers import cell_number
from exactstoch.formats.tables.options import DecimalMark


@dataclass(frozen=True)
class Reading:
    """The variables as JSON data would give them, and a sentence on how they were read."""

    variables: list[dict[str, object]]
    description: str
    has_probabilities: bool = False


@dataclass(slots=True)
class Atoms:
    """A variable's values, each with its probability or with how often it was seen."""

    values: list[Rational] = field(default_factory=list)
    weights: list[Rational | int] = field(default_factory=list)

    def total(self) -> Rational:
        return Rational(sum(self.weights))

    def record(self, name: str, total: Rational) -> dict[str, object]:
        shares = Memo[Rational | int, Rational](lambda weight: weight / total)
        return {"name": name, "values": self.values, "probabilities": [shares[w] for w in self.weights]}


def numbers_in(
    table: Table, column: int, role: str, cells: Collection[Cell], mark: DecimalMark
) -> Mapping[Cell, Rational]:
    """The numbers in a column's distinct cells. An error names the first row that has the cell."""
    numbers = {}
    for cell in cells:
        try:
            numbers[cell] = cell_number(cell, mark)
        except InputError as error:
            raise InputError(f"{table.place_of(cell, [column])}, {role}: {error}") from None
    return numbers
