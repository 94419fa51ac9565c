"""Which tolerance would have let a refuted answer pass. It is only advice, so it gets little time."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from exactstoch.arithmetic.display import decimal, magnitude
from exactstoch.arithmetic.parsing import exact_or_decimal
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.records import Json
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import VerdictName
from exactstoch.errors import InputError

ADVICE_SECONDS = 2
_USUAL = Rational(1, 10**9)
_NOT_AMOUNTS = ("format", "problem", "name", "k", "r", "units", "capacity", "probabilities", "weights")


def tolerance_advice(
    instance: Json, verdict: VerdictName, tolerance: Tolerance, passes: Callable[[Tolerance], bool]
) -> str | None:
    """`passes` judges the answer again. The absolute tolerance that is tried is small beside the instance."""
    if verdict not in ("wrong-value", "infeasible-solution", "suboptimal", "wrong-status"):
        return None
    usual = replace(tolerance, relative=tolerance.relative or _USUAL)
    relative = "" if tolerance.relative else f"--tolerance {decimal(_USUAL)}"
    if relative and passes(usual):
        return f"The error is tiny. If the solver uses floating point, add {relative}."
    size = min(max(_amounts(instance), default=ONE) or ONE, ONE)
    amount = min(usual.relative, 1000 * _USUAL) * Rational(10) ** magnitude(size)
    if amount <= tolerance.absolute or not passes(replace(usual, absolute=amount)):
        return None
    both = f"{relative} --absolute-tolerance {decimal(amount, 1, upward=True)}".strip()
    return f"The error is tiny, but near 0 no relative tolerance covers it. For floating point, add {both}."


def _amounts(data: Json) -> Iterator[Rational]:
    if isinstance(data, dict):
        data = [item for key, item in data.items() if key not in _NOT_AMOUNTS]
    if isinstance(data, list):
        for item in data:
            yield from _amounts(item)
    elif isinstance(data, str):
        try:
            yield abs(exact_or_decimal(data))
        except InputError:
            return
