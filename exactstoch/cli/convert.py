"""`exactstoch convert`."""

import gzip
import os
from typing import Unpack

import click

from exactstoch.cli import options
from exactstoch.cli.common import tell, write_out
from exactstoch.cli.exits import Exit
from exactstoch.cli.help import in_sections
from exactstoch.cli.reading import Reading, reading_options
from exactstoch.cli.supervisor import command_allowance, supervised
from exactstoch.errors import InputError, located
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.output import require_destinations, write_atomically
from exactstoch.formats.programs.fitting import program_text
from exactstoch.lp.problem import LinearProgram
from exactstoch.oracle.load import dump, load

_FORMATS = ("json", "mps", "lp")

_FINER_RULES = """
MPS is both free and fixed whenever names have at most 8 characters and numbers at most 12. A bound of size
1e20 or more is refused in MPS and LP files, since it would be read as no bound.

Two changes keep the optimum, and get a notice. A name that the format cannot hold becomes C7 or R7, by its
position, unless only a space is in the way and fixed MPS can keep it. A row with two different bounds
becomes two rows in an LP file, and in MPS if the bounds cross.

GLPK refuses OBJSENSE and a constant in an LP file, and gives the constant in MPS the other sign. PuLP reads
no RANGES and no second N row. So --portable makes the constant a column that is fixed at 1, splits each
range into two rows, and leaves out rows with no bounds. In MPS it turns a maximum into the minimum of minus
the objective, so the optimum changes its sign.
"""

_Command = in_sections(to="Output", time_limit="Limits")


@click.command("convert", cls=_Command, epilog=_FINER_RULES)
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
@click.option("--to", type=click.Choice(_FORMATS), help="The format of OUT, where its name does not say.")
@click.option("--fixed", is_flag=True, help="Write fixed MPS: names of 8 characters, numbers of 12.")
@click.option("--portable", is_flag=True, help="Avoid what GLPK or PuLP would refuse or misread.")
@click.option(
    "--digits", type=click.IntRange(1, 1000), metavar="N", help="Round numbers to N significant digits."
)
@options.checking_time_limit_option
@options.checking_memory_limit_option
@reading_options
def command(
    source: str,
    target: str,
    to: str | None,
    fixed: bool,
    portable: bool,
    digits: int | None,
    time_limit: str,
    memory_limit: int,
    **reading: Unpack[Reading],
) -> Exit:
    """Convert an instance between JSON, MPS and the CPLEX LP format.

    IN is any file that solve reads. OUT ends in .json, .mps or .lp, and then in .gz if it is to be
    compressed. Either may be -; standard output gets JSON unless --to says otherwise.
    """
    stem = target.lower().removesuffix(".gz")
    to = to or ("json" if target == "-" else os.path.splitext(stem)[1][1:])
    if to not in _FORMATS:
        raise InputError(f"{target}: the name gives no format; end it in .json, .mps or .lp, or give --to")
    if fixed and to != "mps":
        raise InputError("--fixed is for MPS; leave it out")
    if to == "json" and (portable or digits):
        raise InputError("JSON holds every instance exactly; leave out --portable and --digits")
    require_destinations([None if target == "-" else target], sources=[source])
    name, notices = "standard output" if target == "-" else target, list[str]()

    def work() -> str:
        problem = load(source, notify=tell, **reading)
        with located(name):
            if to == "json":
                return dump_json(dump(problem))
            if not isinstance(problem, LinearProgram):
                raise InputError(
                    f"the format holds only linear programs, not {problem.problem_name}; write JSON"
                )
            return program_text(
                problem,
                "mps" if to == "mps" else "lp",
                notices.append,
                fixed=fixed,
                portable=portable,
                digits=digits,
            )

    allowance = command_allowance(time_limit, memory_limit)
    text = supervised(work, allowance, allowance.overrun)
    for notice in notices:
        tell(f"{name}: {notice}")
    if target == "-":
        write_out(text)
    else:
        write_atomically(target, text if stem == target.lower() else gzip.compress(text.encode(), mtime=0))
    return Exit.ESTABLISHED
