"""From a problem's name to its checker and its row. Each is loaded on first use, for a quick start."""

from functools import cache
from pkgutil import resolve_name
from typing import Any, TypeAlias, cast

from exactstoch.core.checker import Checker
from exactstoch.core.kind import Kind
from exactstoch.core.problem import PROBLEM_NAMES, Problem, ProblemName
from exactstoch.errors import InputError, quoted

# Each is precisely typed in its own package. The parameters are erased here, and only here.
AnyChecker: TypeAlias = Checker[Any, Any, Any, Any]
AnyKind: TypeAlias = Kind[Any, Any, Any]

# The paper's problems and its two tools. Any other is in `related`, under its name with `_` for `-`.
_FOLDERS = {
    "santa": "santa",
    "prophets": "prophets",
    "probemax": "probemax",
    "adaptive-probemax": "adaptive",
    "pandora": "pandora",
    "top-r": "topr",
    "lp": "lp",
    "rounding": "rounding",
}


def known_problem(name: object) -> ProblemName:
    for known in PROBLEM_NAMES:
        if name == known:
            return known
    raise InputError(f"{quoted(name)} is not a problem; choose one of {', '.join(PROBLEM_NAMES)}")


def package_of(name: ProblemName) -> str:
    return "exactstoch." + _FOLDERS.get(name, "related." + name.replace("-", "_"))


def checker_named(name: ProblemName) -> AnyChecker:
    return cast(AnyChecker, _load(name, "proof.checker:CHECKER"))


def kind_named(name: ProblemName) -> AnyKind:
    return cast(AnyKind, _load(name, "kind:KIND"))


def checker_of(problem: object) -> AnyChecker:
    name = _name_of(problem)
    if not _is_plain(problem):
        return reflected_checker(name, _is_finite(problem))
    return checker_named(name) if _is_finite(problem) else bracket_checker(name)


def kind_of(problem: object) -> AnyKind:
    name = _name_of(problem)
    plain = kind_named(name) if _is_finite(problem) else _bracket_kind(name)
    return plain if _is_plain(problem) else _reflected_kind(plain)


@cache
def bracket_checker(name: ProblemName) -> AnyChecker:
    """The checker of a problem on variables, for when some have infinitely many values."""
    from exactstoch.infinite.kind import find_fineness
    from exactstoch.infinite.proof.checker import BracketChecker

    finite: Any = checker_named(name)
    return BracketChecker(finite, find_fineness)


@cache
def _bracket_kind(name: ProblemName) -> AnyKind:
    from exactstoch.infinite.kind import BracketKind

    return BracketKind(kind_named(name))


@cache
def reflected_checker(name: ProblemName, finite: bool) -> AnyChecker:
    """The checker of a problem on variables, under a sense and a fallback."""
    plain: Any = checker_named(name) if finite else bracket_checker(name)
    if finite:
        from exactstoch.reflection.proof.checker import ReflectedChecker

        return ReflectedChecker(plain)
    from exactstoch.reflection.kind import find_reflection, find_view
    from exactstoch.reflection.proof.on_laws import ReflectedBracketChecker

    return ReflectedBracketChecker(plain, find_view, find_reflection)


@cache
def _reflected_kind(plain: AnyKind) -> AnyKind:
    from exactstoch.reflection.kind import ReflectedKind

    return ReflectedKind(plain)


def _is_plain(problem: object) -> bool:
    return not isinstance(problem, Problem) or problem._is_plain


def _is_finite(problem: object) -> bool:
    return not isinstance(problem, Problem) or problem._is_finite


@cache
def _load(name: ProblemName, member: str) -> object:
    return resolve_name(f"{package_of(name)}.{member}")


def _name_of(problem: object) -> ProblemName:
    if not isinstance(problem, Problem):
        raise InputError(
            f"{quoted(problem)} is not an instance; build one such as Prophets(...), or use load"
        )
    return problem.problem_name
