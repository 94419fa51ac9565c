"""Finding the checks: every module of a method's package is searched, so there is no list to keep."""

import importlib
import pkgutil
import traceback
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from proofs_check.engine.check import Check, Depth, Finding

Method: TypeAlias = Literal["attacks", "kernels", "inequalities", "errata", "faults"]
METHODS: tuple[Method, ...] = get_args(Method)


@dataclass(frozen=True)
class Entry:
    """Where a check is. Entries, unlike checks, can be sent to another process."""

    method: Method
    module: str
    name: str

    def __str__(self) -> str:
        return f"{self.module}.{self.name}"

    @property
    def check(self) -> Check:
        return _checks(self.method, self.module)[self.name]


def modules(method: Method) -> list[str]:
    package = importlib.import_module(f"proofs_check.{method}")
    return sorted(module.name for module in pkgutil.iter_modules(package.__path__))


def entries(methods: Collection[Method] = METHODS, only: Collection[str] = ()) -> Iterator[Entry]:
    """The checks of these methods, in a fixed order. If `only` names modules, no other is imported."""
    for method in METHODS:
        for module in modules(method) if method in methods else ():
            if not only or module in only:
                yield from (Entry(method, module, name) for name in _checks(method, module))


def examine(entry: Entry, depth: Depth) -> Finding:
    """Run one check. A crash is a finding too, so that it hides none of the others."""
    try:
        return entry.check.run(depth)
    except Exception:
        return Finding("error", tuple(traceback.format_exc().splitlines()))


def _checks(method: Method, module: str) -> dict[str, Check]:
    path = f"proofs_check.{method}.{module}"
    members = vars(importlib.import_module(path)).items()
    return {name: member for name, member in members if isinstance(member, Check) and member.module == path}
