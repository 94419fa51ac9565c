"""The `exactstoch` command: it finds the subcommand, and turns its end into an exit code."""

from importlib import import_module
from typing import NoReturn

import click

from exactstoch.cli.common import run_command

_COMMANDS = ("solve", "verify", "check", "check-trace", "fuzz", "replay", "vectors", "convert", "schema")


class _LazyGroup(click.Group):
    """Imports only the subcommand that is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"exactstoch.cli.{cmd_name.replace('-', '_')}").command
        return command


@click.group(
    cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="exactstoch")
def group() -> None:
    """Exact, certified solvers for stochastic probing and stopping, and an oracle for your own.

    Exit codes: 0 established, 1 refuted, 2 bad input, 3 undecided, 4 a fault of ours.
    """


def main() -> NoReturn:
    run_command(group, "exactstoch")
