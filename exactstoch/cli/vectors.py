"""`exactstoch vectors`."""

from typing import Unpack, cast

import click

from exactstoch.cli import suspects
from exactstoch.cli.common import say_json, tell
from exactstoch.cli.exits import Exit
from exactstoch.cli.help import in_sections
from exactstoch.cli.streams import output_failure
from exactstoch.core.problem import ProblemName
from exactstoch.core.records import Json
from exactstoch.errors import LimitReached
from exactstoch.fuzzing.shape import Shape
from exactstoch.fuzzing.vectors import DEFAULT_COUNT, vectors

_Command = in_sections(count="Output", only="Which cases")


@click.command("vectors", cls=_Command)
@suspects.problem_argument
@click.option(
    "--count", default=DEFAULT_COUNT, show_default=True, metavar="N", help="How many lines to print."
)
@click.option("--seed", default=0, show_default=True, metavar="S", help="Another seed gives other instances.")
@click.option("--traces", is_flag=True, help="Add the trace of a run of the paper's scheme to each line.")
@suspects.shape_options
def command(
    problem: ProblemName, count: int, seed: int, traces: bool, **shaping: Unpack[suspects.Shaping]
) -> Exit:
    """Print labelled instances with exact answers, as JSON Lines.

    Where optima tie, a right solver may give another solution, so compare values.

    For santa, compare the status and test your own assignment against the demands. For rounding, the answer
    is one sample of at most 20 draws, so test that yours keep the degrees. With laws that are not finite,
    an answer's value and bound are within 1/1000 of each other.

    The families of cases take turns, and a seed gives the same lines on every machine.
    """
    try:
        for vector in vectors(problem, count=count, seed=seed, shape=Shape(**shaping), traces=traces):
            say_json(cast(Json, vector))
            if output_failure():
                break
    except LimitReached as error:
        tell(f"undecided: {error}")
        return Exit.UNDECIDED
    return Exit.ESTABLISHED
