"""Each command's --help keeps its options in short sections."""

import re

import click
import pytest

from exactstoch.cli.main import group

CONTEXT = click.Context(group, info_name="exactstoch", terminal_width=80, help_option_names=["-h", "--help"])


def sections(name):
    command = group.get_command(CONTEXT, name)
    text = command.get_help(click.Context(command, CONTEXT, name))
    found = re.findall(r"^(\w.*):\n((?:  .*\n?)+)", text, re.MULTILINE)
    return {heading: re.findall(r"^  (?:-\w, )?(--[\w-]+)", rows, re.MULTILINE) for heading, rows in found}


@pytest.mark.parametrize("name", group.list_commands(CONTEXT))
def test_every_option_stands_once_in_a_short_section(name):
    options = [p.opts[0] for p in group.get_command(CONTEXT, name).params if isinstance(p, click.Option)]
    shown = sections(name).values()
    assert [flag for flags in shown for flag in flags] == [*options, "--help"]
    assert max(map(len, shown)) <= 15


def test_options_stand_under_their_own_heading():
    shown = sections("solve")
    assert shown["With --method scheme"] == ["--guesses", "--guess", "--parameter", "--trace"]
    assert "--sense" in shown["The instance"] and "--wide" in shown["The layout of a table"]
    assert "--sense" in sections("fuzz")["Which cases"]
    assert shown["Help"] == ["--help"]
