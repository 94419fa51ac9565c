"""`exactstoch solve`."""

from contextlib import ExitStack
from typing import Unpack, get_args

import click

from exactstoch.arithmetic.rational import Rational
from exactstoch.cli import options
from exactstoch.cli.common import say, tell, write_out
from exactstoch.cli.exits import Exit
from exactstoch.cli.help import in_sections
from exactstoch.cli.lines import (
    Responder,
    answer_lines,
    lines_options,
    overrides_for_lines,
    refuse_options,
    refuse_workers,
)
from exactstoch.cli.progress import progress_display
from exactstoch.cli.reading import Reading, reading_options
from exactstoch.cli.responses import Solving, code_of_status
from exactstoch.cli.supervisor import command_allowance, supervised
from exactstoch.core.records import Json, Record
from exactstoch.core.run import GuessSource, Method
from exactstoch.core.terms import is_default
from exactstoch.core.watchdog import optional
from exactstoch.errors import InputError
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.notices import Notices
from exactstoch.formats.output import require_destinations, write_atomically
from exactstoch.formats.report import on_paired_rows
from exactstoch.limits import FORMAT
from exactstoch.oracle.interrupts import interruptible
from exactstoch.oracle.load import load
from exactstoch.oracle.negative_outcomes import doubt_negative_outcomes
from exactstoch.oracle.options import epsilon_for_many
from exactstoch.oracle.result import Result
from exactstoch.oracle.scheme_options import SchemeOptions
from exactstoch.oracle.solve import solve_within

EXAMPLE = {
    "format": FORMAT,
    "problem": "prophets",
    "variables": [
        {"name": "steady offer", "values": ["40", "50"], "probabilities": ["1/2", "1/2"]},
        {"name": "risky offer", "values": ["0", "60", "90"], "probabilities": ["1/3", "1/2", "1/6"]},
        {"name": "long shot", "values": ["0", "300"], "probabilities": ["9/10", "1/10"]},
    ],
}

_DRAWING_SECONDS = 60

_FINER_RULES = """
--problem, --k and --r override a file. With --problem, a k, r or cost that the new problem has no use for
is dropped.

With --lines, the options hold for every line, and the limits for each line by itself. --certificate -
prints a certificate in place of each result, and --jobs and --scheduler do not change the output. A blank
line is an error. The input is UTF-8 unless a byte-order mark or --encoding says otherwise, and is not
unpacked. Options that write a file or read a table are refused.
"""

_Command = in_sections(
    epsilon="The method", guesses="With --method scheme", seed="The run", certificate="Output"
)


@click.command("solve", cls=_Command, epilog=_FINER_RULES)
@click.argument("instance", required=False)
@options.epsilon_option
@click.option(
    "--method",
    type=click.Choice(get_args(Method)),
    default="search",
    show_default=True,
    help="Our fast search, or the paper's approximation scheme.",
)
@click.option(
    "--guesses",
    type=click.Choice(get_args(GuessSource)),
    default="guided",
    show_default=True,
    help="Where a scheme's guesses come from.",
)
@options.guess_option
@options.parameter_option
@options.trace_option
@click.option("--seed", type=int, default=0, show_default=True, help="The seed of any coins flipped.")
@options.time_limit_option
@options.memory_limit_option
@click.option("--certificate", metavar="FILE", help="Write the result with its proof; - prints that alone.")
@click.option("--plot", metavar="FILE", help="Draw the solution as .png, .svg or .pdf.")
@options.json_option
@lines_options
@reading_options
def command(
    instance: str | None,
    epsilon: str,
    method: Method,
    guesses: GuessSource,
    guess: str | None,
    parameter: tuple[str, ...],
    trace: str | None,
    seed: int,
    time_limit: str,
    memory_limit: int,
    certificate: str | None,
    plot: str | None,
    as_json: bool,
    lines: bool,
    jobs: int,
    scheduler: str | None,
    **reading: Unpack[Reading],
) -> Exit:
    """Solve an instance and prove the result.

    INSTANCE is a JSON, CSV, TSV, .xlsx, .mps or .lp file, which may be compressed, or - for
    standard input. Without it, a small example is solved. With --lines, it holds one instance on each line.
    """
    if lines:
        if instance is None:
            raise InputError("--lines needs a file of instances; name one, or give - for standard input")
        refuse_options(("plot", "trace", "guess"), "is for one instance, but --lines has many; leave it out")
        if certificate not in (None, "-"):
            raise InputError(
                "--lines writes no file; give --certificate - to print a certificate for each line"
            )
        solving = Solving(
            overrides_for_lines(reading),
            epsilon_for_many(epsilon),
            method,
            guesses,
            seed,
            SchemeOptions(options.named_values(parameter)),
            as_certificate=certificate is not None,
        )
        responder = Responder(solving, time_limit, memory_limit, reading["encoding"])
        return answer_lines(instance, responder, jobs, scheduler)
    refuse_workers()
    require_destinations(
        [path for path in (certificate, plot, trace) if path != "-"], sources=[instance, guess]
    )
    if certificate == trace == "-" or instance == guess == "-":
        raise InputError("two options ask for the same standard stream; give one of them a file")
    traces: list[dict[str, Json]] = []
    inner = SchemeOptions(options.named_values(parameter), guess, None if trace is None else traces.append)
    if plot is not None:
        from exactstoch.plots.figure import require_drawable

        require_drawable(plot)
    allowance = command_allowance(time_limit, memory_limit)

    def work() -> tuple[Result[Record | None, Rational | None], dict[str, str]]:
        """The result, and the JSON for each file, with - for standard output."""
        problem = load(EXAMPLE if instance is None else instance, notify=tell, **reading)
        if is_default(reading["fallback"]):
            doubt_negative_outcomes(problem, epsilon, Notices(tell, tell, reading["strict"]))
        # From here to the last word written, a first Ctrl-C only ends the search.
        until_written.enter_context(interruptible(allowance))
        with progress_display() as listener:
            allowance.start_search(listener)
            result = solve_within(problem, allowance, epsilon, method, guesses, seed, inner)
        texts = {}
        if certificate is not None:
            texts[certificate] = dump_json(result.certificate())
        if trace is not None and traces:
            texts[trace] = dump_json(traces[0])
        if as_json and "-" not in texts:
            texts["-"] = dump_json(result.to_json())
        return result, texts

    with ExitStack() as until_written:
        result, texts = supervised(work, allowance, allowance.command_overrun)
        in_words = "-" not in texts
        write_out(texts.pop("-", ""))
        try:
            for path, text in texts.items():
                write_atomically(path, text)
        finally:
            if in_words:
                say(str(result))
            elif caveat := on_paired_rows(result.problem, result.solution):
                tell("\n".join(caveat))
    if plot is not None:
        _draw(result, plot)
    return code_of_status(result.status)


def _draw(result: Result[object, object], path: str) -> None:
    from exactstoch.plots.figure import picture_file

    drawn = optional(
        lambda: picture_file(result, path, tell),
        lambda reason: tell(f"{path}: the picture could not be drawn ({reason})"),
        _DRAWING_SECONDS,
    )
    if drawn is not None:
        write_atomically(path, drawn)
