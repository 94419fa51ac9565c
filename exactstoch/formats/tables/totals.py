"""Rows of sums and means. Read as data, a sum would become the best variable.

A row that equals the sum or mean of rows above it may also be chance: a sure 50 under an even bet on 0
or 100. So the evidence is graded. A *certain* total is also named as one, and is skipped. A *likely* one
is hard to get by chance, and is refused until the user says. A *possible* one is read, with a notice.

- A row is compared with the rows of one variable, those since the last total, and all those above it.
- It is certain if it matches and is named like `Total`, `A Total`, `Average` or `Summe`, or has such a word
  in another column. A variable such as `Total Energies`, whose values are no totals, is read as usual.
- It is likely if it is a closing sum of three or more rows, or a sum under each variable. So is a row
  that does not match, if it is the last and is called `Total`, or is named like a sum and within 10% of one.
- It is possible if it matches near the end with no other sign, or has only its name against it.

--totals skip skips all of these, and --totals keep reads them all. In a wide table, the closing columns are
tested too.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, quoted
from exactstoch.formats.memo import Memo
from exactstoch.formats.tables import titles
from exactstoch.formats.tables.options import Treatment
from exactstoch.formats.tables.weights import ROUNDING
from exactstoch.formats.text import Notify

Evidence: TypeAlias = Literal["certain", "likely", "possible"]
Statistic: TypeAlias = Literal["sum", "mean"]
T = TypeVar("T")

# A table ends in at most so many rows of totals, or of other statistics beside them.
CLOSING_ROWS = 4
_VALUES_AT_ONCE = 4096
# A name that has failed to match so much more often than it has matched is a variable's.
_MOST_MISSES = 8


@dataclass(frozen=True, slots=True)
class Span:
    """Some rows, by the sum of their values."""

    total: Rational = ZERO
    rows: int = 0
    nonzero: int = 0

    @classmethod
    def of(cls, values: Sequence[Rational], times: int = 1) -> "Span":
        return cls(times * sum(values, ZERO), times * len(values), times * sum(map(bool, values)))

    def __add__(self, other: "Span") -> "Span":
        return Span(self.total + other.total, self.rows + other.rows, self.nonzero + other.nonzero)

    def statistic(self, value: Rational, named: bool) -> Statistic | None:
        """What `value` is of these rows. One `named` a total may be rounded, or be that of a single row."""
        if self.rows < (1 if named else 2):
            return None
        mean = self.total / self.rows
        if min(abs(value - self.total), abs(value - mean)) > 1 + ROUNDING * abs(value):
            return None
        error = ROUNDING * abs(value)
        places = next((places for places in range(12) if 10**places % value.denominator == 0), 12)
        # Half a unit in the last place, where enough figures are shown for a match to mean something.
        if abs(value) * 10**places >= (10 if named else 10**4) and (named or places > 1):
            error += Rational(1, 2 * 10**places)
        if abs(value - self.total) <= error and (named or self.nonzero > 1):
            return "sum"
        return "mean" if abs(value - mean) <= error else None


@dataclass(frozen=True)
class Total:
    """A row or column that may be a total. `reason` follows its place in a message."""

    place: str
    reason: str
    evidence: Evidence


def to_skip(found: Mapping[T, Total], treatment: Treatment | None, warn: Notify) -> list[T]:
    skipped = [key for key, total in found.items() if total.evidence == "certain" or treatment == "skip"]
    kept = [] if treatment == "skip" else [total for total in found.values() if total.evidence != "certain"]
    for total in kept:
        if total.evidence == "likely":
            raise InputError(
                f"{total.place}: {total.reason}; "
                "give --totals skip if it is a total, or --totals keep if it is data"
            )
    if skipped:
        examples = "; ".join(f"{found[key].place}: {found[key].reason}" for key in skipped[:3])
        more = "; and so on" if len(skipped) > 3 else ""
        warn(
            f"skipped {counted(len(skipped), 'total')} ({examples}{more}); "
            "to read every one, give --totals keep"
        )
    if kept:
        warn(f"{kept[0].place}: {kept[0].reason}, but was read as data; if it is a total, give --totals skip")
    return skipped


_NO_ROWS = Span()
# A row of a long table: its line, its name, any word such as "Total" in another column, and its value.
Fields: TypeAlias = tuple[int, str, str, Rational]


class _Entry(NamedTuple):
    line: int
    name: str
    label: str
    value: Rational


@dataclass(frozen=True)
class _Match:
    entry: _Entry
    rows_after: int
    statistic: Statistic | None
    span: Span
    variable: str | None  # whose rows alone make up the span, if anyone's
    above: Rational  # the sum of all the data above the row


def suspects(rows: Mapping[str, int], by_name_only: bool) -> set[str]:
    """The names, given with their numbers of rows, that may head totals.

    Without a telling word, a total's name is on one row, or on one row under each of the other names.
    """
    return {
        name
        for name, count in rows.items()
        if not name
        or titles.has_total_word(name)
        or (not by_name_only and (count == 1 or 0 < len(rows) - count <= CLOSING_ROWS))
    }


def find_totals(
    entries: Iterable[Fields], rows: Mapping[str, int], suspected: set[str]
) -> dict[int, tuple[str, Evidence]]:
    """The lines that may be totals, each with the reason and its strength."""
    matches, everything = _matches(entries, sum(rows.values()), suspected)
    headed = Counter(match.entry.label or match.entry.name for match in matches)
    matched = Counter(match.entry.label or match.entry.name for match in matches if match.statistic)
    subtotals = sum(1 for match in matches if _is_like_a_subtotal(match, rows))
    throughout = subtotals >= 2 and 2 * subtotals >= len(rows) - len(matched)
    found: dict[int, tuple[str, Evidence]] = {}
    for match in matches:
        entry, heading = match.entry, match.entry.label or match.entry.name
        called = quoted(heading) if heading else "a row with no name"
        if match.statistic and matched[heading] == headed[heading]:
            after_total = any(
                found.get(entry.line - gap, ("", "possible"))[1] != "possible" for gap in (1, 2)
            )
            if evidence := _evidence(match, rows, throughout, after_total):
                found[entry.line] = f"{called} is the {match.statistic} of the rows above it", evidence
        elif entry.label or not titles.has_total_word(entry.name):
            continue
        elif headed[heading] > 1:
            if 2 * matched[heading] >= headed[heading] and titles.is_total_name(heading):
                found[entry.line] = (
                    f"{called} is the sum or mean of the rows above it in most places",
                    "likely",
                )
        elif titles.is_total_name(heading, match.variable or "") and len(rows) > 1:
            likely = _is_like_a_stale_sum(match, everything)
            found[entry.line] = f"{called} is named like a sum or a mean", "likely" if likely else "possible"
    return found


def _matches(entries: Iterable[Fields], count: int, suspected: set[str]) -> tuple[list[_Match], Span]:
    """Compare each suspected row with its variable's rows, those since the last total, and all above it."""
    matches = []
    # The present variable's rows; those since the last named total; all but named or nameless totals;
    # and all that matched nothing.
    run, block, data, unmatched = Span(), Span(), Span(), Span()
    variable, variables, ended = "", 0, False
    worded = Memo(titles.has_total_word)
    # Values wait here to be summed many at a time. Those from `run_start` on are the present variable's.
    waiting: list[Rational] = []
    run_start = 0
    misses = Counter[str]()
    for position, (line, name, label, value) in enumerate(entries, 1):
        is_suspected = (label or name in suspected) and misses[label or name] < _MOST_MISSES
        if is_suspected or len(waiting) >= _VALUES_AT_ONCE:
            recent = Span.of(waiting)
            block, data, unmatched = block + recent, data + recent, unmatched + recent
            run += Span.of(waiting[run_start:])
            waiting, run_start = [], 0
        if is_suspected:
            named = bool(label) or worded[name]
            spans = (run, block, data, unmatched) if label or name != variable else ()
            fits = ((span, span.statistic(value, named)) for span in spans)
            span, statistic = next((fit for fit in fits if fit[1]), (run, None))
            owner = variable if span is run or variables == 1 else None
            entry = _Entry(line, name, label, value)
            matches.append(_Match(entry, count - position, statistic, span, owner, data.total))
            misses[label or name] += -1 if statistic else 1
            if statistic:
                ended = ended or named
                if name and not named:
                    data += Span.of([value])
                continue
        if name != variable or ended:
            variable, variables, run, run_start = name, variables + 1, _NO_ROWS, len(waiting)
            if ended:
                block, ended = _NO_ROWS, False
        waiting.append(value)
    return matches, data + Span.of(waiting)


