"""Packages that import their names and their modules on first use."""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec


def load_on_use(package: str, names_by_module: Mapping[str, str]) -> None:
    """Make each module of a package an attribute of it, and also the names, parted by spaces, that are given.

    The hooks are set from outside, since a type checker that sees a `__getattr__` accepts any misspelt name.
    """
    namespace = vars(import_module(package))
    homes = {name: module for module, names in names_by_module.items() for name in names.split()}

    def attribute(name: str) -> object:
        if name in homes:
            return namespace.setdefault(name, getattr(import_module(f"{package}.{homes[name]}"), name))
        if name.isidentifier() and not name.startswith("_") and find_spec(f"{package}.{name}"):
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    def listing() -> list[str]:
        return sorted({*namespace, *homes})

    namespace.update(__getattr__=attribute, __dir__=listing)
