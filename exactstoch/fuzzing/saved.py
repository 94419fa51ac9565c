"""Failures as files."""

import hashlib
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

from exactstoch.arithmetic.parsing import Number
from exactstoch.core.records import Json, read_record, write_record
from exactstoch.core.tolerance import Tolerance
from exactstoch.errors import InputError, located
from exactstoch.formats.instances import TERMS, body_of, read_instance, write_instance
from exactstoch.formats.json_text import dump_json, parse_json
from exactstoch.formats.output import make_directory, write_atomically
from exactstoch.formats.text import FilePath, decode, read_bytes
from exactstoch.fuzzing.asking import require_repeatable
from exactstoch.fuzzing.failure import Failure
from exactstoch.fuzzing.forms import as_text, known_form
from exactstoch.fuzzing.report import Report
from exactstoch.fuzzing.trial import DEFAULT_TIMEOUT_SECONDS, Standard
from exactstoch.kinds import checker_named
from exactstoch.limits import FORMAT
from exactstoch.oracle import options

_LATER_KEYS = ("no_optimality", "exact_indices", "against", "times")


@dataclass(frozen=True)
class SavedCase:
    path: Path
    instance: dict[str, Json]
    standard: Standard


def save_failures(report: Report, directory: FilePath) -> Report:
    """Write each failure, or else the undecided case, to a file of its own, and list those in the report."""
    paths = []
    for failure in report.failures if report.undecided_case is None else [report.undecided_case]:
        make_directory(directory)
        paths.append(os.path.join(directory, _file_name(failure)))
        write_atomically(paths[-1], dump_json(failure.to_json()))
        if failure.as_ != "json":  # What the suspect read, to run it on by hand.
            write_atomically(
                Path(paths[-1]).with_suffix(f".{failure.as_}"), as_text(failure.instance, failure.as_)
            )
    return replace(report, saved=tuple(paths))


def _file_name(failure: Failure) -> str:
    """Named by what a replay reads, so that finding it again adds no file and overwrites no other."""
    held_to: list[Json] = [str(failure.epsilon), str(failure.tolerance)]
    if failure.absolute_tolerance or failure.no_correlation:
        held_to += [str(failure.absolute_tolerance), failure.no_correlation]
    if failure.as_ != "json":
        held_to.append(failure.as_)
    held_to += [[key, item] for key, item in failure.to_json().items() if key in _LATER_KEYS]
    case = dump_json([failure.instance, *held_to])
    return f"{failure.instance['problem']}-{hashlib.sha256(case.encode()).hexdigest()[:12]}.json"


def saved_paths(source: FilePath) -> list[Path]:
    """One saved failure, or those of a directory in order of name, apart from hidden files."""
    return sorted(Path(source).glob("[!.]*.json")) if os.path.isdir(source) else [Path(source)]


def read_cases(source: FilePath, time_limit: Number | float | None) -> list[SavedCase]:
    paths = saved_paths(source)
    if not paths:
        raise InputError(
            f"{os.fspath(source)}: holds no saved failure; give the directory that fuzz saved to"
        )
    return [_read_case(path, time_limit) for path in paths]


def _read_case(path: Path, time_limit: Number | float | None) -> SavedCase:
    with located(str(path)):
        body = body_of(parse_json(decode(read_bytes(path))), "a saved failure")
        if "instance" not in body:
            raise InputError("the key 'instance' is missing; a saved failure is a file that fuzz wrote")
        with located("instance"):
            instance = _as_fuzz_spells_it(body["instance"])
        stated: dict[str, Any] = body
        tolerance = options.tolerance(**{key: stated[key] for key in Tolerance().keywords() if key in stated})
        form = known_form(body.get("as", "json"), instance["problem"])
        epsilon, timeout = stated.get("epsilon", 0), stated.get("timeout", DEFAULT_TIMEOUT_SECONDS)
        standard = Standard.checked(epsilon, tolerance, timeout, time_limit, form, body.get("times"))
        require_repeatable(standard, instance["problem"])
    return SavedCase(path, instance, standard)


def _as_fuzz_spells_it(data: object) -> dict[str, Json]:
    """A suspect need not read every spelling of a number, but repeated values may be what it fails on."""
    problem = read_instance(data)
    if not problem._is_finite:
        return write_instance(problem)
    name, keys = problem.problem_name, body_of(data, "an instance")
    own = TERMS if "variables" in keys else ()
    terms = {key: write_record(getattr(problem, key)) for key in own if key in keys}
    keys = {key: item for key, item in keys.items() if key not in ("problem", *own)}
    record = write_record(read_record(keys, checker_named(name).record_type))
    return {"format": FORMAT, "problem": name, **terms, **cast(dict[str, Json], record)}
