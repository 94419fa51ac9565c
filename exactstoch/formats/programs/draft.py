"""A linear program while its file is being read, and the rules that both formats share."""

from collections.abc import Container
from dataclasses import dataclass, field
from itertools import chain, count

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, quoted
from exactstoch.formats.programs.numbers import INFINITY, NO_BOUND
from exactstoch.lp.problem import Column, LinearProgram, Row, Sense

# A bound above this came from the word "inf", perhaps with a range or a constant added, and needs no notice.
_LARGEST_WRITTEN = INFINITY / 2


@dataclass
class Draft:
    """`lower` and `upper` hold the column bounds that were given. No bound is a signed `INFINITY`."""

    sense: Sense = "min"
    offset: Rational = ZERO
    objective: dict[str, Rational] = field(default_factory=dict)
    columns: dict[str, None] = field(default_factory=dict)
    lower: dict[str, Rational] = field(default_factory=dict)
    upper: dict[str, Rational] = field(default_factory=dict)
    rows: dict[str, dict[str, Rational]] = field(default_factory=dict)
    row_bounds: dict[str, tuple[Rational, Rational]] = field(default_factory=dict)
    # What was seen of the sense, and what was done, where the file does not plainly state it.
    doubt_of_sense: tuple[str, str] | None = None
    _notes: dict[str, tuple[str, int]] = field(default_factory=dict)

    def note(self, message: str, example: str = "") -> None:
        """Keep a notice. Of many with one message, the first example is told, and how many follow."""
        first, times = self._notes.get(message, (example, 0))
        self._notes[message] = first, times + 1

    def notices(self) -> list[str]:
        return [
            message + (f" ({first}{f' and {times - 1:,} more' if times > 1 else ''})" if first else "")
            for message, (first, times) in self._notes.items()
        ]

    def program(self) -> LinearProgram:
        columns = []
        for name in self.columns:
            lower, upper = self.lower.get(name, ZERO), self.upper.get(name, INFINITY)
            if upper < 0 and name not in self.lower:
                self.note(
                    "a negative upper bound leaves the lower bound at 0, as in HiGHS, so no point is "
                    "feasible; some solvers drop that lower bound, so state it",
                    f"column {quoted(name)}",
                )
            columns.append(
                Column(name, self.objective.get(name, ZERO), *self._bounds("column", name, lower, upper))
            )
        rows = [
            Row(
                name,
                {column: a for column, a in entries.items() if a},
                *self._bounds("row", name, *self.row_bounds[name]),
            )
            for name, entries in self.rows.items()
        ]
        return LinearProgram(self.sense, columns, rows, self.offset)

    def _bounds(
        self, what: str, name: str, lower: Rational, upper: Rational
    ) -> tuple[Rational | None, Rational | None]:
        if lower >= NO_BOUND or upper <= -NO_BOUND:
            raise InputError(
                f"{what} {quoted(name)} would have to be infinite, since a bound of size 1e20 or more "
                "is infinity; correct or rescale it"
            )
        if NO_BOUND <= -lower < _LARGEST_WRITTEN or NO_BOUND <= upper < _LARGEST_WRITTEN:
            self.note("a bound of size 1e20 or more is no bound, as in HiGHS", f"{what} {quoted(name)}")
        return None if lower <= -NO_BOUND else lower, None if upper >= NO_BOUND else upper


def unused_name(stem: str, *taken: Container[str]) -> str:
    names = chain([stem], (f"{stem}{number}" for number in count(2)))
    return next(name for name in names if not any(name in names_in_use for names_in_use in taken))


def not_linear(part: str) -> InputError:
    return InputError(f"{part}, and only linear programs with continuous columns are read; remove that part")
