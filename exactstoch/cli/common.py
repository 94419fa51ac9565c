"""Output, and running a command to its exit code. A command returns its `Exit`."""

import signal
import sys
import traceback
from collections.abc import Callable, Sequence
from typing import NoReturn

import click

from exactstoch.claims import ClaimViolation
from exactstoch.cli.exits import Exit
from exactstoch.cli.streams import guard_streams, output_failure
from exactstoch.cli.supervisor import owning_the_process, why_stopped
from exactstoch.core.phrases import printable
from exactstoch.core.problem import Problem
from exactstoch.core.records import Json
from exactstoch.errors import InputError, LimitReached
from exactstoch.formats.instances import write_instance
from exactstoch.formats.json_text import dump_json


def say(text: str) -> None:
    write_out(for_a_person(text))


def for_a_person(text: str) -> str:
    """Whole lines, in which control characters are shown and not obeyed."""
    return "".join(printable(line) + "\n" for line in text.split("\n"))


def say_json(data: Json) -> None:
    write_out(dump_json(data))


def tell(message: str) -> None:
    """Print a message on standard error."""
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


def write_out(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()


def run_command(command: click.Command, name: str) -> NoReturn:
    run_program(lambda: exit_code(command, name, sys.argv[1:]))


def run_program(program: Callable[[], int]) -> NoReturn:
    """Leave with the code that `program` returns, whatever state the process was started in."""
    guard_streams()
    if hasattr(signal, "SIGCHLD"):
        # A parent may hand it down ignored, and the system then discards our children's exit codes.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    try:
        with owning_the_process():
            code = program()
    except KeyboardInterrupt:
        code = Exit.UNDECIDED
    except BaseException:  # Also a library's own `sys.exit(1)`, and a failure to report a failure.
        traceback.print_exc()
        code = Exit.OUR_FAULT
    sys.stdout.flush()
    failure = output_failure()
    # A reader such as `head` may leave early. The exit code must still tell the verdict.
    if failure is not None and not isinstance(failure, BrokenPipeError):
        tell(f"error: standard output cannot be written ({failure.strerror}); redirect it")
        code = Exit.OUR_FAULT if code == Exit.OUR_FAULT else Exit.BAD_INPUT
    sys.exit(code)


def exit_code(command: click.Command, name: str, arguments: Sequence[str]) -> int:
    """Run a command. Python's own exit code for a crash is 1, which here would mean "refuted"."""
    try:
        return int(command.main(list(arguments), prog_name=name, standalone_mode=False) or 0)
    except SystemExit as error:
        if error.code not in (0, None):
            raise
        return Exit.ESTABLISHED  # Shell completion ends so.
    except click.ClickException as error:
        error.show()
        return Exit.BAD_INPUT
    except InputError as error:
        tell(f"error: {error}")
        return Exit.BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        tell("undecided: interrupted")
        return Exit.UNDECIDED
    except (LimitReached, MemoryError) as error:
        tell(f"undecided: {why_stopped(error, 'there was a result')}")
        return Exit.UNDECIDED
    except ClaimViolation as error:
        tell(f"fault: {error}\nThis is a fault in exactstoch or in the paper. Please report it.")
        if isinstance(error.instance, Problem):
            tell(f"The instance: {dump_json(write_instance(error.instance)).strip()}")
        return Exit.OUR_FAULT
    except Exception:
        tell(f"{traceback.format_exc()}This is a fault in exactstoch. Please report it with your input.")
        return Exit.OUR_FAULT
