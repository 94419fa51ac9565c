"""Rows and columns that sum up the others. Read as data, a sum would become the best variable.

But a sure 50 under an even bet on 0 or 100 is a mean by chance. So `weigh` adds two kinds of evidence:

    points   the label                                      the numbers
    1        is a hint, or sets the row apart from the rest are a sum or mean, perhaps by chance
    2        is both, or says so, as `Total` does           are a sum or mean that chance hardly gives

With 3 points, which takes both kinds, a summary is skipped. With 2 the table is refused, and with 1 it is
read as data. Each is a doubt, which --totals settles.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import islice, repeat
from typing import NamedTuple, TypeAlias, TypeVar

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import quoted
from exactstoch.formats.tables import words
from exactstoch.formats.tables.cells import Cell, content, folded, name_in
from exactstoch.formats.tables.table import Rows, Table

K = TypeVar("K", bound=Hashable)
Lookup: TypeAlias = Callable[[Cell], Rational | None]
Numbers: TypeAlias = Sequence[Rational | None]

# Doubles hold about 16 digits and spreadsheets write 15, which leaves room for a thousand roundings.
ROUNDING = Rational(1, 10**12)
# With no label to tell them, summaries are looked for among so many last rows or columns.
CLOSING = 4
# A name that has failed to match is tried on only so many rows.
_ROWS_TRIED = 16
# A column that is the sum of the others in so many rows is so in all.
_ROWS_COMPARED = 2000


class Span(NamedTuple):
    """Some numbers, by their sum."""

    total: Rational = ZERO
    size: int = 0
    nonzero: int = 0

    @classmethod
    def of(cls, numbers: Iterable[Rational | None]) -> "Span":
        given = [number for number in numbers if number is not None]
        return cls(sum(given, ZERO), len(given), sum(map(bool, given)))

    def plus(self, other: "Span", sign: int = 1) -> "Span":
        return Span(self.total + sign * other.total, self[1] + sign * other[1], self[2] + sign * other[2])

    def statistic(self, value: Rational, named: bool) -> str | None:
        """What `value` is of these numbers. One `named` a total may be rounded, or be that of one number."""
        if self.size < (1 if named else 2):
            return None
        mean, error = self.total / self.size, ROUNDING * abs(value)
        if min(abs(value - self.total), abs(value - mean)) > 1 + error:
            return None
        places = next((places for places in range(12) if 10**places % value.denominator == 0), 12)
        # Half a unit in the last place, where enough figures are shown for a match to mean something.
        if abs(value) * 10**places >= (10 if named else 10**4) and (named or places > 1):
            error += Rational(1, 2 * 10**places)
        if abs(value - self.total) <= error and (named or self.nonzero > 1):
            return "sum"
        return "mean" if abs(value - mean) <= error else None


# A number, and those that it may sum up.
Match: TypeAlias = tuple[Rational, Span]


class Label(NamedTuple):
    """`total` is its `words.total_points`. It is `odd` as text among numbers, `apart` under a gap."""

    text: str = ""
    total: int = 0
    hint: bool = False
    odd: bool = False
    apart: bool = False

    @classmethod
    def of(cls, text: str, odd: bool = False, company: bool = False) -> "Label":
        hint = folded(text) in words.STATISTICS or (company and folded(text) in words.MAYBE_STATISTICS)
        return cls(text, words.total_points(text), hint, odd)

    @property
    def points(self) -> int:
        return min(2, (self.total or self.hint) + (self.odd or self.apart))


class Summary(NamedTuple):
    place: str
    label: Label
    statistic: str | None
    points: int
    size: int = 1

    def at_most(self, points: int) -> "Summary":
        return self._replace(points=min(self.points, points))

    def __str__(self) -> str:
        sign = "is text among numbered labels" if self.label.odd else "is named like a sum or other statistic"
        sign = "stands under a blank line" if self.label.apart and not self.label.odd else sign
        sign = f"is the {self.statistic} of those before it" if self.statistic else sign
        return f"{self.place}: {quoted(self.label.text) if self.label.text else 'it'} {sign}"


def weigh(place: str, label: Label, cells: Iterable[Match], before: Summary | None = None) -> Summary:
    """The evidence, from a label, from the numbers, and from any summary just `before`."""
    follows, statistics, matches = before is not None and before.points > 1, set(), []
    for value, span in cells:
        statistics.add(span.statistic(value, label.total > 0))
        if None in statistics:
            break
        matches.append((value, span))
    if None in statistics or not matches or (len(statistics) > 1 and not label.total):
        points = 0 if label.points == 1 and label.text.casefold() in words.MEANS else label.points
        return Summary(place, label, None, points and points + follows).at_most(2)
    if "sum" in statistics:
        firm = sum(span.nonzero for _, span in matches) > 3
    else:
        uneven = any(s.size + label.points > 3 and (s.total / s.size).denominator > 2 for _, s in matches)
        firm = uneven or (label.points > 0 and len({value for value, _ in matches}) > 1)
    summary = Summary(place, label, max(map(str, statistics)), label.points + 1 + (firm or follows))
    return summary.at_most(3 if label.total or label.odd else 2)  # A hint never drops anything.


Labels: TypeAlias = list[Label | None]
# In a long table, the rows of one name or of one label are summaries together or not at all.
Key: TypeAlias = str | Label
Found: TypeAlias = dict[Key, Summary]
_Tries: TypeAlias = dict[Key, tuple[int, Label, list[Match]]]


def to_skip(found: Mapping[K, Summary], table: Table) -> set[K]:
    treatment, groups = table.options.totals, defaultdict[int, dict[K, Summary]](dict)
    for key, each in found.items():
        # To stand apart is too little to be skipped on, even when the user asks for totals to go.
        only_apart = each.points == 1 and not (each.statistic or each.label.total or each.label.hint)
        if each.points and treatment != "keep":
            groups[0 if only_apart else 3 if treatment else each.points][key] = each
    for points in filter(groups.__contains__, (2, 3, 1, 0)):
        these = groups[points].values()
        seen = "; ".join(map(str, islice(these, 3))) + "; and so on" * (len(these) > 3)
        done = f"skipped {counted(sum(each.size for each in these), 'total')}" if points == 3 else "kept it"
        if treatment:
            table.notices.warn(f"{seen}; {done}")
        else:
            fix = f"{'give --totals skip' if points else 'remove it'} if it is a summary"
            table.notices.doubt(seen, done, f"{fix}, or else give --totals keep", refuse=points == 2)
    return set(groups[3])


def labels_in(rows: Rows, columns: Iterable[int]) -> Labels:
    """Each row's telling label in one of these columns, or no list if none has one. No row may have gone."""
    telling: dict[int, dict[Cell, Label]] = {}
    for column in columns:
        cells = [row[column] for row in rows.ends if content(row[column]) != ""]
        odd, worded = _odd_ones([name_in(cell) for cell in cells]), column in rows.worded
        cells += words.SPELLINGS if worded else ()
        labels = {c: Label.of(name_in(c), name_in(c) in odd, worded or bool(odd)) for c in set(cells)}
        if labels := {cell: label for cell, label in labels.items() if label.points}:
            telling[column] = labels
    lines = rows.table.lines() if telling else ()
    return [next((telling[c][row[c]] for c in telling if row[c] in telling[c]), None) for _, row in lines]


