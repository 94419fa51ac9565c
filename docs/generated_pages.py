"""A Sphinx extension for the pages that repeat another source: the reference, and the README as front page.

The reference is written to docs/generated, which git ignores.
"""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name
from textwrap import indent
from typing import TYPE_CHECKING, Any

import click

from exactstoch.cli.main import group
from proofs_check.command import command as proofs_command
from proofs_check.formal.command import command as formal_command

if TYPE_CHECKING:
    from sphinx.application import Sphinx

DOCS = Path(__file__).parent


def names_by_task() -> dict[str, list[str]]:
    """The full names under each heading of names.md. A row that lists none stands for its whole module."""
    tasks: dict[str, list[str]] = {}
    for section in (DOCS / "names.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        names = tasks[section.partition("\n")[0]] = []
        for module, cell in re.findall(r"^\|.*\| `(exactstoch[\w.]*)` \|(.*)\|$", section, re.MULTILINE):
            members = re.findall(r"`(\w+)`", cell) or resolve_name(module).__all__
            names += [f"{module}.{member}" for member in members]
    return tasks


def task_page(task: str, names: list[str]) -> str:
    parts, current = [_heading(task, "=")], None
    for name in names:
        module, _, member = name.rpartition(".")
        if module != current:
            parts += [_heading(f"In ``{module}``", "-"), f".. currentmodule:: {module}"]
            current = module
        parts.append(_entry(member, resolve_name(name)))
    return "\n\n".join(parts) + "\n"


def _entry(member: str, item: object) -> str:
    if inspect.ismodule(item):
        return f".. py:data:: {member}\n\n   The module ``{item.__name__}``."
    if inspect.isfunction(item):
        return f".. autofunction:: {member}"
    if not inspect.isclass(item):
        return f".. autodata:: {member}"
    if not item.__module__.startswith("exactstoch"):
        return f".. py:class:: {member}\n\n   Another name for ``{item.__module__}.{item.__name__}``."
    foreign = ", ".join(
        base.__name__ for base in item.__mro__ if not base.__module__.startswith("exactstoch")
    )
    # The option names the bases whose members are left out.
    return f".. autoclass:: {member}\n   :inherited-members: {foreign}"


def help_texts() -> Iterator[tuple[str, str]]:
    """Each command as it is typed, and what its --help prints."""
    programs = {"exactstoch": group, "python -m proofs_check": proofs_command}
    for name, program in (programs | {"python -m proofs_check.formal": formal_command}).items():
        context = click.Context(program, info_name=name, terminal_width=84, **program.context_settings)
        yield name, program.get_help(context)
        if isinstance(program, click.Group):
            for word in program.list_commands(context):
                if command := program.get_command(context, word):
                    yield f"{name} {word}", command.get_help(click.Context(command, context, word))


def commands_page() -> str:
    sections = [
        f"{_heading(name, '-')}\n\n.. code-block:: text\n\n{indent(text, '   ')}"
        for name, text in help_texts()
    ]
    return "\n\n".join([_heading("Every command", "="), "This is what ``--help`` prints.", *sections]) + "\n"


def _heading(text: str, rule: str) -> str:
    return f"{text}\n{rule * len(text)}"


def _write_reference(_app: "Sphinx") -> None:
    pages = {"commands.rst": commands_page()}
    for number, (task, names) in enumerate(names_by_task().items(), 1):
        pages[f"names-{number:02}.rst"] = task_page(task, names)
    folder = DOCS / "generated"
    folder.mkdir(exist_ok=True)
    for stale in {*folder.iterdir()} - {folder / name for name in pages}:
        stale.unlink()
    for name, text in pages.items():
        (folder / name).write_text(text, encoding="utf-8")


def _prepend_readme(_app: "Sphinx", page: str, source: list[str]) -> None:
    if page == "index":
        readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
        # Its links start one folder above the site's.
        source[0] = re.sub(r'(\]\(|src=")docs/', r"\1", readme) + "\n" + source[0]


def _escape_bars(_app: "Sphinx", *arguments: Any) -> None:
    """In a docstring |x| is a size, which reStructuredText would take for a substitution."""
    lines = arguments[-1]
    for number, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[number] = re.sub(r"(`[^`]*`)|\|", lambda match: match[1] or r"\|", line)


def _tidy_signature(_app: "Sphinx", *arguments: Any) -> tuple[str, str] | None:
    """Leave out private parameters, and write defaults as a caller would."""
    signature, returned = arguments[-2:]
    if not signature:
        return None
    signature = re.sub(r"mpq\((\d+), ?1\)", r"\1", re.sub(r"<[^>]*>", "...", signature))
    return re.sub(r", _\w+(=[\w.]+)?", "", signature).replace(", *)", ")"), returned


def _link_exactly(_app: "Sphinx", tree: Any) -> None:
    """Each scheme has its own `Guess`, so a name is not looked for in other modules."""
    for node in tree.findall(lambda node: node.tagname == "pending_xref"):
        node.attributes.pop("refspecific", None)


def setup(app: "Sphinx") -> dict[str, bool]:
    app.connect("builder-inited", _write_reference)
    app.connect("source-read", _prepend_readme)
    app.connect("autodoc-process-docstring", _escape_bars)
    app.connect("autodoc-process-signature", _tidy_signature)
    app.connect("doctree-read", _link_exactly)
    return {"parallel_read_safe": True}
