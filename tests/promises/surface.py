"""Everything exported, as text. To promise something new, copy its line into surface.txt."""

import dataclasses
import inspect
import re
from importlib import import_module

import click

from exactstoch.cli.exits import Exit
from exactstoch.cli.main import group
from proofs_check.command import command as proofs_command
from proofs_check.formal.command import command as formal_command

SCHEMES = ("santa", "prophets", "pandora", "probemax", "adaptive", "topr")
MODULES = (
    "exactstoch",
    "exactstoch.laws",
    "exactstoch.testing",
    "exactstoch.testing.strategies",
    *(f"exactstoch.{package}.{room}" for package in SCHEMES for room in ("scheme", "lemmas")),
    "exactstoch.rounding.dependent",
    "exactstoch.rounding.lemmas",
    "exactstoch.lp.simplex",
)


def exported():
    return [f"{name}.{member}" for name in MODULES for member in import_module(name).__all__]


def lines():
    seen = {}
    for name in MODULES:
        module = import_module(name)
        for member in sorted(module.__all__):
            path, item = f"{name}.{member}", getattr(module, member)
            if callable(item) and seen.setdefault(item, path) != path:
                yield f"{path} is {seen[item]}"
            else:
                yield from _described(path, item)
    context = click.Context(group)
    for name in group.list_commands(context):
        yield from _options(f"exactstoch {name}", group.get_command(context, name))
    yield from _options("proofs_check", proofs_command)
    yield from _options("proofs_check.formal", formal_command)
    yield from (f"exit {code.value} {code.name}" for code in Exit)


def _described(path, item):
    if not callable(item) or not item.__module__.startswith("exactstoch"):
        yield path
    elif inspect.isclass(item):
        raised = issubclass(item, Exception)
        yield (
            f"{path}: {', '.join(b.__name__ for b in item.__bases__)}" if raised else path + _signature(item)
        )
        fields = [field.name for field in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
        ours = [base for base in item.__mro__ if base.__module__.startswith("exactstoch")]
        for name in sorted({*fields, *(name for base in ours for name in vars(base))}):
            if not name.startswith("_"):
                member = getattr(item, name, None)
                yield f"{path}.{name}{_signature(member) if inspect.isroutine(member) else ''}"
    else:
        yield path + _signature(item)


def _signature(item):
    """Names, kinds and defaults. How annotations print depends on the version of Python."""
    try:
        parameters = inspect.signature(item).parameters.values()
    except (TypeError, ValueError):
        return ""
    bare = inspect.Signature(
        [p.replace(annotation=p.empty) for p in parameters if p.name != "self" and p.name[0] != "_"]
    )
    return re.sub(r"<[^,)]*>", "...", str(bare))


def _options(name, command):
    for parameter in command.params:
        choices = "|".join(map(str, getattr(parameter.type, "choices", ())))
        default = f"= {parameter.default}" if type(parameter.default) in (str, int) else ""
        yield " ".join(filter(None, (name, *parameter.opts, *parameter.secondary_opts, choices, default)))


if __name__ == "__main__":
    print(*lines(), sep="\n")
