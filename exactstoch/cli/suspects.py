"""What `fuzz`, `replay` and `vectors` share: their options, and running and reporting on a suspect."""

import os
import shlex
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypedDict

import click

from exactstoch.cli.common import say, say_json, tell
from exactstoch.cli.exits import Exit
from exactstoch.cli.reading import Command
from exactstoch.core.phrases import printable
from exactstoch.core.problem import PROBLEM_NAMES
from exactstoch.core.terms import Sense
from exactstoch.formats.output import write_atomically
from exactstoch.fuzzing.failure import advice_on
from exactstoch.fuzzing.junit import junit_xml
from exactstoch.fuzzing.orphans import orphans_ended
from exactstoch.fuzzing.report import Report
from exactstoch.fuzzing.shape import TRAIT_NAMES, Shape, TraitName
from exactstoch.limits import DEFAULT_TIME_LIMIT_SECONDS

problem_argument = click.argument("problem", type=click.Choice(PROBLEM_NAMES), metavar="PROBLEM")
suspect_argument = click.argument("suspect", nargs=-1, required=True, metavar="-- COMMAND...")
stream_option = click.option(
    "--stream", is_flag=True, help="Start COMMAND once; it reads a line and prints a line for each case."
)
junit_option = click.option("--junit", metavar="FILE", help="Also write the report as JUnit XML.")
time_limit_option = click.option(
    "--time-limit",
    default=str(DEFAULT_TIME_LIMIT_SECONDS),
    show_default=True,
    metavar="SECONDS",
    help="Our own time to judge one case.",
)


class Shaping(TypedDict):
    """The arguments of `Shape` that `shape_options` supplies."""

    max_size: int
    max_values: int
    max_draws: int
    negative: bool
    empty: bool
    oversized: bool
    unmerged: bool
    extreme: bool
    inexact: bool | None
    only: tuple[TraitName, ...]
    sense: Sense | None
    fallback: str
    all_features: bool


def shape_options(command: Command) -> Command:
    bounds = {
        "max_size": "The most variables, jobs, columns, rows or edges.",
        "max_values": "The most values of one variable.",
        "max_draws": "The most draws of a rounding instance.",
    }
    features = {
        "negative": "Negative values, in the stopping problems or with --sense or --fallback.",
        "empty": "Empty instances, and k = 0.",
        "oversized": "k above the number of variables, and r above k.",
        "unmerged": "Values that are repeated, out of order or of probability 0.",
        "extreme": "Very large and very small numbers, to about 1e300 and 1e-300.",
        "inexact": "Numbers that doubles cannot hold, such as 1/3; left out if there is a tolerance.",
    }
    for name, words in reversed(features.items()):
        command = click.option(f"--{name}/--no-{name}", default=getattr(Shape, name), help=words)(command)
    for name, words in reversed(bounds.items()):
        flag = "--" + name.replace("_", "-")
        command = click.option(
            flag, default=getattr(Shape, name), show_default=True, metavar="N", help=words
        )(command)
    command = click.option(
        "--all-features",
        is_flag=True,
        help="Also what the default leaves out, such as names, an offset and parallel edges.",
    )(command)
    command = click.option(
        "--fallback", default="default", metavar="V", help="Every case has this fallback, which may be none."
    )(command)
    command = click.option("--sense", type=click.Choice(["min", "max"]), help="Every case has this sense.")(
        command
    )
    return click.option(
        "--only",
        multiple=True,
        type=click.Choice(TRAIT_NAMES),
        metavar="TRAIT",
        help=f"Every case has this trait. Repeatable. One of {', '.join(TRAIT_NAMES)}.",
    )(command)


@contextmanager
def leaving_no_process() -> Iterator[None]:
    """End every suspect on the way out, even when told to terminate: a suspect does not get our signals."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = [
        getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if in_main_thread and hasattr(signal, name)
    ]
    fatal = [number for number in numbers if signal.getsignal(number) is signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, signal.default_int_handler)
    try:
        with orphans_ended():
            yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def command_line(words: Sequence[str], suspect: Sequence[str]) -> str:
    return " ".join(map(_for_shell, ["exactstoch", *words, "--", *suspect]))


def _for_shell(word: str) -> str:
    """A word with a line end or a control character in it is escaped in a way that shells read back."""
    if printable(word) == word:
        return shlex.quote(word)
    plain = set(range(32, 127)) - set(b"\\'")
    return "$'" + "".join(chr(byte) if byte in plain else f"\\{byte:03o}" for byte in os.fsencode(word)) + "'"


def conclude(report: Report, name: str, suspect: Sequence[str], as_json: bool, junit: str | None) -> Exit:
    if as_json:
        say_json(report.to_json())
    else:
        say(str(report))
    if junit is not None:
        write_atomically(junit, junit_xml(report, name, shlex.join(suspect)))
    if (advice := advice_on(report.failures)) is not None:
        tell(advice)
    if report.failures:
        return Exit.REFUTED
    return Exit.ESTABLISHED if report else Exit.UNDECIDED
