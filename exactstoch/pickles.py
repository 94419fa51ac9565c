"""Pickling public objects under their public names, wherever their classes are defined.

Pickles name this module and its functions `built`, `blank` and `frozen`, so those never move.
"""

import copyreg
import sys
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import partial
from pkgutil import resolve_name
from typing import Any, TypeVar

from exactstoch import errors
from exactstoch.interop.frozen import FrozenDict
from exactstoch.moved import keep_old_names

C = TypeVar("C", bound=type)

_NAMES: dict[type, str] = {}


def public(cls: C, module: str = "exactstoch") -> C:
    """Mark a class that `module` exports. The first module to claim it gives it its name."""
    if cls not in _NAMES:
        _NAMES[cls] = f"{module}:{cls.__name__}"
        copyreg.pickle(cls, _reduced)
        if is_dataclass(cls) and not hasattr(cls, "__setstate__") and "__slots__" not in vars(cls):
            cls.__setstate__ = _restore  # type: ignore[attr-defined]
    return cls


def public_module(name: str) -> None:
    """Mark every class that a module exports, and keep the names that it once had."""
    module = sys.modules[name]
    for item in map(partial(getattr, module), module.__all__):
        if isinstance(item, type):
            public(item, name)
    keep_old_names(name)


def _without_caches(cls: type, state: Mapping[str, object]) -> dict[str, object]:
    """An object's attributes, but for those that its class works out. They may hold anything private."""
    stored = getattr(cls, "__dataclass_fields__", ())
    return {key: item for key, item in state.items() if key in stored or not hasattr(cls, key)}


def _restore(item: Any, state: Mapping[str, object]) -> None:
    """Fill in a dataclass from a pickle of any release. A field that it lacks gets its default."""
    for field in fields(item):
        if field.name not in state:
            default = field.default if field.default_factory is MISSING else field.default_factory()
            vars(item).update({} if default is MISSING else {field.name: default})
    vars(item).update(_without_caches(type(item), state))


def built(name: str, *arguments: object) -> object:
    """What the class, or the class method, of that name returns."""
    return resolve_name(name)(*arguments)


def blank(name: str, *arguments: object) -> object:
    """An object of the class of that name, whose attributes are still to be filled in."""
    cls = resolve_name(name)
    return cls.__new__(cls, *arguments)


def frozen(entries: Mapping[object, object]) -> FrozenDict[object, object]:
    return FrozenDict(entries)


def _reduced(item: Any) -> Any:
    """What the object would be pickled as, with a name in place of its class."""
    cls, name = type(item), _NAMES[type(item)]
    make, arguments, *rest = item.__reduce_ex__(2)
    if rest and isinstance(rest[0], dict):
        rest[0] = _without_caches(cls, rest[0])
    if make is cls:
        return built, (name, *arguments), *rest
    if getattr(make, "__self__", None) is cls:
        return built, (f"{name}.{make.__name__}", *arguments), *rest
    if make.__name__ == "__newobj__":
        return blank, (name, *arguments[1:]), *rest
    return make, arguments, *rest


copyreg.pickle(FrozenDict, lambda entries: (frozen, (dict(entries),)))
for _error in ("ExactstochError", "InfeasibleSolution", "InputError", "InternalError", "LimitReached"):
    public(getattr(errors, _error))
