"""The wide layout: each column is a variable, and each cell an observation.

Labels are left out, and so is a column with no number in it. There are no probabilities, counts or costs.
"""

import re
from collections import Counter
from collections.abc import Mapping

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, quoted
from exactstoch.formats.tables import names, summaries, words
from exactstoch.formats.tables.cells import Cell, folded, listed, name_in
from exactstoch.formats.tables.headers import Source, is_text
from exactstoch.formats.tables.numbers import read_numbers
from exactstoch.formats.tables.scenarios import Scenarios
from exactstoch.formats.tables.table import Data, Reading, Rows, Table, variable

# A column is far from the others if each of its numbers is so many times as large as any of theirs.
_FAR = 5


def read_wide(source: Source, with_costs: bool, paired: bool) -> Reading:
    options, notices = source.options, source.notices
    if with_costs:
        raise InputError("a wide table has no place for costs; give each value a row, with a column 'cost'")
    if options.of_long_table or options.cost_column:
        raise InputError("with --wide, each column is a variable; of the columns, give only --name-column")
    unused = "probability_column", "count_column", "missing_names", "column"
    options.report_unused(notices, *unused, since="with --wide each column is a variable, named by its title")
    advice = "with --wide, --name-column names the rows' labels"
    chosen = options.name_column not in ("name", "")
    table = source.titled([[options.name_column]], lambda _: advice) if chosen else source.of_numbers()
    labels = {*range(table.labels), *table.ignored, *table.matching(options.name_column or "#0")}
    labels |= {table.required(title) for title in options.scenario_column if title}
    rows = Rows(table, table.besides(labels))
    columns = _with_numbers(rows, table.besides(labels))
    numbers = read_numbers(rows, {column: table.called(column) for column in columns})
    columns = _without_summaries(rows, columns, numbers)
    tallies = {column: Counter(rows[column]) for column in columns}
    blanks = sum(tally.pop("", 0) for tally in tallies.values())
    if options.name_column:
        _doubt_labels(table, {c: [numbers[x] for x in tallies[c]] for c in columns if tallies[c]}, len(rows))
    _doubt_header(table, columns)
    variables, scenarios = _variables(table, tallies, numbers), None
    how = "a variable's cells are equally likely" + f"; skipped {counted(blanks, 'blank or NA cell')}" * bool(
        blanks
    )
    if paired and len(variables) < sum(map(bool, tallies.values())):
        raise InputError(
            "--merge-names joins columns, but a scenario has one value of each variable; rename one"
        )
    if paired or (options.scenario_column != ("",) and len(variables) == sum(map(bool, tallies.values()))):
        series = {
            name_in(table.titles[c]): (range(len(rows)), [*map(numbers.get, rows[c])])
            for c in columns
            if paired or tallies[c]
        }
        scenarios = Scenarios(series, len(rows), rows.place)
        if paired:
            variables, filled = scenarios.filled(options.fill)
            how = "each row is a scenario, and they are equally likely" + filled
    description = (
        f"read {counted(len(rows), 'row')} as {counted(len(variables), 'variable')}, from the columns "
        f"{table.listing(columns)}; {how}{table.rest(columns)}"
    )
    return Reading(variables, description, scenarios=scenarios)


def _with_numbers(rows: Rows, columns: list[int]) -> list[int]:
    """The columns that are not all text. Beside even one number, text is an error."""
    table = rows.table
    numeric = [column for column in columns if not is_text(dict.fromkeys(rows[column]))]
    if stray := [column for column in numeric if not any(table.titles[column:])]:
        table.doubt(stray, "has numbers but no title", "left it out", "give it one")
        numeric = numeric[: -len(stray)]
    if not numeric:
        raise InputError("no column holds numbers; with --wide, give a column of them for each variable")
    if table.matching("name", "variable") and numeric == table.matching("value"):
        raise InputError("has the columns of names and values of a long table; leave out --wide")
    first, last = rows[numeric[0]][0], rows[numeric[0]][-1]
    if len(numeric) > 1 and last != "" and is_text([last]) and not is_text([first]):
        seen = f"has the text {quoted(last)} under its numbers, on {rows.place(len(rows) - 1)}"
        table.doubt(numeric[:1], seen, "", "correct it if the column is a variable", refuse=True)
    texts = sorted(set(columns) - set(numeric))
    leading = [column for column in texts if column < numeric[0]]
    # Leading text labels the rows, if it tells them apart and is not numbers with units.
    if len(set(zip(*(rows[column] for column in leading), strict=True))) == len(rows):
        texts = [c for c in texts if c not in leading or re.fullmatch(r"(\W*[0-9.,]+\D*)?", str(rows[c][0]))]
    if texts := [column for column in texts if table.titles[column]]:
        table.doubt(texts, "holds no number", "left it out", "correct it if it is a variable")
    return numeric


