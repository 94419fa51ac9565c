"""`solve --lines` and `check --lines`: one line of JSON out for each line in, in order and at once."""

import traceback
from collections.abc import Callable, Collection, Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import click
from click.core import ParameterSource

from exactstoch.cli.common import tell, write_out
from exactstoch.cli.exits import Exit
from exactstoch.cli.reading import Command, Reading
from exactstoch.cli.streams import output_failure
from exactstoch.cli.supervisor import command_allowance, supervised, why_stopped
from exactstoch.core.records import Json
from exactstoch.core.watchdog import watched
from exactstoch.errors import InputError, LimitReached
from exactstoch.formats.instances import Overrides
from exactstoch.formats.json_text import dump_json, parse_json
from exactstoch.formats.lines import Line, open_lines
from exactstoch.formats.text import decode, source_name
from exactstoch.limits import MAX_FILE_BYTES
from exactstoch.oracle.allowance import Allowance
from exactstoch.oracle.options import budget

# From a line's JSON data to what is printed for it, and its exit code. It must pickle.
Respond: TypeAlias = Callable[[Mapping[str, object], Allowance], tuple[Json, Exit]]

_FOR_JSON = ("problem", "k", "r", "normalize", "sense", "fallback", "units", "arrival", "encoding")


def lines_options(command: Command) -> Command:
    options = [
        click.option("--lines", is_flag=True, help="Read JSON Lines, and print a line of JSON for each."),
        click.option(
            "--jobs", default=1, show_default=True, metavar="N", help="With --lines: use this many processes."
        ),
        click.option("--scheduler", metavar="ADDRESS", help="With --lines: use the Dask cluster there."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def refuse_options(names: Collection[str], fault: str) -> None:
    """Raise `InputError` if one of the running command's options was given."""
    context = click.get_current_context()
    for option in context.command.params:
        if option.name in names and context.get_parameter_source(option.name) is ParameterSource.COMMANDLINE:
            raise InputError(f"{option.opts[0]} {fault}")


def refuse_workers() -> None:
    refuse_options(("jobs", "scheduler"), "spreads many instances over workers; add --lines, or leave it out")


def overrides_for_lines(reading: Reading) -> Overrides:
    refuse_options(reading.keys() - _FOR_JSON, "is for a table, but --lines reads JSON; leave it out")
    return Overrides(
        reading["problem"],
        reading["k"],
        reading["r"],
        reading["normalize"],
        reading["sense"],
        reading["fallback"],
        reading["units"],
        reading["arrival"],
    )


class Reply(NamedTuple):
    """`fault` is the traceback of a fault of ours, for standard error."""

    text: str
    code: Exit
    fault: str | None = None


@dataclass(frozen=True)
class Responder:
    """Answers one line in any process. The limits are for each line by itself."""

    respond: Respond
    time_limit: str
    memory_limit: int
    encoding: str | None

    def __call__(self, line: Line) -> Reply:
        from exactstoch.executor.tasks import stop_if_cancelled

        allowance = budget(self.time_limit, self.memory_limit, lambda _: stop_if_cancelled())
        fault = None
        try:
            data, code = watched(lambda: self.respond(self._data(line), allowance), allowance.command_overrun)
        except InputError as error:
            message, code = str(error), Exit.BAD_INPUT
        except (LimitReached, MemoryError) as error:
            message, code = why_stopped(error, "there was a result"), Exit.UNDECIDED
        except Exception as error:
            fault, code = f"line {line.number}: {traceback.format_exc()}", Exit.OUR_FAULT
            message = (
                f"a fault in exactstoch ({type(error).__name__}: {error}); please report it with this line"
            )
        else:
            if allowance.interrupted:
                raise KeyboardInterrupt
            return Reply(dump_json(data), code)
        return Reply(dump_json({"error": f"line {line.number}: {message}"}), code, fault)

    def _data(self, line: Line) -> Mapping[str, object]:
        if line.content is None:
            raise InputError(
                f"is longer than the limit of {MAX_FILE_BYTES >> 20} MiB; give a smaller instance"
            )
        data = parse_json(
            decode(line.content, self.encoding or "utf-8", other_fix=", or give --encoding"), one_line=True
        )
        if not isinstance(data, Mapping):
            raise InputError("is not a JSON object; put one whole object on each line")
        return data


def answer_lines(path: str, responder: Responder, jobs: int, scheduler: str | None) -> Exit:
    """Print a reply to each line of the file, and return the highest of their codes."""
    from exactstoch.executor import WorkerLost, open_executor

    highest = Exit.ESTABLISHED

    def work() -> None:
        nonlocal highest
        with (
            open_lines(path) as lines,
            open_executor(jobs, scheduler) as executor,
            closing(executor.map(responder, lines)) as replies,
        ):
            reply = None
            for reply in replies:
                write_out(reply.text)
                highest = max(highest, reply.code)
                if reply.fault is not None:
                    tell(reply.fault)
                if output_failure():
                    return
            if reply is None:
                tell(f"{source_name(path)}: holds no line, so nothing was done")

    try:
        # The run as a whole has no limit, but an abort for lack of memory must still end in exit 3.
        supervised(work, command_allowance(responder.time_limit, responder.memory_limit), lambda: None)
    except (WorkerLost, KeyboardInterrupt) as error:
        tell(f"undecided: {str(error) or 'interrupted'}")
        return max(highest, Exit.UNDECIDED)
    return highest
