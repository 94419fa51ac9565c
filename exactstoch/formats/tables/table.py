"""A table under its header, the columns that were read from it, and what a layout makes of them."""

from array import array
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, dropwhile, islice
from operator import itemgetter
from typing import TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.notices import Notices
from exactstoch.formats.tables.cells import Cell, Line, Sheet, content, folded, listed
from exactstoch.formats.tables.options import TableOptions
from exactstoch.formats.tables.scenarios import Scenarios
from exactstoch.formats.tables.words import SPELLINGS

Data: TypeAlias = dict[str, object]

_ROWS_AT_ONCE = 256


@dataclass(frozen=True)
class Table:
    """The first `labels` columns label the rows. They are read only if their title is asked for.

    `headings` are the upper rows of the header, which ends on `header_line`. With `row_names`, the header
    has no cell for the first column.
    """

    sheet: Sheet
    options: TableOptions
    notices: Notices
    titles: Sequence[str]
    headings: Sequence[Sequence[str]]
    header_line: int
    labels: int
    row_names: bool = False

    def lines(self) -> Iterator[Line]:
        """The rows from the top, each with at least a cell for each title."""
        width, delimiter = len(self.titles), self.sheet.delimiter
        for line in dropwhile(lambda line: line[0] <= self.header_line, self.sheet.lines()):
            number, cells = line
            if len(cells) == width:
                yield line
            elif len(cells) > width and delimiter and any(str(cell).strip() for cell in cells[width:]):
                raise InputError(
                    f"{self.sheet.place(number)}: more cells than the header's {width - self.row_names}; "
                    f"title every column, and put quotes around any cell that holds {quoted(delimiter)}"
                )
            elif len(cells) < width and (self.row_names or delimiter == " "):
                raise InputError(
                    f"{self.sheet.place(number)}: too few cells to tell which is which; write NA for a blank"
                )
            else:
                yield number, [*cells, *[""] * (width - len(cells))]

    def matching(self, *spellings: str) -> list[int]:
        """The columns with one of these titles, or else at a position such as #3. Case breaks a tie."""
        wanted = set(map(folded, spellings))
        found = [column for column, title in enumerate(self.titles) if folded(title) in wanted]
        found = [column for column in found if self.titles[column] in spellings[:1]] or found
        return found or [column for column in range(len(self.titles)) if f"#{column + 1}" in wanted]

    @cached_property
    def ignored(self) -> set[int]:
        """The columns that --ignore-column names, by their title or by a heading over them."""
        ignored: set[int] = set()
        for title in self.options.ignore_column:
            under = [c for row in self.headings for c, heading in enumerate(row) if heading == title]
            ignored.update(self.matching(title) or under or [self.required(title)])
        return ignored

    def column(self, *spellings: str) -> int | None:
        found = [column for column in self.matching(*spellings) if column not in self.ignored]
        if len(found) > 1:
            raise InputError(f"the header has {len(found)} columns called {quoted(spellings[0])}; rename one")
        return found[0] if found else None

    def required(self, *spellings: str) -> int:
        """The column with the first of these titles that the table has."""
        title = next(filter(self.matching, spellings), spellings[0])
        if not self.matching(title):
            raise InputError(f"no column is called {quoted(title)}; found {self.listing(self.besides([]))}")
        if (column := self.column(title)) is None:
            raise InputError(f"the column {quoted(title)} is needed; do not give it to --ignore-column")
        return column

    def cost_column(self) -> int:
        chosen = self.options.cost_column
        column = self.required(chosen) if chosen else self.column("cost", "costs")
        if column is not None and chosen != "":
            return column
        near = [title for title in self.titles if folded(title).startswith("cost")]
        fix = f"give --cost-column {quoted(near[0])}" if near else "add one, or choose it with --cost-column"
        raise InputError(f"this problem needs a column 'cost'; {fix}")

    def besides(self, used: Collection[int]) -> list[int]:
        return [column for column in range(len(self.titles)) if column not in used]

    def unused(self, used: Collection[int]) -> list[int]:
        """The columns that are yet to be accounted for. Costs are, even where the problem has none."""
        costs = self.matching("cost", "costs", self.options.cost_column or "cost")
        return self.besides({*used, *self.ignored, *costs})

    def called(self, column: int) -> str:
        """A column as messages and options name it."""
        return quoted(self.titles[column] or f"#{column + 1}")

    def listing(self, columns: Iterable[int]) -> str:
        return listed([self.titles[column] or f"#{column + 1}" for column in columns])

    def doubt(self, columns: Sequence[int], seen: str, done: str, fix: str, refuse: bool = False) -> None:
        """A doubt about columns, which `fix` settles one way and --ignore-column the other."""
        fix += f", or else --ignore-column {self.called(columns[0])}"
        self.notices.doubt(f"{self.listing(columns)} {seen}", done, fix, refuse=refuse)

    def sources(self, roles: Mapping[str, int]) -> str:
        return ", ".join(f"{role} from {self.called(column)}" for role, column in roles.items())

    def rest(self, used: Collection[int]) -> str:
        """The end of a description: the columns that were not read, and the sheet that was."""
        sheet = "" if self.sheet.title is None else f"; from sheet {quoted(self.sheet.title)}"
        return (f"; ignored {self.listing(unused)}" if (unused := self.besides(used)) else "") + sheet


