"""The long layout: each row has a variable's name and one of its values."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import zip_longest
from typing import cast

from exactstoch.arithmetic.display import decimal, readable
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.phrases import counted
from exactstoch.errors import InputError, quoted
from exactstoch.formats.tables import names, summaries
from exactstoch.formats.tables.cells import Cell
from exactstoch.formats.tables.headers import Source
from exactstoch.formats.tables.numbers import read_numbers, require_amounts
from exactstoch.formats.tables.pairing import read_scenarios, scenario_columns, unmeasured_cells
from exactstoch.formats.tables.table import Data, Reading, Rows, Table, variable
from exactstoch.formats.tables.unused import Unused, doubt_titles, weights_among
from exactstoch.formats.tables.words import may_title_weights

# So many rows rule out most unused columns, which then need not be kept.
_SAMPLE = 5000


def read_long(source: Source, with_costs: bool, paired: bool) -> Reading:
    options = source.options
    options.report_unused(source.notices, "column", since="there is no --law")
    # `melt` calls the column of names "variable".
    spellings = ["name", "variable"] if options.name_column == "name" else [options.name_column]
    table = source.titled([spellings, [options.value_column]], _advice)
    name, value = table.required(*spellings), table.required(options.value_column)
    roles = {"name": name, "value": value} | ({"cost": table.cost_column()} if with_costs else {})
    rows, keys = _read(table, roles, paired)
    labels = summaries.labels_in(rows, table.besides(roles.values()))
    unmeasured = unmeasured_cells(rows, name, value, keys) if paired else None
    if "" in rows[value]:
        labels = [label for label, cell in zip(labels, rows[value], strict=False) if cell != ""]
        _drop_missing_values(rows, name, value, quietly=paired)
    numbers = read_numbers(rows, {column: role for role, column in roles.items() if role != "name"})
    named, values = cast(list[str], rows[name]), list(map(numbers.get, rows[value]))
    found = summaries.in_long(rows, named, values, labels, "probability" in roles)
    if skipped := summaries.to_skip(found, table):
        rows.keep(map(skipped.isdisjoint, zip_longest(named, labels)))
    names.drop_nameless(rows, name)
    scenarios = read_scenarios(rows, roles, keys, numbers, unmeasured) if keys else None
    if paired and scenarios is not None:
        variables, filled = scenarios.filled(options.fill)
        how = f", scenario from {table.listing(keys)}; {counted(scenarios.size, 'scenario')}"
        how += ", equally likely" * (scenarios.weights is None) + filled
    else:
        variables, keys = _variables(rows, roles, numbers), []
        how = "" if roles.keys() & {"probability", "count"} else "; a variable's rows are equally likely"
    names.doubt_near_names((str(each["name"]) for each in variables), table.notices)
    description = (
        f"read {counted(len(rows), 'row')} as {counted(len(variables), 'variable')}: {table.sources(roles)}"
        + how
        + table.rest([*roles.values(), *keys])
    )
    return Reading(variables, description, "probability" in roles, scenarios)


def _advice(table: Table | None) -> str:
    if table is not None and table.matching("mean") and table.matching("sd", "std", "se", "sem"):
        return "give --law normal if each row is a law, or choose with --name-column and --value-column"
    return "choose them with --name-column and --value-column, or give --wide if each column is a variable"


def _read(table: Table, roles: dict[str, int], paired: bool) -> tuple[Rows, list[int]]:
    """The rows, and the columns that label scenarios. One of probabilities or counts is added to `roles`."""
    options, name, value = table.options, roles["name"], roles["value"]
    if options.probability_column and options.count_column:
        raise InputError("a row has a probability or a count; give only one of their columns")
    if options.count_column:
        roles["count"] = table.required(options.count_column)
    elif options.probability_column:
        roles["probability"] = table.required(options.probability_column)
    open_question = options.probability_column is None and not options.count_column
    if open_question and (column := table.column("probability", "probabilities")) is not None:
        roles["probability"], open_question = column, False
    keys = scenario_columns(table, name, roles.values(), required=paired)
    stated = keys if paired or options.scenario_column else []
    unused = table.unused([*roles.values(), *stated])
    unused = [c for c in unused if c >= table.labels or may_title_weights(table.titles[c])]
    doubt_titles(table, unused, value)
    readers = {name: names.name_reader(options.merge_names)}
    first = Rows(table, [value, *unused], readers, _SAMPLE if open_question and unused else 0)
    unused = [c for c in unused if open_question and Unused(first, name, value, c).may_matter()]
    readers |= {column: names.name_reader(False) for column in keys if column not in unused}
    rows = Rows(table, [*roles.values(), *unused], readers)
    roles.update(weights_among([Unused(rows, name, value, column) for column in unused], table))
    return rows, [] if set(keys) & set(roles.values()) else keys


def _drop_missing_values(rows: Rows, name: int, value: int, *, quietly: bool) -> None:
    before, warn = set(rows[name]), rows.table.notices.warn
    skipped = rows.keep(cell != "" for cell in rows[value])
    if not rows:
        raise InputError(f"no row has a value in {rows.table.called(value)}; check --value-column")
    if quietly:
        return
    warn(f"skipped {counted(skipped, 'row')} with a blank or NA value")
    if lost := sorted(map(str, before - {"", *rows[name]})):
        warn(f"left out {counted(len(lost), 'name')} with no value at all, such as {quoted(lost[0])}")


def _variables(rows: Rows, roles: Mapping[str, int], numbers: Mapping[Cell, Rational]) -> list[Data]:
    role = next((role for role in ("probability", "count") if role in roles), None)
    columns = [rows[roles["name"]], rows[roles["value"]]]
    if role:
        require_amounts(rows, roles[role], role, numbers)
        columns.append(rows[roles[role]])
    values, weights = defaultdict[Cell, list[Rational]](list), defaultdict[Cell, list[Rational | int]](list)
    for key, times in Counter(zip(*columns, strict=True)).items():
        values[key[0]].append(numbers[key[1]])
        weights[key[0]].append(times * numbers[key[2]] if role else times)
    costs = _costs(rows, roles, numbers) if "cost" in roles else {}
    records, misses = [], []
    for name in values:
        total = Rational(sum(weights[name]))
        if role == "count" and total == 0:
            raise InputError(f"every count of {quoted(name)} is 0; remove its rows")
        if role == "probability" and abs(total - 1) > summaries.ROUNDING:
            total = ONE
        elif role == "probability" and total != 1:
            misses.append(abs(total - 1))
        records.append(variable(str(name), values[name], weights[name], total))
        if "cost" in roles:
            if name not in costs:
                raise InputError(f"{quoted(name)} has no cost; give it on one of its rows")
            records[-1]["cost"] = costs[name]
    if misses:
        rows.table.notices.warn(
            f"rescaled the probabilities of {counted(len(misses), 'variable')}, whose sum missed 1 "
            f"by at most {decimal(max(misses), 2, upward=True)}, as rounded floating-point numbers do"
        )
    return records


def _costs(rows: Rows, roles: Mapping[str, int], numbers: Mapping[Cell, Rational]) -> dict[Cell, Rational]:
    require_amounts(rows, roles["cost"], "cost", numbers)
    costs: dict[Cell, Rational] = {}
    for row, (name, cell) in enumerate(zip(rows[roles["name"]], rows[roles["cost"]], strict=True)):
        if cell != "" and costs.setdefault(name, numbers[cell]) != numbers[cell]:
            raise InputError(
                f"{rows.place(row)}: {quoted(name)} costs {readable(numbers[cell])} here but "
                f"{readable(costs[name])} above; give each variable one cost"
            )
    return costs
