"""The scenarios of a long table, and the columns that label them.

Where no option names those, the rows look paired if up to three unused columns, of text or whole numbers,
tell apart nine in ten of a variable's rows, and the variables share those labels.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, combinations
from typing import Any

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError, quoted
from exactstoch.formats.tables import summaries
from exactstoch.formats.tables.cells import Cell, name_in
from exactstoch.formats.tables.numbers import likely_number, require_amounts
from exactstoch.formats.tables.scenarios import Scenarios, Series
from exactstoch.formats.tables.table import Rows, Table

_SAMPLE, _MOST_CANDIDATES = 5000, 8


def scenario_columns(table: Table, name: int, used: Iterable[int], *, required: bool) -> list[int]:
    """The columns of a long table that label its scenarios: those asked for, or else the likeliest."""
    if asked := table.options.scenario_column:
        columns = [table.required(title) for title in asked if title]
        if shared := set(columns) & set(used):
            raise InputError(
                f"{table.listing(shared)} has a use already; give --scenario-column another column"
            )
    elif required:
        columns = table.matching("scenario")[:1]
    else:
        return _likely_labels(table, name, table.unused(set(used)))
    if required and not columns:
        likely = _likely_labels(table, name, table.unused(set(used)))
        hint = as_options([table.called(column) for column in likely] or ["NAME"])
        raise InputError(
            f"say which rows belong together, with {hint}; or give --wide if each row is a scenario"
        )
    return columns


def as_options(columns: Sequence[str]) -> str:
    return " ".join(f"--scenario-column {column}" for column in columns)


def _likely_labels(table: Table, name: int, unused: list[int]) -> list[int]:
    """By the first rows, the columns that leave the fewest scenarios and repeated cells."""
    if not unused:
        return []
    rows = Rows(table, [], dict.fromkeys([name, *unused], name_in), _SAMPLE)
    # The first rows of a long table may nearly all be one variable's, and then show no sharing.
    too_early = len(rows) == _SAMPLE and 3 * max(Counter(rows[name]).values()) > _SAMPLE
    most = len(rows) if too_early else 2 * len(rows) // 3
    candidates = [
        c for c in unused if 1 < len(labels := set(rows[c])) <= most and all(map(_may_label, labels))
    ]
    best, least = [], 2 * len(rows)
    for size in (1, 2, 3):
        for columns in combinations(candidates[:_MOST_CANDIDATES], size):
            keys = [*zip(*(rows[c] for c in columns), strict=True)]
            scenarios, repeated = len(set(keys)), len(rows) - len(set(zip(rows[name], keys, strict=True)))
            if scenarios <= most and 10 * repeated <= len(rows) and scenarios + repeated < least:
                best, least = [*columns], scenarios + repeated
                if not repeated and scenarios * len(set(rows[name])) == len(rows):
                    return best
    return best


def _may_label(cell: Cell) -> bool:
    return (number := likely_number(cell)) is None or number.denominator == 1


def _labels(rows: Rows, keys: list[int]) -> Iterator[tuple[Cell, ...]]:
    return zip(*(rows[column] for column in keys), strict=True)


def unmeasured_cells(rows: Rows, name: int, value: int, keys: list[int]) -> list[tuple[str, Hashable, None]]:
    """The blank cells that are all there is of a name or a scenario, which must not vanish with them."""
    cells = [*zip(map(str, rows[name]), _labels(rows, keys), rows[value], strict=True)]
    named, labels = ({cell[part] for cell in cells if cell[2] != ""} for part in (0, 1))
    return [(x, s, None) for x, s, _ in cells if x and any(s) and (x not in named or s not in labels)]


def read_scenarios(
    rows: Rows,
    roles: Mapping[str, int],
    keys: list[int],
    numbers: Mapping[Cell, Rational],
    unmeasured: list[tuple[str, Hashable, None]] | None,
) -> Scenarios | None:
    """With a list of `unmeasured` cells, the rows must be paired. Otherwise they only may be.

    A probability or a count is its scenario's, so the rows are not paired if they differ on it.
    """
    for column in keys if unmeasured is not None else ():
        if "" in rows[column]:
            raise InputError(f"{rows.place_of('', [column])}: the scenario is blank; fill it in on every row")
    named, values = map(str, rows[roles["name"]]), map(numbers.get, rows[roles["value"]])
    series, labels = _grouped(chain(zip(named, _labels(rows, keys), values, strict=True), unmeasured or ()))
    titles = [*map(rows.table.called, keys)]

    def called(label: Any) -> str:
        return ", ".join(f"{title} = {quoted(str(part))}" for title, part in zip(titles, label, strict=True))

    scenarios = Scenarios(series, len(labels), lambda s: called(labels[s]), titles)
    if not (role := next((role for role in ("probability", "count") if role in roles), None)):
        return scenarios
    require_amounts(rows, roles[role], role, numbers)
    weights: dict[Hashable, Rational] = {}
    for row, (label, cell) in enumerate(zip(_labels(rows, keys), rows[roles[role]], strict=True)):
        if weights.setdefault(label, numbers[cell]) != numbers[cell]:
            if unmeasured is None:
                return None
            fault = f"has the {role} {readable(numbers[cell])} here but {readable(weights[label])} above"
            raise InputError(f"{rows.place(row)}: {called(label)} {fault}; give each scenario one")
    if len(weights) < len(labels):
        raise InputError(f"{called(labels[len(weights)])} has no value at all; give one, or remove its rows")
    total = sum(weights.values(), ZERO)
    rescaled = total and (role == "count" or abs(total - 1) <= summaries.ROUNDING)
    return replace(scenarios, weights=[weight / total if rescaled else weight for weight in weights.values()])


def _grouped(
    entries: Iterable[tuple[str, Hashable, Rational | None]],
) -> tuple[dict[str, Series], list[Hashable]]:
    """From each cell's name, label and value to each name's series, and the labels by their numbers."""
    numbers: dict[Hashable, int] = {}
    series = defaultdict[str, tuple[list[int], list[Rational | None]]](lambda: ([], []))
    for name, label, value in entries:
        places, values = series[name]
        places.append(numbers.setdefault(label, len(numbers)))
        values.append(value)
    return dict(series), [*numbers]
