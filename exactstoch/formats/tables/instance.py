"""From sheets to an instance."""

from exactstoch.core.variables import has_costs, has_laws
from exactstoch.errors import InputError
from exactstoch.formats.instances import AnyProblem, Overrides, read_instance
from exactstoch.formats.tables.headers import Source
from exactstoch.formats.tables.long import read_long
from exactstoch.formats.tables.named_laws import read_laws
from exactstoch.formats.tables.pairing import as_options
from exactstoch.formats.tables.wide import read_wide
from exactstoch.kinds import checker_named
from exactstoch.limits import FORMAT


def read_table(source: Source, overrides: Overrides) -> AnyProblem:
    name, options, notices = overrides.problem, source.options, source.notices
    if name is None:
        raise InputError("is not a JSON object; if it is a table, say which problem to solve with --problem")
    record_type = checker_named(name).record_type
    if "variables" not in record_type.__struct_fields__:
        raise InputError(f"a table lists random variables, which {name} does not have; give a JSON instance")
    paired = not has_laws(record_type)
    if options.law is None:
        reading = (read_wide if options.wide else read_long)(source, has_costs(record_type), paired)
    elif paired:
        raise InputError(f"{name} needs each variable's value in each scenario; leave out --law")
    else:
        options.report_unused(notices, "scenario_column", since="with --law each row is a variable")
        reading = read_laws(source, has_costs(record_type))
    if not paired:
        options.report_unused(notices, "fill", since=f"{name} skips a missing value")
    if not has_costs(record_type):
        options.report_unused(notices, "cost_column", since=f"{name} has no costs")
    if not reading.has_probabilities:
        notices.ignored("no column was read as probabilities", normalize=overrides.normalize)
    scenarios, data = reading.scenarios, {"format": FORMAT, "variables": reading.variables}
    if paired and scenarios is not None and scenarios.weights is not None:
        data["weights"] = scenarios.weights
    if doubted := scenarios if not paired and scenarios is not None and scenarios.move_together() else None:
        by = f" by {', '.join(doubted.columns)}" if doubted.columns else ""
        other = " ".join(filter(None, ("--problem probemax-paired", as_options(doubted.columns))))
        notices.doubt(
            f"the rows look paired{by}, and the variables move together",
            f"{name} takes them as independent, so its value need not hold on these rows",
            f"give {other} to choose a set by the rows, or --scenario-column '' if they are independent",
        )
    elif not paired and options.law is None:
        notices.ignored(
            f"{name} takes the variables as independent", scenario_column=any(options.scenario_column)
        )
    notices.describe(reading.description)
    problem = read_instance(data, overrides)
    if doubted and name == "probemax":
        problem._freeze(_paired_rows=([*doubted.series.values()], doubted.weights))
    return problem