def _without_summaries(rows: Rows, columns: list[int], numbers: Mapping[Cell, Rational]) -> list[int]:
    """Drop the rows that are summaries, and return the columns that are not."""
    labels = summaries.labels_in(rows, rows.table.besides(columns))
    if all(labels) and {"mean", "std"} <= {label.text for label in labels if label}:
        raise InputError("its rows are statistics; give the observations, or transpose it for --law normal")
    if skipped := summaries.to_skip(summaries.in_rows(rows, columns, numbers.get, labels), rows.table):
        rows.keep(row not in skipped for row in range(len(rows)))
    skipped = summaries.to_skip(summaries.in_columns(rows, columns, numbers.get), rows.table)
    return [column for column in columns if column not in skipped]


def _doubt_labels(table: Table, values: dict[int, list[Rational]], rows: int) -> None:
    """Years, dates or numbers of rows would be read as a variable, and often the best one.

    `values` holds each column's distinct numbers, in their order.
    """

    def doubt(column: int, seen: str, refuse: bool = False) -> None:
        called, option = table.called(column), "name" if table.options.name_column == "name" else "ignore"
        fix = f"give --{option}-column {called} if it labels the rows, or --name-column '' if it is data"
        table.notices.doubt(f"{called} {seen}", "read it as a variable", fix, refuse=refuse)
        del values[column]

    while len(values) > 1:
        first, *others = values
        title, own = table.titles[first], values[first]
        if folded(title) in words.ROW_LABELS and len(title) > 1:
            doubt(first, "is titled like labels", refuse=table.options.name_column == "name")
        elif len(own) == rows > 2 and _is_whole(own) and _is_unlike(own, [values[c] for c in others]):
            doubt(first, "holds a different whole number for each row, unlike the other columns")
        else:
            break
    if len(values) > 1 and rows > 1:
        top = max(values, key=lambda column: min(values[column]))
        rest = max(max(map(abs, own)) for column, own in values.items() if column != top)
        if min(values[top]) > _FAR * rest > 0 and (len(values) > 2 or top == min(values)):
            doubt(top, "lies far above every other column")


def _is_whole(numbers: list[Rational]) -> bool:
    return all(number.denominator == 1 for number in numbers)


def _is_unlike(own: list[Rational], others: list[list[Rational]]) -> bool:
    """Whether distinct whole numbers stand out. A pivot sorts its labels, which data seldom is by chance."""
    below = _FAR * max(own) < min(map(min, others))
    if own != sorted(own):
        return len(others) > 1 and (below or not any(map(_is_whole, others)))
    alone = len(own) > 4 and any(other != sorted(other) for other in others)
    far = below or own[-1] > _FAR * max(map(max, others))
    return own[-1] - own[0] < len(own) or alone or far or not all(map(_is_whole, others))


def _doubt_header(table: Table, columns: list[int]) -> None:
    """The line over the numbers is taken for the names, but it may hold units, or more numbers."""
    place, doubt = table.sheet.place(table.header_line), table.notices.doubt
    for row in table.headings:
        over = list(dict.fromkeys(filter(None, (row[c] for c in columns if c < len(row)))))
        seen = f"{listed(over)} stand above the titles"
        if len(over) == len(columns) > 1 and not table.sheet.header_rows:
            doubt(seen, f"took the names from {place}", "remove the line that does not hold the names")
        elif len(over) > 1 and row[0] in ("", table.titles[0]) and not table.ignored:
            doubt(seen, "read them all", f"give --ignore-column {quoted(over[-1])} if it is another quantity")
    known = table.sheet.header_rows or table.headings or table.labels
    if not known and not any(is_text([title]) for title in table.titles):
        doubt(f"{place} holds only numbers", "took them as names", "if they are data, add a line of titles")


def _variables(table: Table, tallies: dict[int, Counter[Cell]], numbers: dict[Cell, Rational]) -> list[Data]:
    name_of, header = names.name_reader(table.options.merge_names), table.sheet.place(table.header_line)
    names.require_text((table.titles[column] for column in tallies), lambda _: header)
    merged: dict[str, Counter[Cell]] = {}
    for column, tally in tallies.items():
        name = name_of(table.titles[column])
        if not name:
            raise InputError(f"{header}: column {column + 1} has numbers but no title; give it one")
        if name in merged and not table.options.merge_names:
            raise InputError(f"two columns are called {quoted(name)}; rename one, or give --merge-names")
        merged[name] = merged[name] + tally if name in merged else tally
    names.doubt_near_names(merged, table.notices)
    return [
        variable(name, [numbers[cell] for cell in tally], tally.values(), Rational(tally.total()))
        for name, tally in merged.items()
        if tally
    ]
