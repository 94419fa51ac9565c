"""Cases whose variables name their laws, and the trait that turns finite cases into them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from exactstoch.arithmetic.grid import log_size, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.distribution import Distribution
from exactstoch.formats.instances import TERMS
from exactstoch.fuzzing.generators.base import Case, Change, Trait, Written, kept, replaced, sublists
from exactstoch.fuzzing.generators.variables import VariablesCase, read_variables_case
from exactstoch.fuzzing.shape import Feature, Shape

# A variable as JSON data, with its numbers as rationals. Its cost, if it has one, is among its keys.
Variable: TypeAlias = Mapping[str, Any]

_CONTINUOUS = (
    "uniform",
    "exponential",
    "normal",
    "pareto",
    "gamma",
    "lognormal",
    "beta",
    "student-t",
    "weibull",
    "gumbel",
    "mixture",
    "affine",
)
_TEXT, _SHARES = ("law", "name"), ("probabilities", "weights")
_PLAINEST: tuple[Variable, ...] = (
    {"law": "uniform", "low": ZERO, "high": ONE},
    {"law": "exponential", "rate": ONE},
)


@dataclass(frozen=True, eq=False)
class LawsCase(Case):
    variables: tuple[Variable, ...]
    k: int | None
    r: int | None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LawsCase) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(repr(self.to_json()))

    @property
    def size(self) -> int:
        return len(self.variables)

    def body(self) -> dict[str, Json]:
        counts = {name: count for name, count in (("k", self.k), ("r", self.r)) if count is not None}
        return {"variables": [_mapped(x, str, str) for x in self.variables], **counts}

    def mapped(self, change: Change) -> "LawsCase":
        return replace(self, variables=tuple(_mapped(x, change, Rational) for x in self.variables))

    def smaller(self) -> Iterator["LawsCase"]:
        for positions in sublists(self.size):
            k = self.k and max(1, min(self.k, len(positions)))
            yield replace(
                self, variables=kept(self.variables, positions), k=k, r=self.r and min(self.r, k or 1)
            )
        if self.k and self.k > 1:
            yield replace(self, k=self.k - 1, r=self.r and min(self.r, self.k - 1))
        if self.r and self.r > 1:
            yield replace(self, r=self.r - 1)
        for j, x in enumerate(self.variables):
            rank = next(
                (i for i, plain in enumerate(_PLAINEST) if plain["law"] == x.get("law")), len(_PLAINEST)
            )
            for plainer in (*_parts(x), *_PLAINEST[:rank]):
                yield replace(self, variables=replaced(self.variables, j, _in_place_of(x, plainer)))

    def with_enough(self) -> "LawsCase":
        k = None if self.k is None else max(self.k, 1)
        return replace(self, k=k, r=self.r and min(self.r, k or 0, self.size))

    def features(self) -> set[Feature]:
        present: dict[Feature, bool] = {
            "empty": self.k == 0,
            "oversized": self.k is not None and not (self.r or 0) <= self.k <= self.size,
            "negative": any(map(_can_be_negative, self.variables)),
        }
        return super().features() | {feature for feature, holds in present.items() if holds}


def read_case(instance: Written) -> Case:
    terms = tuple((key, instance[key]) for key in TERMS if key in instance)
    if not any("law" in x for x in instance["variables"]):
        return replace(read_variables_case(instance), terms=terms)
    variables = tuple(_mapped(x, Rational, Rational) for x in instance["variables"])
    return LawsCase(instance["problem"], variables, instance.get("k"), instance.get("r"), terms=terms)


def _mapped(x: Variable, amount: Any, share: Any) -> Any:
    """The variable with `share` applied to its probabilities and weights, and `amount` to the rest."""

    def changed(key: str, item: Any) -> Any:
        if key == "parts":
            return [_mapped(part, amount, share) for part in item]
        if key == "of":
            return _mapped(item, amount, share)
        change = share if key in _SHARES else amount
        return item if key in _TEXT else [*map(change, item)] if isinstance(item, list) else change(item)

    return {key: changed(key, item) for key, item in x.items()}


def _parts(x: Variable) -> list[Variable]:
    return [x["of"]] if "of" in x else list(x.get("parts", ()))


def _in_place_of(x: Variable, law: Variable) -> Variable:
    return {**law, **{key: x[key] for key in ("name", "cost") if key in x}}


def _can_be_negative(x: Variable) -> bool:
    below = any(
        value < 0
        for value in [*x.get("values", ()), *(x.get(key, ZERO) for key in ("low", "shift", "factor"))]
    )
    return below or x.get("law") in ("normal", "student-t", "gumbel") or any(map(_can_be_negative, _parts(x)))


def _is_continuous(x: Variable) -> bool:
    spreads = 0 not in (x.get("sd"), x.get("factor"))
    return spreads and x.get("law") in _CONTINUOUS and all(map(_is_continuous, _parts(x)))


def _continuous(case: VariablesCase | LawsCase, shape: Shape) -> Case:
    """Each finite law gives way to a continuous one of about its mean and spread. Copies stay copies."""
    if isinstance(case, LawsCase):
        variables = [x if _is_continuous(x) else _in_place_of(x, _PLAINEST[0]) for x in case.variables]
    else:
        variables = [_like(Distribution(law), shape) for law in case.laws]
        if case.costs is not None:
            variables = [{**x, "cost": cost} for x, cost in zip(variables, case.costs, strict=True)]
    return LawsCase(case.problem, tuple(variables), case.k, case.r, terms=case.terms)


def _like(x: Distribution, shape: Shape) -> Variable:
    """The family and its shape are read off the law's own digits, so that no further dice are needed."""
    digits = sum(int(v.numerator + 3 * p.numerator + p.denominator) for v, p in x.atoms)
    mean = _short(abs(x.mean) or ONE)
    spread = _short(max(2 * x.excess(x.mean), mean / 8))
    if not shape.extreme:
        mean, spread = (min(max(size, Rational(1, 2**20)), Rational(2**20)) for size in (mean, spread))
    form, unit = Rational(2 + digits // 8 % 5, 2), Rational(2) ** -log_size(mean)
    uniform = {"law": "uniform", "low": max(mean - 2 * spread, ZERO), "high": _short(mean + 2 * spread)}
    exponential = {"law": "exponential", "rate": _short(1 / mean)}
    laws: list[Variable] = [
        uniform,
        exponential,
        {"law": "normal", "mean": -mean if x.mean < 0 else mean, "sd": spread} if shape.negative else uniform,
        {"law": "pareto", "scale": _short(mean * form / (form + 1)), "shape": form + 1},
        {"law": "gamma", "shape": form, "rate": _short(form / mean)},
        {
            "law": "lognormal",
            "mu": Rational(max(min(11 * log_size(mean), 8000), -8000), 16),
            "sigma": form / 4,
        },
        {"law": "beta", "a": form, "b": 4 - form} if unit >= Rational(1, 4) else exponential,
        {"law": "mixture", "weights": [Rational(3, 4), Rational(1, 4)], "parts": [uniform, exponential]},
    ]
    return laws[digits % len(laws)]


def _short(number: Rational) -> Rational:
    """A positive number cut to a few bits, which a double holds exactly."""
    return round_down(number, Rational(2) ** (log_size(number) - 6))


def _as_copies(case: VariablesCase | LawsCase, shape: Shape) -> Case:
    if isinstance(case, LawsCase):
        first = [{key: item for key, item in x.items() if key != "name"} for x in case.variables[:1]]
        return replace(
            case, variables=tuple({**_in_place_of(x, first[0]), **first[0]} for x in case.variables)
        )
    return replace(case, laws=case.laws[:1] * case.size, costs=case.costs and case.costs[:1] * case.size)


TRAITS = (Trait("iid", _as_copies), Trait("continuous", _continuous))
