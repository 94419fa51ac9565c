"""The layout of --help."""

import textwrap
from collections.abc import Iterable

import click

# The runs of options that several commands share, each heading by the name of the first option under it.
_SHARED = {
    "lines": "Many instances at once",
    "problem": "The instance",
    "name_column": "The layout of a table",
    "strict": "What a file leaves in doubt",
}


def in_sections(**own: str) -> type[click.Command]:
    """A command whose help has headings. Each keyword names the first option under a heading of its own."""
    headings = _SHARED | own

    class Sectioned(click.Command):
        def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
            heading, sections = "Options", dict[str, list[tuple[str, str]]]()
            for option in self.get_params(ctx):
                if isinstance(option, click.Option) and (row := option.get_help_record(ctx)):
                    heading = "Help" if "--help" in option.opts else headings.get(option.name or "", heading)
                    sections.setdefault(heading, []).append(row)
            for heading, rows in sections.items():
                with formatter.section(heading):
                    formatter.write_dl(rows)

    return Sectioned


def unbroken(names: Iterable[str]) -> str:
    """A paragraph for an option's help, which click will not wrap again and so break at a name's hyphen."""
    return "\b\n" + textwrap.fill(", ".join(names), width=44, break_on_hyphens=False)