def _odd_ones(labels: Sequence[str]) -> set[str]:
    """The labels with no number, where the first ones are numbered alike, as 2019 or p1 are."""
    odd = [label for label in labels if not re.search("[0-9]", label) or label in words.MAYBE_STATISTICS]
    numbered = set(labels).difference(odd)
    stems = {re.sub("[0-9]+", "0", label) for label in numbered}
    few = 2 * len(odd) < len(labels) or labels[len(labels) - len(odd) :] == odd
    return set(odd) if len(stems) == 1 < len(numbered) and few and set(odd).isdisjoint(labels[:2]) else set()


def in_rows(rows: Rows, columns: list[int], number: Lookup, labels: Labels) -> dict[int, Summary]:
    """The evidence on the labelled and the last rows of a wide table, and on a few under a blank line."""
    suspects = dict.fromkeys(range(len(rows))[-CLOSING:], Label())
    suspects |= {row: label for row, label in enumerate(labels) if label}
    if len(columns) > 1 and len(rows) - (gap := rows.after_first_gap()) < min(gap, 2 * CLOSING):
        suspects |= {row: suspects.get(row, Label())._replace(apart=True) for row in range(gap, len(rows))}
    spans = {c: Span.of(map(number, rows[c])) for c in columns}
    spans = {c: spans[c].plus(Span.of(number(rows[c][row]) for row in suspects), -1) for c in columns}
    found: dict[int, Summary] = {}
    for row, label in sorted(suspects.items()):
        filled = {c: x for c in columns if (x := number(rows[c][row])) is not None}
        summary = weigh(rows.place(row), label, ((filled[c], spans[c]) for c in filled), found.get(row - 1))
        # A row of values that are all common is an observation.
        if summary.points and any(label.points or rows[c].count(rows[c][row]) < 3 for c in filled):
            found[row] = summary
        if row not in found or not (summary.statistic or summary.points > 1):
            spans |= {c: spans[c].plus(Span.of([filled[c]])) for c in filled}
    return found


