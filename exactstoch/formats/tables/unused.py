"""The columns of a long table that no option names. One of them may say how likely each row is.

Titles come in every language, so content decides, and a title only adds weight:

- A column that sums to 1 for each variable is the probability. One that nearly does, or sums to 100, or has
  a title such as `prob`, is refused.
- Whole numbers under a title such as `count`, `Freq` or `Anzahl` are the count.
- Other whole numbers, beside pairs of name and value that never repeat, are a doubt, unless they are years
  or number the rows. They are refused if the title is like `n`, or every variable has the same sum.
- Fractions under a title such as `weight`, more values, and a spread such as `sd` are doubts.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise, repeat
from operator import ne

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError
from exactstoch.formats.memo import Memo
from exactstoch.formats.tables import words
from exactstoch.formats.tables.cells import Cell, Formula, folded
from exactstoch.formats.tables.numbers import likely_number, never_calculated
from exactstoch.formats.tables.summaries import ROUNDING
from exactstoch.formats.tables.table import Rows, Table

# Probabilities that were rounded for print miss 1 by no more than this.
_ROUGH = Rational(1, 40)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def doubt_titles(table: Table, columns: list[int], value: int) -> None:
    """Doubt the columns whose titles say that a row holds more than one value."""
    stem = re.escape(folded(table.titles[value]).rstrip("0123456789")) or "value"
    if more := [c for c in columns if re.fullmatch(rf"{stem}\W*[0-9]+\W*", folded(table.titles[c]))]:
        table.doubt(more, "may hold more values", "ignored it", "give each value a row, or use --wide")
    if spreads := [c for c in table.matching("sd", "std", "stdev") if c in columns]:
        fix = f"give --law normal --column mean={table.called(value)}"
        table.doubt(spreads, "may hold a spread", "ignored it", fix)


def weights_among(columns: list["Unused"], table: Table) -> dict[str, int]:
    """The column of probabilities or of counts, by its role. Empty if rows are equally likely."""
    exact = [each.column for each in columns if each.is_probability]
    counts = [each.column for each in columns if table.options.count_column is None and each.is_count]
    role, found = ("probability", exact) if exact else ("count", counts)
    if len(found) > 1:
        both = " and ".join(map(table.called, found))
        raise InputError(f"{both} may each be the {role}; choose one with --{role}-column, or '' for none")
    if exact:
        fix = f"give --probability-column {table.called(exact[0])}"
        table.doubt(exact, "sums to 1 for each variable", "took it as the probability", fix)
    for each in [] if exact else columns:
        if doubt := next(each.doubts(table.options.count_column is None and not counts), None):
            table.doubt([each.column], doubt[0], "ignored it", doubt[1], refuse=doubt[2])
    return {role: found[0]} if found else {}


class Unused:
    """What a column holds, over the rows that are not named as totals."""

    def __init__(self, rows: Rows, name_column: int, value_column: int, column: int) -> None:
        self.column, self._rows, self._title = column, rows, folded(rows.table.titles[column])
        self._titled = words.may_title_weights(rows.table.titles[column])
        names, values, number_in = rows[name_column], rows[value_column], Memo(self._number)
        order = pairwise(["", *map(str, dict.fromkeys(names))])
        totals = {"", *(name for above, name in order if words.total_points(name, above) > 1)}
        # A variable's sum over its rows with a value, and over its other rows.
        self._sums, self._spare = defaultdict[Cell, Rational](Rational), defaultdict[Cell, Rational](Rational)
        self._gaps, sizes, numbers, faults = set[Cell](), Counter[Cell](), set[Rational](), list[Cell]()
        tally = Counter(zip(names, map(ne, values, repeat("")), rows[column], strict=True))
        for (name, has_value, cell), times in tally.items():
            if name not in totals:
                number = number_in[cell]
                (self._sums if has_value else self._spare)[name] += times * (number or ZERO)
                sizes[name] += times * (has_value or bool(number))
                numbers.update([] if number is None else [number])
                if has_value and number is None:
                    self._gaps.add(name)
                    faults += [cell] * times * (cell != "")
        self._formula = next((cell for cell in faults if isinstance(cell, Formula)), None)
        # A few cells that are no numbers may be slips of the pen.
        self._numeric = any(numbers) and bool(self._sums) and len(faults) <= 1 + sizes.total() // 10
        self._whole = self._numeric and all(number.denominator == 1 for number in numbers)
        self._flags = numbers <= {0, 1} and not self._titled
        self._varied = {name for name, size in sizes.items() if size > 1}
        telling = bool(self._varied) or words.resembles_probability(rows.table.titles[column])
        self.is_probability = telling and not self._flags and not faults and self._all_sum_to(1, ROUNDING)
        self.is_count = self._whole and self._title in words.COUNTS
        # Each variable's numbers, if they could be counts. A table of counts lists each value once.
        self._counts = defaultdict[Cell, list[Rational]](list)
        if self._whole and not self._gaps and not (min(numbers) >= 1900 and max(numbers) <= 2100):
            pairs = set[tuple[Cell, Cell]]()
            for name, value, cell in zip(names, values, rows[column], strict=True):
                if value != "" and (name, value) in pairs:
                    self._counts.clear()
                    break
                if name not in totals and (number := number_in[cell]) is not None:
                    pairs.add((name, value))
                    self._counts[name].append(number)

    def _number(self, cell: Cell) -> Rational | None:
        if (number := likely_number(cell)) is None or number < 0:
            return None
        grouped = self._title in words.COUNTS and number != 1 and _THOUSANDS.fullmatch(str(cell))
        return 1000 * number if grouped else number

    def _summing_to(self, total: int, error: Rational) -> set[Cell]:
        most, misses = error * total, ((name, part - total) for name, part in self._sums.items())
        return {name for name, x in misses if abs(x) <= most or abs(x + self._spare[name]) <= most}

    def _all_sum_to(self, total: int, error: Rational) -> bool:
        return self._numeric and len(self._summing_to(total, error)) == len(self._sums)

    def may_matter(self) -> bool:
        """Whether these first rows leave the column worth keeping. Percentages sum to about 100."""
        small = self._numeric and max(self._sums.values()) <= 103
        return self._titled or small or any(self.doubts(counting=True))

    def doubts(self, counting: bool) -> Iterator[tuple[str, str, bool]]:
        """What is seen, what to give if it matters, and whether to refuse, with the gravest first."""
        table, sums = self._rows.table, self._sums
        called = table.called(self.column)
        as_weights = f"give --probability-column {called} --normalize"
        if self._formula and self._titled:
            place = self._rows.place_of(self._formula, [self.column])
            raise InputError(f"{place}, {called}: {never_calculated(self._formula)}")
        if self._formula:
            yield "has formulas that were never calculated", "recalculate the workbook", False
        if self._numeric and self._varied and not self.is_count:
            ones, near = self._summing_to(1, ROUNDING), self._summing_to(1, _ROUGH)
            near |= {name for name in self._gaps if (ones or self._titled) and 0 < sums[name] < 1}
            like = self._titled or (ones & self._varied and not self._whole and max(sums.values()) <= 2)
            if len(near) == len(sums) or (like and 2 * len(ones) >= len(sums)):
                yield "sums to 1, or nearly, for most variables", as_weights, not self._flags
            if self._all_sum_to(100, ZERO if self._whole else _ROUGH):
                yield "sums to 100 for each variable", as_weights, not self._flags
        if words.resembles_probability(table.titles[self.column]):
            yield "is titled like a probability", as_weights, True
        shares_of_all = abs(sum(sums.values(), ZERO) - 1) <= ROUNDING
        if self._numeric and not self._whole and (self._titled or shares_of_all):
            yield "may weight the rows", as_weights, False
        if counting and self._title in words.COUNTS and not self.is_count:
            yield "does not hold whole counts", as_weights, False
        # Counts that are equal within each variable would change nothing.
        if counting and any(len(set(numbers)) > 1 for numbers in self._counts.values()):
            likeness = _likeness_to_labels(list(self._counts.values()))
            telling = self._title in words.MAYBE_COUNTS or len(set(sums.values())) == 1 < len(sums)
            if self._titled or likeness < 2:
                seen = "holds whole numbers beside values that never repeat"
                yield seen, f"give --count-column {called}", telling and not likeness


def _likeness_to_labels(lists: list[list[Rational]]) -> int:
    """1 if the numbers count off the rows, or all variables draw on the same; 2 if chance is ruled out."""
    every, longest = [number for numbers in lists for number in numbers], max(lists, key=len)
    distinct = len(set(every))
    if distinct == len(every):
        in_order = all(numbers == sorted(numbers) for numbers in lists)
        return (max(every) - min(every) < distinct) * (1 + (distinct > (3 if in_order else 7)))
    once = all(len(set(numbers)) == len(numbers) for numbers in lists)
    if once and (all(each == longest[: len(each)] for each in lists) or 3 < distinct <= 2 * len(every) // 3):
        return 2
    return all(sorted(numbers) == sorted(longest)[: len(numbers)] for numbers in lists)
