"""Exit codes and output, the same for every command. A command returns its `Exit`."""

import io
import os
import sys
import traceback
from collections.abc import Sequence
from enum import IntEnum
from typing import NoReturn

import click

from exactstoch.claims import ClaimViolation
from exactstoch.core.phrases import printable
from exactstoch.core.problem import Problem
from exactstoch.core.records import Json
from exactstoch.errors import InputError
from exactstoch.formats.instances import write_instance
from exactstoch.formats.json_text import dump_json


class Exit(IntEnum):
    ESTABLISHED = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    OUR_FAULT = 4


def say(text: str) -> None:
    """Print a result for a person. Control characters other than line ends are shown, not obeyed."""
    _write("".join(printable(line) + "\n" for line in text.split("\n")))


def say_json(data: Json) -> None:
    _write(dump_json(data))


def tell(message: str) -> None:
    """Print a message on standard error."""
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


def _write(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A reader such as `head` may leave early. The exit code must still tell the verdict.
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written ({error.strerror}); redirect it") from None


def run_command(command: click.Command, name: str) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", newline="\n")
    sys.exit(exit_code(command, name, sys.argv[1:]))


def exit_code(command: click.Command, name: str, arguments: Sequence[str]) -> int:
    """Run a command. Python's own exit code for a crash is 1, which here would mean "refuted"."""
    try:
        return int(command.main(list(arguments), prog_name=name, standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return Exit.BAD_INPUT
    except InputError as error:
        tell(f"error: {error}")
        return Exit.BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        tell("undecided: interrupted")
        return Exit.UNDECIDED
    except MemoryError:
        tell("undecided: the machine ran out of memory; lower --memory-limit")
        return Exit.UNDECIDED
    except ClaimViolation as error:
        tell(f"fault: {error}\nThis is a fault in exactstoch or in the paper. Please report it.")
        if isinstance(error.instance, Problem):
            tell(f"The instance: {dump_json(write_instance(error.instance)).strip()}")
        return Exit.OUR_FAULT
    except Exception:
        tell(f"{traceback.format_exc()}This is a fault in exactstoch. Please report it with your input.")
        return Exit.OUR_FAULT