class Rows:
    """Some columns of a table, each a list. Equal cells are one object, so a cell costs only a pointer.

    A cell is kept as its `content`, unless its column has one of the `readers`. Of the other columns, only
    the `ends` are kept, which are the first and last rows, and which of them have a word such as "Total".
    """

    def __init__(
        self,
        table: Table,
        columns: Iterable[int],
        readers: Mapping[int, Callable[[Cell], Cell]] | None = None,
        most: int | None = None,
    ) -> None:
        self.table, self._lines, self.worded = table, array("i"), set[int]()
        read = dict.fromkeys(columns, Memo(content).__getitem__) | dict(readers or {})
        self._columns: dict[int, list[Cell]] = {column: [] for column in read}
        head, tail = list[Sequence[Cell]](), deque[Sequence[Cell]](maxlen=_ROWS_AT_ONCE)
        lines = islice(table.lines(), most)
        # The inner loops are all the interpreter's own.
        while batch := list(islice(lines, _ROWS_AT_ONCE)):
            self._lines.extend(map(itemgetter(0), batch))
            rows = list(map(itemgetter(1), batch))
            (tail if head else head).extend(rows)
            for column, cells in enumerate(islice(zip(*rows, strict=False), len(table.titles))):
                if column in read:
                    self._columns[column].extend(map(read[column], cells))
                if not SPELLINGS.isdisjoint(cells):
                    self.worded.add(column)
        self.ends = [*head, *tail]

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, column: int) -> list[Cell]:
        return self._columns[column]

    def keep(self, wanted: Iterable[bool]) -> int:
        """Keep only the wanted rows, and return how many went. Each list is changed in place."""
        mask, before = bytes(wanted), len(self)
        if not all(mask):
            self._lines = array("i", compress(self._lines, mask))
            for cells in self._columns.values():
                cells[:] = compress(cells, mask)
        return before - len(self)

    def after_first_gap(self) -> int:
        return bisect_right(range(len(self)), 0, key=lambda row: self._lines[row] - self._lines[0] - row)

    def place(self, row: int) -> str:
        return self.table.sheet.place(self._lines[row])

    def place_of(self, cell: Cell, columns: Iterable[int]) -> str:
        return self.place(min(self[column].index(cell) for column in columns if cell in self[column]))


@dataclass(frozen=True)
class Reading:
    """The variables as JSON data would give them, and a sentence on how they were read.

    `scenarios` holds the same values, if the rows are or may be paired.
    """

    variables: list[Data]
    description: str
    has_probabilities: bool = False
    scenarios: Scenarios | None = None


def variable(name: str, values: list[Rational], weights: Iterable[Rational | int], total: Rational) -> Data:
    shares = Memo[Rational | int, Rational](lambda weight: weight / total)
    return {"name": name, "values": values, "probabilities": [shares[weight] for weight in weights]}
