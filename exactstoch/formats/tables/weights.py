"""Which column, if any, says how likely each row is. Titles come in every language, so content decides.

A column that no option names is judged like this:

- If it sums to 1 for each variable, it is the probability, with a notice. If it holds only 0 and 1, it is
  ignored, with a notice.
- If it sums to nearly 1, to 1 for most variables, or to 100, the table is refused. So it is if the column
  has a title such as `prob` but does not sum to 1.
- If it holds whole numbers under a title such as `count`, `Freq` or `Anzahl`, it is the count.
- If it holds whole numbers beside values that never repeat, a notice names --count-column. The table is
  refused if the title is like `n`, or if every variable has the same sum. Years and row numbers are never
  refused.
- If it has a title such as `value2`, it is ignored, with a notice.

--probability-column '' makes rows equally likely whatever the table holds, and --count-column '' ignores
counts alone. Probabilities that miss 1 by at most `ROUNDING` are rescaled, with a notice.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.tables import titles
from exactstoch.formats.tables.cells import Cell, Formula, content, folded
from exactstoch.formats.tables.headers import Table
from exactstoch.formats.tables.numbers import likely_number, never_calculated
from exactstoch.formats.tables.options import TableOptions
from exactstoch.formats.text import Notify

Role: TypeAlias = Literal["probability", "count"]

# Doubles hold about 16 digits and spreadsheets write 15, which leaves room for a thousand roundings.
ROUNDING = Rational(1, 10**12)
# Probabilities that were rounded for print miss 1 by no more than this.
_ROUGH = Rational(1, 40)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_UNWEIGHTED = "--probability-column '' if rows are equally likely"


@dataclass
class _Candidate:
    """What an unused column holds, as far as it has been read."""

    column: int
    sums: defaultdict[str, Rational] = field(default_factory=lambda: defaultdict(Rational))
    sums_without_value: defaultdict[str, Rational] = field(default_factory=lambda: defaultdict(Rational))
    cells: Counter[Rational] = field(default_factory=Counter)
    # The variables with a cell that is blank or no number.
    gaps: set[str] = field(default_factory=set)
    # Up to two distinct values of a cell minus its row's position. Row numbers give only one.
    offsets: set[Rational] = field(default_factory=set)
    faults: int = 0
    whole: bool = True
    # No variable's sum is above 100, with room for rounding, so these may be probabilities or percentages.
    small: bool = True

    def add(self, name: str, number: Rational) -> None:
        self.sums[name] += number
        self.cells[number] += 1
        self.whole = self.whole and number.denominator == 1
        self.small = self.small and self.sums[name] <= 103

    def summing_to(self, total: int, error: Rational) -> set[str]:
        return {
            name
            for name, part in self.sums.items()
            if min(abs(part - total), abs(part + self.sums_without_value[name] - total)) <= error * total
        }

    @property
    def is_flag(self) -> bool:
        return set(self.cells) <= {0, 1}


def weight_column(
    table: Table, used: Mapping[str, int], options: TableOptions, name_of: Callable[[Cell], str], warn: Notify
) -> dict[Role, int]:
    """The column of probabilities or of counts, by its role. Empty if rows are equally likely."""
    if options.probability_column and options.count_column:
        raise InputError("a row has a probability or a count; give only one of their columns")
    if options.count_column:
        return {"count": table.required_column(options.count_column)}
    if options.probability_column is not None:
        return (
            {"probability": table.required_column(options.probability_column)}
            if options.probability_column
            else {}
        )
    if (column := table.column("probability", "probabilities")) is not None:
        return {"probability": column}
    unused = [
        column
        for column, title in enumerate(table.header)
        if column not in used.values()
        and folded(title) not in ("cost", "costs", folded(options.cost_column or "cost"))
    ]
    survey = _Survey(table, used, unused, name_of, warn)
    if (column := survey.probabilities()) is not None:
        warn(
            f"took {table.called(column)} as the probability, since it sums to 1 for each variable; "
            f"give {_UNWEIGHTED}"
        )
        return {"probability": column}
    if near := [
        quoted(table.header[column])
        for column in unused
        if titles.resembles_probability(table.header[column])
    ]:
        raise InputError(
            f"the column {near[0]} may hold the probability; give --probability-column {near[0]}, "
            "or --probability-column '' to ignore it"
        )
    column = None if options.count_column == "" else survey.counts()
    return {} if column is None else {"count": column}


class _Survey:
    """One pass over the unused columns. It ends as soon as none of them can be probabilities or counts."""

    def __init__(
        self,
        table: Table,
        used: Mapping[str, int],
        unused: list[int],
        name_of: Callable[[Cell], str],
        warn: Notify,
    ) -> None:
        self._table, self._warn = table, warn
        self._rows = Counter[str]()
        self._titled = [column for column in unused if folded(table.header[column]) in titles.COUNTS]
        # A table of counts lists each value of a variable once.
        self._repeats = False
        self._candidates = [_Candidate(column) for column in unused]
        contents, numbers, worded = Memo(content), Memo(likely_number), Memo(titles.has_total_word)
        above = ""
        pairs: set[tuple[str, Cell]] = set()
        for count, (line, cells) in enumerate(table.rows() if unused else ()):
            name, value = name_of(cells[used["name"]]), contents[cells[used["value"]]]
            if not name or (worded[name] and titles.is_total_name(name, above)):
                continue
            above = name
            if value != "":
                self._rows[name] += 1
                if not self._repeats:
                    self._repeats = (name, value) in pairs
                    pairs.add((name, value))
            for candidate in self._candidates:
                cell = contents[cells[candidate.column]]
                number = ZERO if cell == "" else numbers[cell]
                if value == "":
                    candidate.sums_without_value[name] += number or ZERO
                elif isinstance(cell, Formula):
                    self._uncalculated(candidate, cell, line)
                elif number is None or number < 0:
                    candidate.faults += 1
                    candidate.gaps.add(name)
                else:
                    if cell == "":
                        candidate.gaps.add(name)
                    if len(candidate.offsets) < 2:
                        candidate.offsets.add(number - count)
                    grouped = candidate.column in self._titled and _THOUSANDS.fullmatch(str(cell))
                    candidate.add(name, number * 1000 if grouped and number != 1 else number)
            if count % 256 == 0 and not self._narrow(count):
                break
        self._narrow(self._rows.total())
        if not self._rows:
            self._candidates = []

    def _narrow(self, rows: int) -> bool:
        """Drop the columns that are ruled out. A few cells that are no numbers may be slips of the pen."""
        self._candidates = [
            candidate
            for candidate in self._candidates
            if candidate.faults <= 1 + rows // 10
            and (
                candidate.small
                or (candidate.whole and (not self._repeats or candidate.column in self._titled))
            )
        ]
        return bool(self._candidates)

    def _uncalculated(self, candidate: _Candidate, formula: Formula, line: int) -> None:
        called = self._table.called(candidate.column)
        if titles.may_title_weights(self._table.header[candidate.column]):
            with located(f"{self._table.sheet.place(line)}, {called}"):
                raise never_calculated(formula)
        self._warn(
            f"{called} has formulas that were never calculated, so it was not searched for probabilities"
        )
        self._candidates = [other for other in self._candidates if other is not candidate]

    def probabilities(self) -> int | None:
        """The column that sums to 1 for each variable. One that nearly does is refused."""
        several = {name for name, rows in self._rows.items() if rows > 1}
        exact, rough = [], []
        for candidate in self._candidates:
            title = self._table.header[candidate.column]
            titled = titles.may_title_weights(title)
            ones = candidate.summing_to(1, ROUNDING)
            # A variable of one row says nothing, unless it lost others for want of a value.
            varied = several | {name for name, lost in candidate.sums_without_value.items() if lost}
            if candidate.is_flag and not titled:
                if varied and len(ones) == len(self._rows) and title:
                    self._warn(
                        f"ignored {quoted(title)}, which marks one row of each variable with 1; "
                        f"if it is the probability, give --probability-column {quoted(title)}"
                    )
            elif (
                len(ones) == len(self._rows)
                and not candidate.faults
                and (varied or titles.resembles_probability(title))
            ):
                exact.append(candidate.column)
            elif varied and (total := self._rough_sum(candidate, varied, titled)):
                rough.append((candidate.column, total))
            elif titled and not candidate.whole and candidate.column not in self._titled:
                self._warn(
                    f"ignored {quoted(title)}; if it weights the rows, "
                    f"give --probability-column {quoted(title)} --normalize"
                )
        if len(exact) > 1:
            raise InputError(
                f"{' and '.join(map(self._table.called, exact))} each sum to 1 for every variable; "
                f"choose one with --probability-column, or give {_UNWEIGHTED}"
            )
        if rough and not exact:
            column, total = rough[0]
            raise InputError(
                f"{self._table.called(column)} sums to {total}, so it may be the probability; give "
                f"--probability-column {quoted(self._table.header[column])} --normalize, or {_UNWEIGHTED}"
            )
        return exact[0] if exact else None

    def _rough_sum(self, candidate: _Candidate, varied: set[str], titled: bool) -> str | None:
        """What the column sums to, if that suggests rounded or mistyped probabilities, or percentages."""
        if candidate.whole and candidate.column in self._titled:
            return None
        ones, near = candidate.summing_to(1, ROUNDING), candidate.summing_to(1, _ROUGH)
        if ones or titled:
            near |= {name for name in candidate.gaps if 0 < candidate.sums.get(name, ZERO) < 1}
        like_shares = titled or (ones & varied and not candidate.whole and max(candidate.sums.values()) <= 2)
        if len(near) == len(self._rows) or (like_shares and 2 * len(ones) >= len(self._rows)):
            return "1, or nearly, for most variables"
        hundreds = candidate.summing_to(100, ZERO if candidate.whole else _ROUGH)
        return "100 for each variable" if len(hundreds) == len(self._rows) else None

    def counts(self) -> int | None:
        """The column of whole numbers whose title means "count". Others like it are pointed out."""
        whole = [candidate for candidate in self._candidates if candidate.whole and any(candidate.cells)]
        titled = [candidate.column for candidate in whole if candidate.column in self._titled]
        if len(titled) > 1:
            raise InputError(
                f"{' and '.join(map(self._table.called, titled))} may each be the count; "
                "choose one with --count-column, or give --count-column '' to ignore them"
            )
        if titled:
            return titled[0]
        for column in self._titled:
            self._warn(
                f"ignored {self._table.called(column)}, as it does not hold whole counts; if it weights the "
                f"rows, give --probability-column {self._table.called(column)} --normalize"
            )
        for candidate in whole:
            title = self._table.header[candidate.column]
            if title and self._looks_like_counts(candidate):
                doubt = f"{quoted(title)} may count each value; give --count-column {quoted(title)}"
                totals = set(candidate.sums.values())
                # Labels such as blocks 1 to 4 have equal sums too, but every variable has the same ones.
                same_labels = all(times % len(self._rows) == 0 for times in candidate.cells.values())
                telling = folded(title) in titles.MAYBE_COUNTS or (len(totals) == 1 and not same_labels)
                if telling and not self._numbers_the_rows(candidate):
                    raise InputError(f"{doubt}, or --count-column '' to ignore it")
                self._warn(f"{doubt} if so")
        return None

    def _looks_like_counts(self, candidate: _Candidate) -> bool:
        """Whole numbers beside distinct values. Years are not counts, nor row numbers unless so titled."""
        if self._repeats or candidate.gaps or len(self._rows) == self._rows.total():
            return False
        cells = candidate.cells
        years = min(cells) >= 1900 and max(cells) <= 2100
        in_doubt = titles.may_title_weights(self._table.header[candidate.column])
        return len(cells) > 1 and not years and (in_doubt or not self._numbers_the_rows(candidate))

    def _numbers_the_rows(self, candidate: _Candidate) -> bool:
        """Whether the cells are consecutive through the table, or from 0 or 1 within each variable."""
        cells = candidate.cells
        if len(candidate.offsets) == 1 or max(cells) - min(cells) + 1 == len(cells) == cells.total():
            return True
        return any(
            all(candidate.sums[name] == sum(range(first, first + rows)) for name, rows in self._rows.items())
            and cells == Counter(Rational(first + i) for rows in self._rows.values() for i in range(rows))
            for first in (0, 1)
        )
