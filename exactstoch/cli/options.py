"""The options that several commands share, and those of the schemes."""

from collections.abc import Callable, Sequence
from typing import Any, TypedDict, TypeVar, cast, get_args

import click

from exactstoch.core.tolerance import Against
from exactstoch.errors import InputError, quoted
from exactstoch.limits import (
    DEFAULT_MEMORY_LIMIT_MIB,
    DEFAULT_TIME_LIMIT_SECONDS,
    VERIFY_MEMORY_LIMIT_MIB,
    VERIFY_TIME_LIMIT_SECONDS,
)
from exactstoch.oracle.options import OMITTED

Command = TypeVar("Command", bound=Callable[..., object])


def _unless_omitted(context: click.Context, _: click.Parameter, given: str) -> str | int:
    return OMITTED if context.get_parameter_source("epsilon") is click.core.ParameterSource.DEFAULT else given


epsilon_option = click.option(
    "--epsilon",
    default="0",
    metavar="E",
    callback=_unless_omitted,
    help="The share of the optimum that may be lost.  [default: 0, or 1e-6 with laws that are not finite]",
)


class Judging(TypedDict):
    """The keywords of `check` that `judging_options` supplies, beside epsilon."""

    tolerance: str
    absolute_tolerance: str
    no_correlation: bool
    no_optimality: bool
    exact_indices: bool
    against: Against


def take_judging(given: dict[str, Any]) -> Judging:
    """Remove these keywords from a command's arguments, and return them."""
    return cast(Judging, {key: given.pop(key) for key in Judging.__annotations__})


def judging_options(*, recorded: bool = False) -> Callable[[Command], Command]:
    """With `recorded`, an option that is not given is `None`, and a saved failure supplies it."""

    def option(name: str, words: str, usual: str | None = None, **settings: Any) -> Callable[[Any], Any]:
        if usual is None:
            return click.option(name, is_flag=True, help=words)
        shown = "what each file records" if recorded else usual
        return click.option(
            name, default=None if recorded else usual, help=f"{words}  [default: {shown}]", **settings
        )

    options = [
        option(
            "--against",
            "In the prophet problems, whose value epsilon is a share of.",
            "optimum",
            type=click.Choice(get_args(Against)),
        ),
        option("--tolerance", "Relative rounding to forgive in claimed numbers.", "0", metavar="T"),
        option(
            "--absolute-tolerance",
            "Absolute error to forgive in claimed numbers, as is needed near 0.",
            "0",
            metavar="A",
        ),
        option("--no-optimality", "A solution must be feasible and rightly valued, but need not be good."),
        option("--exact-indices", "In pandora-recall, each index must be Weitzman's."),
        option("--no-correlation", "In rounding, test degrees and marginals only."),
    ]

    def decorate(command: Command) -> Command:
        for each in reversed(options):
            command = each(command)
        return command

    return decorate


time_limit_option = click.option(
    "--time-limit",
    default=str(DEFAULT_TIME_LIMIT_SECONDS),
    show_default=True,
    metavar="SECONDS",
    help="The time for the whole command, which then reports what is proved.",
)
memory_limit_option = click.option(
    "--memory-limit",
    type=click.IntRange(min=0),
    default=DEFAULT_MEMORY_LIMIT_MIB,
    show_default=True,
    metavar="MIB",
    help="Stop before outgrowing this, and report what is proved.",
)
checking_time_limit_option = click.option(
    "--time-limit",
    default=str(VERIFY_TIME_LIMIT_SECONDS),
    show_default=True,
    metavar="SECONDS",
    help="When to give up, undecided.",
)
checking_memory_limit_option = click.option(
    "--memory-limit",
    type=click.IntRange(min=0),
    default=VERIFY_MEMORY_LIMIT_MIB,
    show_default=True,
    metavar="MIB",
    help="Give up, undecided, on taking this much memory.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of words.")


parameter_option = click.option(
    "--parameter",
    multiple=True,
    metavar="NAME=VALUE",
    help="Set an inner parameter of the scheme, such as delta=1/10. Repeatable.",
)
guess_option = click.option("--guess", metavar="FILE", help="Run the scheme on the guess of this trace.")
trace_option = click.option("--trace", metavar="FILE", help="Write the scheme's steps; - prints them alone.")


def named_values(settings: Sequence[str]) -> dict[str, str]:
    """What each `--parameter` names, and its value as text."""
    values: dict[str, str] = {}
    for setting in settings:
        name, sign, value = (part.strip() for part in setting.partition("="))
        if not (name and sign and value):
            raise InputError(f"--parameter is {quoted(setting)}; write NAME=VALUE, as in delta=1/10")
        if name in values:
            raise InputError(f"--parameter sets {quoted(name)} twice; keep one")
        values[name] = value
    return values
