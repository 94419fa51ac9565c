"""The layout of laws: each row is a variable, with a column for each parameter of its law.

The names are the column `name`, or else the labels, or else the only column of text. Any other column of
numbers could be a parameter, and so is a doubt, unless it is a usual part of a summary, such as `n`.
"""

from collections.abc import Mapping, Sequence
from typing import cast

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.tables import names, summaries, words
from exactstoch.formats.tables.cells import Cell, folded
from exactstoch.formats.tables.headers import Source, is_text
from exactstoch.formats.tables.numbers import likely_number, read_numbers
from exactstoch.formats.tables.summaries import Label, Span, Summary, weigh
from exactstoch.formats.tables.table import Data, Reading, Rows, Table
from exactstoch.laws.families import FAMILIES

_ALSO_TITLED = {"sd": ("std", "stdev", "std dev", "std. dev.", "standard deviation"), "location": ("loc",)}
# Any law may be moved, to shift + factor * X.
_MOVES = ("shift", "factor")
_HARMLESS = words.STATISTICS | words.MAYBE_STATISTICS | words.COUNTS | words.ROW_LABELS | {"len", "size"}


def read_laws(source: Source, with_costs: bool) -> Reading:
    options, notices, law = source.options, source.notices, source.options.law or ""
    if law not in FAMILIES:
        advice = "give it in JSON" if law in ("mixture", "affine") else f"choose one of {', '.join(FAMILIES)}"
        raise InputError(f"a table cannot hold the law {quoted(law)}; {advice}")
    if options.wide or options.of_long_table:
        raise InputError("with --law, each row is a variable; choose its parameters' columns with --column")
    unused = "probability_column", "count_column", "merge_names"
    options.report_unused(notices, *unused, since="with --law each row is a variable of its own")
    table, roles = _parameters(source, law)
    roles |= {"cost": table.cost_column()} if with_costs else {}
    rows, named = Rows(table, table.besides([])), table.matching(options.name_column)
    others = [c for c in table.unused(roles.values()) if c in named or not _states_law(rows, c, law)]
    labels = _name_columns(rows, others)
    roles |= _account_for(rows, [c for c in others if c not in labels and c >= table.labels], roles, law)
    if labels:
        rows = _named_rows(table, labels, next(iter(roles.values())))
    else:
        options.report_unused(notices, "totals", "missing_names", since="the rows have no names")
    numbers, variables = read_numbers(rows, {column: role for role, column in roles.items()}), []
    for row in range(len(rows)):
        if blank := next((role for role, column in roles.items() if rows[column][row] == ""), None):
            raise InputError(f"{rows.place(row)}, {blank}: the cell is blank; fill it in, or remove the row")
        with located(rows.place(row)):
            record = _record(law, {role: numbers[rows[column][row]] for role, column in roles.items()})
        variables.append({"name": rows[labels[0]][row] if labels else None, **record})
    sources = (f"name from {table.listing(labels)}, " if labels else "") + table.sources(roles)
    read = f"read {counted(len(rows), 'row')} as {counted(len(rows), f'{law} law')}"
    return Reading(variables, f"{read}: {sources}{table.rest([*labels, *roles.values()])}")


def _parameters(source: Source, law: str) -> tuple[Table, dict[str, int]]:
    wanted = {key: [key, *_ALSO_TITLED.get(key, ())] for key in FAMILIES[law].parameter_names()}
    for key, title in source.options.column:
        if key not in (known := dict.fromkeys([*wanted, *_MOVES])):
            raise InputError(f"--column names {quoted(key)}; a {law} law has {', '.join(known)}")
        wanted[key] = [title]

    def advice(found: Table | None) -> str:
        missing = next((key for key in wanted if not found or not found.matching(*wanted[key])), "PARAMETER")
        if found and missing == "sd" and (errors := found.matching("se", "sem", "stderr", "standard error")):
            return f"for the law of the mean itself, give --column sd={found.titles[errors[0]]}"
        return f"with --law {law}, title a column so, or choose it with --column {missing}=TITLE"

    table = source.titled(list(wanted.values()), advice)
    roles = {key: table.required(*spellings) for key, spellings in wanted.items()}
    if len(set(roles.values())) < len(roles):
        raise InputError(f"one column would be read twice ({table.sources(roles)}); give --column for each")
    return table, roles


def _record(law: str, given: dict[str, Rational]) -> Data:
    parameters = {key: given.pop(key) for key in FAMILIES[law].parameter_names()}
    FAMILIES[law](*parameters.values())  # A parameter out of range is refused here, where its row is known.
    if given.get("shift", 0) == 0 and given.get("factor", 1) == 1:
        return {"law": law, **parameters, **{key: given[key] for key in given if key not in _MOVES}}
    return {"law": "affine", "of": {"law": law, **parameters}, **given}


