"""The layout of laws: each row is a variable, with a column for each parameter of its law."""

from collections.abc import Sequence

from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.tables import names, titles
from exactstoch.formats.tables.cells import Cell, Sheet, content
from exactstoch.formats.tables.headers import find_table
from exactstoch.formats.tables.long import cost_column
from exactstoch.formats.tables.numbers import find_mark, require_one_currency
from exactstoch.formats.tables.options import TableOptions
from exactstoch.formats.tables.totals import Total, to_skip
from exactstoch.formats.tables.variables import Reading, numbers_in
from exactstoch.formats.text import Notify
from exactstoch.laws.families import FAMILIES


def read_laws(sheets: Sequence[Sheet], options: TableOptions, with_costs: bool, warn: Notify) -> Reading:
    if options.law not in FAMILIES:
        advice = "give it in JSON" if options.law == "mixture" else f"choose one of {', '.join(FAMILIES)}"
        raise InputError(f"a table cannot hold the law {quoted(options.law)}; {advice}")
    if options.wide or options.probability_column or options.count_column or options.value_column != "value":
        raise InputError("with --law, each row is a variable; of the columns, choose only its name and cost")
    family = FAMILIES[options.law]
    keys = family.parameter_names()
    table = find_table(sheets, keys, f"with --law {options.law}, title the parameters' columns so")
    columns = {key: table.required_column(key) for key in keys}
    if with_costs:
        columns["cost"] = cost_column(table, options.cost_column)
    chosen = options.name_column
    labels = table.column("name") if chosen == "name" else table.required_column(chosen) if chosen else None
    unused = "probability_column", "count_column", "merge_names"
    options.report_unused(warn, *unused, since="with --law each row is a variable of its own")
    if labels is None:
        options.report_unused(warn, "totals", "missing_names", since="the rows have no names")
    if (stated := table.column("law")) is not None and stated != labels:
        for line, cells in table.rows():
            if str(cells[stated]).strip().casefold() != options.law:
                raise InputError(
                    f"{table.sheet.place(line)}: the law is {quoted(str(cells[stated]))}, not {options.law}; "
                    "a table holds one law, so give a mix in JSON"
                )

    name_of = names.name_reader(merge=False)
    rows = {line: (None if labels is None else name_of(cells[labels]), cells) for line, cells in table.rows()}
    for line in _not_variables({line: name for line, (name, _) in rows.items()}, table.sheet, options, warn):
        del rows[line]
    cells_of = {
        key: [content(cells[column]) for _, cells in rows.values()] for key, column in columns.items()
    }
    for key, column_cells in cells_of.items():
        if "" in column_cells:
            place = table.sheet.place(list(rows)[column_cells.index("")])
            raise InputError(f"{place}, {key}: the cell is blank; fill it in, or remove the row")

    def place_of(cell: Cell) -> str:
        return table.place_of(cell, list(columns.values()))

    require_one_currency([cell for column in cells_of.values() for cell in column], place_of)
    mark = options.decimal or find_mark(cells_of, table.sheet.delimiter, place_of, warn)
    numbers = {key: numbers_in(table, columns[key], key, cells, mark) for key, cells in cells_of.items()}
    variables: list[dict[str, object]] = []
    for position, (line, (name, _)) in enumerate(rows.items()):
        given = {key: numbers[key][cells_of[key][position]] for key in columns}
        with located(table.sheet.place(line)):
            family(*(given[key] for key in keys))
        variables.append({"name": name, "law": options.law, **given})
    used = {**({} if labels is None else {"name": labels}), **columns}
    sources = ", ".join(f"{role} from {table.called(column)}" for role, column in used.items())
    ignored = [column for column in range(len(table.header)) if column not in (*used.values(), stated)]
    read = f"read {counted(len(rows), 'row')} as {counted(len(rows), f'{options.law} law')}"
    return Reading(variables, f"{read}: {sources}{table.ignoring(ignored)}")


def _not_variables(
    rows: dict[int, str | None], sheet: Sheet, options: TableOptions, warn: Notify
) -> set[int]:
    """The lines that hold totals or have no name. Every other name must be there once."""
    lines: dict[str, int] = {}
    for line, name in rows.items():
        if name is not None:
            lines.setdefault(name, line)

    def place(name: str) -> str:
        return sheet.place(lines[name])

    for name in lines:
        names.require_text(name, place)
    missing = names.missing_names(lines, options.missing_names, place, warn)
    skipped = {line for line, name in rows.items() if name in missing}
    if skipped:
        warn(f"skipped {counted(len(skipped), 'row')} with no name")
    totals = {
        line: Total(sheet.place(line), f"{quoted(name)} is named like a sum or a mean", "likely")
        for line, name in rows.items()
        if name and titles.is_total_name(name) and options.totals != "keep"
    }
    skipped.update(to_skip(totals, options.totals, warn))
    for line, name in rows.items():
        if name is not None and line not in skipped and lines[name] != line:
            raise InputError(f"{sheet.place(line)}: {quoted(name)} has a row already; give each variable one")
    return skipped