def _is_like_a_stale_sum(match: _Match, everything: Span) -> bool:
    """Whether a row that is named like a total, but equals none, is still too like one to be read.

    It is if it closes the table as `Total`, or if it is named like a sum and its value v has
    |v - s| <= |v| / 10, where s is the sum of the rows above it or of all the others.
    """
    name, value = match.entry.name, match.entry.value
    if not match.rows_after and name.casefold().rstrip(":") in ("total", "totals", "grand total"):
        return True
    near = any(10 * abs(value - total) <= abs(value) for total in (match.above, everything.total - value))
    return near and not titles.SUMS.isdisjoint(titles.words_in(name))


def _is_named_after(match: _Match) -> bool:
    words: Sequence[str] = titles.words_in(match.variable or "")
    return bool(words) and set(words) < set(titles.words_in(match.entry.name))


def _is_like_a_subtotal(match: _Match, rows: Mapping[str, int]) -> bool:
    if match.statistic is None or match.variable is None:
        return False
    return match.statistic == "sum" or _is_named_after(match) or rows[match.entry.name] > 1


def _evidence(match: _Match, rows: Mapping[str, int], throughout: bool, after_total: bool) -> Evidence | None:
    entry, is_sum = match.entry, match.statistic == "sum"
    if entry.label or titles.is_total_name(entry.name, match.variable or ""):
        # To equal a single row is chance, unless the name or its repetition says more.
        by_chance = match.span.rows == 1 == rows[entry.name] and not _is_named_after(match)
        return "likely" if by_chance else "certain"
    if not entry.name:
        return "certain" if is_sum else None
    if titles.has_total_word(entry.name):
        return "likely" if match.span.rows > 1 else None
    if (is_sum and _is_named_after(match)) or (throughout and _is_like_a_subtotal(match, rows)):
        return "likely"
    if match.rows_after >= CLOSING_ROWS or rows[entry.name] > 1:
        return None
    unusual_mean = match.variable is None and match.span.rows > 3 and entry.value.denominator > 2
    closing_sum = is_sum and match.span.nonzero > 2 and (match.variable is None or not match.rows_after)
    return "likely" if closing_sum or unusual_mean or after_total else "possible"
