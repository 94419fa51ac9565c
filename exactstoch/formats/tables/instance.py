"""From sheets to an instance."""

from exactstoch.core.variables import has_costs
from exactstoch.errors import InputError
from exactstoch.formats.instances import AnyProblem, Overrides, read_instance
from exactstoch.formats.tables.headers import Source
from exactstoch.formats.tables.long import read_long
from exactstoch.formats.tables.named_laws import read_laws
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
    layout = read_laws if options.law is not None else read_wide if options.wide else read_long
    reading = layout(source, has_costs(record_type))
    if not has_costs(record_type):
        options.report_unused(notices, "cost_column", since=f"{name} has no costs")
    if not reading.has_probabilities:
        notices.ignored("no column was read as probabilities", normalize=overrides.normalize)
    notices.describe(reading.description)
    return read_instance({"format": FORMAT, "variables": reading.variables}, overrides)
