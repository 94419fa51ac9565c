"""The user's own instances as cases, and variations of them."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.problem import Problem, ProblemName
from exactstoch.errors import InputError, located, quoted
from exactstoch.formats.files import read_instance_document
from exactstoch.formats.instances import AnyProblem, Overrides, read_instance, write_instance
from exactstoch.formats.json_text import parse_json
from exactstoch.formats.text import FilePath, Notify, decode, read_bytes, source_name
from exactstoch.fuzzing.forms import Form, as_text
from exactstoch.fuzzing.generation import generator_of, is_allowed, twists, with_traits
from exactstoch.fuzzing.generators.base import Case, Dice, Request
from exactstoch.fuzzing.generators.terms import with_terms
from exactstoch.fuzzing.shape import Shape
from exactstoch.oracle.load import load

Source: TypeAlias = FilePath | Problem[object, object] | Mapping[str, object]

_ATTEMPTS = 10
# A variation picks among this many of a case's simplifications at most, since each takes time to make.
_SIMPLIFICATIONS = 64
_NO_OPTIONS = "--from takes no options for reading, but `exactstoch convert` does, and writes JSON"


@dataclass(frozen=True)
class Own:
    """`label` says where the case came from."""

    label: str
    case: Case


def listed(sources: Source | Iterable[Source] | None) -> list[Source]:
    if sources is None:
        return []
    if isinstance(sources, str | os.PathLike | Problem | Mapping):
        return [sources]
    if not isinstance(sources, Iterable) or not (found := list(sources)):
        raise InputError(f"from_ is {quoted(sources)}; give a path, an instance, or a list of at least one")
    return found


def files_of(source: FilePath) -> list[FilePath]:
    """The file, or those of a directory in order of name, apart from hidden ones."""
    if not os.path.isdir(source):
        return [source]
    if not (paths := sorted(path for path in Path(source).glob("[!.]*") if not path.is_dir())):
        raise InputError(f"{os.fspath(source)}: holds no file; give a file or a directory of instances")
    return [*paths]


def read_own(
    problem: ProblemName, sources: list[Source], shape: Shape, form: Form, notify: Notify
) -> tuple[Own, ...]:
    """Every instance must be readable, fit the form and have the traits, so that none is passed over."""
    generator, found = generator_of(problem), []
    for label, instance in _instances(
        Overrides(problem, sense=shape.sense, fallback=shape.fallback), sources, notify
    ):
        with located(label):
            case = with_terms(generator.read(write_instance(instance)), shape)
            as_text(case.to_json(), form)
            for trait in generator.traits:
                if trait.name in shape.only and trait.impose(case, shape) != case:
                    raise InputError(
                        f"lacks the trait {_named(trait.name, shape)}; leave out the instance or the trait"
                    )
        found.append(Own(label, case))
    return tuple(found)


def varied(original: Case, dice: Dice, shape: Shape, form: Form) -> Case:
    """The case after one to three small changes. It may get smaller, but never larger."""
    case, wanted = original, dice.between(1, 3)
    for _ in range(_ATTEMPTS):
        change = dice.pick((_simplified, _nudged, _nudged, _twisted))
        changed = with_traits(change(case, dice, shape), shape)
        if changed != case and is_allowed(changed, original, shape, form):
            case, wanted = changed, wanted - 1
        if not wanted:
            break
    return case


def _named(trait: str, shape: Shape) -> str:
    """The traits that concern laws are imposed together."""
    of_laws = [name for name in shape.only if name == "continuous" or name.startswith("law=")]
    return ", ".join(of_laws) if trait in of_laws else trait


def _instances(
    overrides: Overrides, sources: list[Source], notify: Notify
) -> Iterator[tuple[str, AnyProblem]]:
    for position, source in enumerate(sources):
        if isinstance(source, str | os.PathLike):
            for path in files_of(source):
                yield from _in_file(overrides, path, notify)
            continue
        with located(label := f"from_[{position}]"):
            if isinstance(source, Problem):
                instance = read_instance(write_instance(source), overrides, computed=True)
            else:
                instance = read_instance_document(source, overrides)
        yield label, instance


def _in_file(overrides: Overrides, path: FilePath, notify: Notify) -> list[tuple[str, AnyProblem]]:
    name = source_name(path)
    if not name.lower().endswith((".jsonl", ".ndjson")):
        try:
            return [
                (
                    name,
                    load(
                        path,
                        problem=overrides.problem,
                        sense=overrides.sense,
                        fallback=overrides.fallback,
                        notify=notify,
                    ),
                )
            ]
        except InputError as error:
            raise InputError(f"{error} ({_NO_OPTIONS})" if " --" in str(error) else str(error)) from None
    found = []
    with located(name):
        for number, line in enumerate(decode(read_bytes(path)).split("\n"), 1):
            if line.strip():
                with located(f"line {number}"):
                    instance = read_instance_document(parse_json(line), overrides)
                found.append((f"{name}, line {number}", instance))
        if not found:
            raise InputError("is empty; give one instance on each line")
    return found


def _simplified(case: Case, dice: Dice, shape: Shape) -> Case:
    return dice.pick([*islice(case.smaller(), _SIMPLIFICATIONS)] or [case])


def _nudged(case: Case, dice: Dice, shape: Shape) -> Case:
    """One amount a little or much larger or smaller, 0, or tied with another."""
    if not (amounts := case.amounts()):
        return case
    position, step = dice.below(len(amounts)), Rational(1, 2 ** dice.below(8))
    amount = amounts[position]
    choices = (amount * (1 + step), amount * (1 - step / 2), amount + 1, dice.pick(amounts), ZERO)
    return case.with_amount(position, dice.pick(choices))


def _twisted(case: Case, dice: Dice, shape: Shape) -> Case:
    if not (allowed := twists(case.problem, shape)):
        return case
    return dice.pick(allowed).apply(dice, Request(case.problem, case.size, 64, shape), case)
