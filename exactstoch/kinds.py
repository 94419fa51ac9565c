"""The table of problems. A row is loaded on first use, which keeps start-up short."""

from importlib import import_module
from typing import Any, TypeAlias, cast

from exactstoch.core.kind import Kind
from exactstoch.core.problem import PROBLEM_NAMES, Problem, ProblemName
from exactstoch.errors import InputError, quoted

# Each row is precisely typed in its own package. Its parameters are erased here, and only here.
AnyKind: TypeAlias = Kind[Any, Any, Any, Any]

PACKAGES: dict[ProblemName, str] = {
    "prophets": "prophets",
    "pandora": "pandora",
    "probemax": "probemax",
    "adaptive-probemax": "adaptive",
    "top-r": "topr",
    "santa": "santa",
    "lp": "lp",
    "rounding": "rounding",
}


def known_problem(name: object) -> ProblemName:
    for known in PROBLEM_NAMES:
        if name == known:
            return known
    raise InputError(f"{quoted(name)} is not a problem; choose one of {', '.join(PROBLEM_NAMES)}")


def kind_named(name: ProblemName) -> AnyKind:
    return cast(AnyKind, import_module(f"exactstoch.{PACKAGES[name]}.kind").KIND)


def kind_of(problem: object) -> AnyKind:
    if not isinstance(problem, Problem):
        raise InputError(
            f"{quoted(problem)} is not an instance; build one such as Prophets(...), or use load"
        )
    return kind_named(problem.problem_name)
