"""The terms of a problem on variables: whether values are gains or costs, and what taking nothing is worth.

An instance is *plain* if it maximises, and taking nothing is worth 0. The problems' own folders know only
plain instances, and `exactstoch.reflection` reduces every other to one.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property, wraps
from pkgutil import resolve_name
from typing import Any, Literal, TypeAlias, TypedDict, TypeVar, cast

from exactstoch.arithmetic.parsing import Number, exact_or_decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.problem import Problem, S_co
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError, quoted

Sense: TypeAlias = Literal["max", "min"]
# A number, `None` or "none" where something must be taken, or "default".
Fallback: TypeAlias = Number | float | None
Method = TypeVar("Method", bound=Callable[..., Any])


class Terms(TypedDict, total=False):
    sense: Sense | None
    fallback: Fallback


def sign_of(problem: object) -> int:
    """What a value is multiplied by so that more is better."""
    return -1 if getattr(problem, "sense", None) == "min" else 1


def is_default(fallback: object) -> bool:
    return isinstance(fallback, str) and fallback == "default"


def stated(sense: Sense | None, fallback: Fallback) -> bool:
    """Whether either is given, which lets values be negative in every problem."""
    return sense is not None or not is_default(fallback)


def read_fallback(given: Fallback) -> Rational | None:
    if given is None or (isinstance(given, str) and given.lower() == "none"):
        return None
    try:
        return exact_or_decimal(given)
    except InputError as error:
        raise InputError(
            f"fallback: {error}; if something must be taken, give none (null in JSON, None in Python)"
        ) from None


@dataclass(frozen=True, init=False)
class OnVariables(Problem[S_co, Rational]):
    """A problem on random variables. A subclass's constructor ends with `_set_terms`."""

    sense: Sense = field(default="max", kw_only=True)
    fallback: Rational | None = field(default=ZERO, kw_only=True)
    _probes = False
    """Whether at most `k` variables are seen and the best values kept. Plain values are then at least 0."""

    def _set_terms(self, sense: Sense | None, fallback: Fallback) -> None:
        if sense not in (None, "max", "min"):
            raise InputError(f"sense is {quoted(sense)}; give max or min")
        if sense == "min":
            self._freeze(sense="min")
        worth = (None if sense == "min" else ZERO) if is_default(fallback) else read_fallback(fallback)
        if worth != 0:
            self._freeze(fallback=worth)
        if worth is None:
            self._require_enough()

    def _require_enough(self) -> None:
        instance: Any = self
        n, wanted = len(instance.variables), counted(self._places, "value")
        if n < self._places:
            fault = f"the instance has {counted(n, 'variable')}; add some"
        elif self._probes and instance.k < self._places:
            fault = f"k is {instance.k}; raise k"
        else:
            return
        raise InputError(f"with no fallback, {wanted} must be taken, but {fault}, or give --fallback V")

    @property
    def _places(self) -> int:
        """How many values are taken. The fallback fills each place that is left."""
        return 1

    @cached_property
    def _is_plain(self) -> bool:
        return self.sense == "max" and self.fallback == 0 and not (self._probes and self._has_negative_value)

    @property
    def _has_negative_value(self) -> bool:
        instance: Any = self
        return any(isinstance(x, Distribution) and x.values[0] < 0 for x in instance.variables)

    @property
    def _terms(self) -> Terms:
        """The keywords that give another instance the same terms."""
        return {} if self._is_plain else {"sense": self.sense, "fallback": self.fallback}

    @cached_property
    def _reflection(self) -> Any:
        # That package lies in a layer above this one, so it is named and not imported.
        return resolve_name("exactstoch.reflection.problem:reflection_of")(self)

    def _repr_arguments(self) -> list[tuple[str, object]]:
        own = [(item.name, getattr(self, item.name)) for item in fields(self) if not item.kw_only]
        return [*own, *self._terms.items()]


def reflected(method: Method) -> Method:
    """A method that is written for plain instances. On any other, its namesake in `reflection` answers."""

    @wraps(method)
    def either(self: OnVariables[object], /, *arguments: object, **keywords: object) -> object:
        answer = (
            method if self._is_plain else resolve_name(f"exactstoch.reflection.methods:{method.__name__}")
        )
        return answer(self, *arguments, **keywords)

    return cast(Method, either)