def _states_law(rows: Rows, column: int, law: str) -> bool:
    """Whether the column gives each row's law, which must then be `law`."""
    title, known = folded(rows.table.titles[column]), {name.replace("-", ""): name for name in FAMILIES}
    stated = {cell: known.get(folded(str(cell)).replace("-", "")) for cell in rows[column]}
    if title not in ("law", "distribution", "dist") and not (all(stated.values()) and law in stated.values()):
        return False
    if other := [cell for cell in stated if stated[cell] != law]:
        seen = f"says that the law is {quoted(other[0])} on {rows.place_of(other[0], [column])}"
        refuse = title == "law" or any(map(stated.get, other))
        rows.table.doubt([column], seen, f"read it as {law}", "give a mix of laws in JSON", refuse)
    return True


def _name_columns(rows: Rows, others: Sequence[int]) -> list[int]:
    """The columns that name the rows. Those that no title or option chose must tell the rows apart."""
    table, chosen = rows.table, rows.table.options.name_column
    if chosen != "name" or table.column(chosen) is not None:
        return [table.required(chosen)] if chosen else []
    labels = [c for c in others if c < table.labels and (table.titles[c] or not _counts_rows(rows[c]))]
    texts = [c for c in others if any(cell != "" and is_text([cell]) for cell in rows[c])]
    for columns in (labels, texts if len(texts) == 1 else []):
        keys = set(zip(*(rows[column] for column in columns), strict=True))
        if columns and len(keys) == len(rows) and ("",) * len(columns) not in keys:
            return columns
    return []


def _counts_rows(cells: Sequence[Cell]) -> bool:
    return any(list(map(str, cells)) == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _account_for(rows: Rows, columns: Sequence[int], roles: Mapping[str, int], law: str) -> dict[str, int]:
    """Doubt the columns of numbers that the law did not use. Returns any shift, which SciPy calls `loc`."""
    table, shift = rows.table, dict[str, int]()
    harmless = _HARMLESS - {key for family in FAMILIES.values() for key in family.parameter_names()}
    # Without a count or quartiles beside them, a minimum and a maximum may cut the law off.
    harmless -= set() if table.matching("count", "n", "50%") else {"min", "max", "minimum", "maximum"}
    for column in (column for column in columns if not is_text(rows[column])):
        title, called = folded(table.titles[column]), table.called(column)
        if title in ("shift", "loc") and "shift" not in {*roles, *shift}:
            shift["shift"] = column
            table.doubt([column], "is titled like a shift", "added it", f"give --column shift={called}")
        elif title not in {*harmless, *roles} and (title in _MOVES or not _counts_rows(rows[column])):
            fix = f"give --column shift={called} or --column factor={called} if it moves the law"
            table.doubt([column], f"holds numbers that a {law} law has no use for", "ignored it", fix)
    return shift


def _named_rows(table: Table, labels: Sequence[int], parameter: int) -> Rows:
    """The rows that are variables, with each one's whole name in the first of the `labels`."""
    rows = Rows(table, table.besides([]), dict.fromkeys(labels, names.name_reader(merge=False)))
    named = cast(list[str], rows[labels[0]])
    found = {row: _summary(rows, row, x, parameter) for row, x in enumerate(named) if words.total_points(x)}
    if len(labels) > 1:
        named[:] = (" ".join(str(rows[c][row]) for c in labels).strip() for row in range(len(rows)))
    skipped = summaries.to_skip(found, table)
    rows.keep(row not in skipped for row in range(len(rows)))
    names.drop_nameless(rows, labels[0])
    first: dict[str, int] = {}
    for row, name in enumerate(named):
        if first.setdefault(name, row) != row:
            raise InputError(f"{rows.place(row)}: {quoted(name)} has a row already; give each variable one")
    return rows


def _summary(rows: Rows, row: int, name: str, parameter: int) -> Summary:
    """A pooled row shows in its first parameter or its count. Its spread is no sum or mean of the spreads."""
    place, label = rows.place(row), Label.of(name)
    closes = row == len(rows) - 1 and name.casefold() in words.CLOSING_WORDS
    found = [weigh(place, label, []).at_most(1 + closes)]
    for column in [parameter, *rows.table.matching("n", "count", "len", "size")] if row > 1 else []:
        *above, own = map(likely_number, rows[column][: row + 1])
        if own is not None and set(above) != {own}:
            summary = weigh(place, label, [(own, Span.of(above))])
            if summary.statistic == "sum" or (summary.statistic and column == parameter):
                found.append(summary)
    return max(found, key=lambda summary: summary.points)
