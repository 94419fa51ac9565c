"""`exactstoch vectors`."""

from typing import Unpack

import click

from exactstoch.cli import suspects
from exactstoch.cli.common import Exit, say_json, tell
from exactstoch.cli.streams import output_failure
from exactstoch.core.problem import ProblemName
from exactstoch.errors import LimitReached
from exactstoch.fuzzing.shape import Shape
from exactstoch.fuzzing.vectors import DEFAULT_COUNT, vectors


@click.command("vectors")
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
    """
    try:
        for vector in vectors(problem, count=count, seed=seed, shape=Shape(**shaping), traces=traces):
            say_json(vector)
            if output_failure():
                break
    except LimitReached as error:
        tell(f"undecided: {error}")
        return Exit.UNDECIDED
    return Exit.ESTABLISHED