def in_columns(rows: Rows, columns: list[int], number: Lookup) -> dict[int, Summary]:
    """The evidence on the columns of a wide table. A closing one is compared with those on its left."""
    company = any(Label.of(rows.table.titles[column]).points for column in columns)
    found, left, before = dict[int, Summary](), list[list[Cell]](), None
    for position, column in enumerate(columns if len(columns) > 1 else ()):
        closing = position >= max(2, len(columns) - CLOSING)
        lines = islice(zip(rows[column], *left, strict=True), _ROWS_COMPARED) if closing else ()
        spans = ((number(own), Span.of(map(number, rest))) for own, *rest in lines)
        cells = ((x, span) for x, span in spans if x is not None and span.nonzero)
        label = Label.of(rows.table.titles[column], company=company)
        summary = weigh(f"column {column + 1}", label, cells, before)
        telling = (before and before.statistic) or (summary.statistic and (label.points or len(rows) > 2))
        found[column] = before = summary if telling else summary.at_most(1)
        left += [] if summary.statistic else [rows[column]]
    return found


def in_long(rows: Rows, names: list[str], values: Numbers, labels: Labels, weighted: bool) -> Found:
    """The evidence on the names of a long table, and on the labels in its other columns.

    Without a telling word, a summary's name is on one row, or on one row under each of the other names.
    Where rows are `weighted` by probabilities, it cannot pass for a variable anyway.
    """
    sizes = Counter[Key](names)
    placed = set() if weighted else {x for x, n in sizes.items() if n == 1 or 0 < len(sizes) - n <= CLOSING}
    worded = {name for name in map(str, sizes) if not name or words.is_telling(name)}
    sizes.update(filter(None, labels))
    found, by_row = Found(), dict[int, Summary]()
    for key, (row, label, cells) in _tried(names, values, labels, worded, placed).items():
        summary, most = weigh(rows.place(row), label, cells, by_row.get(row - 1)), 3
        if key == "":
            summary = summary._replace(points=3 * (summary.statistic == "sum"))
        elif isinstance(key, Label) and not summary.statistic:
            # "Average" is also a grade, and a label on most rows sets none apart.
            usual = 2 * sizes[key] > len(names) or (key.text.casefold() in words.MEANS and not key.odd)
            most = 0 if usual else 1 + (key.hint and (key.odd or key.text in words.STATISTICS))
        elif not summary.statistic:
            most = _unmatched_points(label, row, cells, values)
        elif len(cells) == cells[0][1].size == 1 and label.total == words.total_points(label.text):
            most = 2  # To equal one row is chance, unless the name says whose it is.
        elif not label.points and len(cells) == 1 and len(names) - row > CLOSING:
            most = summary.statistic == "sum"
        if (summary := summary.at_most(most)).points:
            found[key] = by_row[row] = summary._replace(size=sizes[key])
    return found


def _tried(names: list[str], values: Numbers, labels: Labels, worded: set[str], placed: set[Key]) -> _Tries:
    """Match each suspected row with its variable's rows, those since a total, or all above it."""
    tries, failed, variable, ended = _Tries(), set[Key](), "", False
    total, size, nonzero = run = block = (ZERO, 0, 0)
    lines = zip(names, values, labels or repeat(None), strict=False) if worded or placed or labels else ()
    for row, (name, value, mark) in enumerate(lines):
        key, value = mark or name, value or ZERO
        in_place = name in placed and (size - run[1] > 1 or len(names) - row <= CLOSING or name in tries)
        if (mark or name in worded or in_place) and (key not in failed or len(tries[key][2]) < _ROWS_TRIED):
            after = name != variable and f" {variable} " in f" {name} " and value == total - run[0]
            label = mark or Label(name, words.total_points(name, variable), after or words.is_telling(name))
            starts = (run, block, Span()) if (mark.total if mark else name != variable) else ()
            spans = [Span(total, size, nonzero).plus(Span(*start), -1) for start in starts]
            span = next((span for span in spans if span.statistic(value, label.total > 0)), None)
            tries.setdefault(key, (row, label, []))[2].append((value, span or Span()))
            if span is None:
                failed.add(key)
            elif label.total or after or not name:
                ended = True
                continue
        if name != variable or ended:
            variable, run = name, (total, size, nonzero)
            block, ended = run if ended else block, False
        total, size, nonzero = total + value, size + 1, nonzero + bool(value)
    return tries


def _unmatched_points(label: Label, row: int, cells: list[Match], values: Numbers) -> int:
    """A `Total` that does not match may be a firm, or a sum that is out of date.

    One row is likelier a sum if it closes the table, or if its value v has |v - s| <= |v| / 10, where s is
    the sum of the rows above it or of all the others.
    """
    name, value = label.text, cells[0][0]
    if not Label.of(name).points or len(values) == 1:
        return label.total > 0 and len(values) > 1
    if len(cells) > 1:
        # A margin that was made long comes after the rest, unless it was sorted.
        return 2 if 2 * sum(span.size > 1 for _, span in cells) >= len(cells) else row > 0 or name == "All"
    closes = row == len(values) - 1 and name.casefold().rstrip(":") in words.CLOSING_WORDS
    sums = Span.of(values[:row]).total, Span.of(values).total - value
    near = any(10 * abs(value - total) <= abs(value) for total in sums)
    return 1 + (closes or (near and not words.SUMS.isdisjoint(words.words_in(name))))
