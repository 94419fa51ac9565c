"""The names that have moved since a release, so that its pickles still load.

A pickle names each class by its module. A module that is gone is made up when it is imported, with the
names of its new home. A module that is still there calls `keep_old_names`.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each home, with the old modules whose names it has. All are inside the package, which "" stands for.
_OLD_MODULES = {
    "": "adaptive.policy prophets.stopping max_min.problem pandora_recall.problem prophets_fixed.problem "
    "prophets_random.problem",
    "laws": "laws.families",
    "testing": "oracle.fuzzing.campaign oracle.fuzzing.replay oracle.fuzzing.report oracle.fuzzing.shape "
    "oracle.fuzzing.vectors",
    "lp.simplex": "lp.simplex.outcomes lp.simplex.solver",
    # The records of proofs, which a result holds.
    "adaptive.proof.rules": "adaptive.proof",
    "infinite.proof.rules": "bracketing.proof.rules",
    "lp.proof.rules": "lp.proof",
    "probemax.proof.rules": "probemax.proof",
    "prophets.proof.rules": "prophets.proof",
    "related.pandora_recall.proof.rules": "pandora_recall.proof.rules",
    "rounding.proof.rules": "rounding.proof",
    "santa.proof.rules": "santa.proof",
    # What an instance had cached.
    "lp.problem.model": "lp.model",
    "related.prophets_random.problem.table": "prophets_random.problem.table",
    "rounding.problem.graph": "rounding.graph",
    # The objects of the schemes.
    "adaptive.scheme": "adaptive.parameters adaptive.lemmas.blocks adaptive.lemmas.discretised "
    "adaptive.lemmas.objects adaptive.lemmas.parameters adaptive.scheme.blocks adaptive.scheme.outputs "
    "adaptive.scheme.runs adaptive.scheme.support",
    "probemax.scheme": "probemax.parameters probemax.trace probemax.lemmas.objects "
    "probemax.lemmas.parameters",
    "prophets.scheme": "prophets.parameters prophets.trace prophets.lemmas.objects "
    "prophets.lemmas.parameters",
    "santa.scheme": "santa.parameters santa.trace santa.lemmas.objects santa.lemmas.parameters",
    "santa.paper": "santa.trace santa.lemmas.objects",
    "topr.scheme": "topr.parameters topr.trace topr.lemmas.objects topr.lemmas.parameters",
    "topr.lemmas": "topr.lemmas.pooled",
}
HOMES: dict[str, list[str]] = {}
for _home, _modules in _OLD_MODULES.items():
    for _module in _modules.split():
        HOMES.setdefault(f"exactstoch.{_module}", []).append(f"exactstoch.{_home}".rstrip("."))


def keep_old_names(name: str) -> None:
    """Give a module the names that it once had, and the modules that it once held."""
    namespace = vars(sys.modules[name])
    if name in HOMES:
        namespace["__getattr__"] = partial(_from_its_home, name)
    if _held_modules(name):
        namespace.setdefault("__path__", [])


def _from_its_home(module: str, name: str) -> object:
    # Only classes and functions are pickled by name. Anything else may be a module that is being imported.
    for home in HOMES[module] if not name.startswith("_") else ():
        if callable(found := getattr(import_module(home), name, None)):
            return found
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _held_modules(name: str) -> bool:
    return any(old.startswith(f"{name}.") for old in HOMES)


class GoneModules:
    """A finder and loader, which comes last and so is asked only for modules that are not there."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name.startswith("exactstoch.") and (name in HOMES or _held_modules(name)):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        keep_old_names(module.__name__)
