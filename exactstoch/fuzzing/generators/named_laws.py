"""Cases whose variables name their laws, and the traits that turn finite cases into them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, TypeAlias

from exactstoch.arithmetic.grid import log_size, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.records import Json
from exactstoch.distribution import Distribution
from exactstoch.formats.instances import TERMS
from exactstoch.fuzzing.generators.base import Case, Change, Trait, Written, kept, named, replaced, sublists
from exactstoch.fuzzing.generators.variables import VariablesCase, read_variables_case
from exactstoch.fuzzing.shape import SIGNED_LAWS, TRAIT_NAMES, Feature, Shape

# A variable as JSON data, with its numbers as rationals. Its cost, if it has one, is among its keys.
Variable: TypeAlias = Mapping[str, Any]

_DISCRETE = ("poisson", "geometric")
# What `continuous` alone gives, and what `all_features` adds to that.
_USUAL = ("uniform", "exponential", "normal", "pareto", "gamma", "lognormal", "beta", "mixture")
_RARE = ("student-t", "weibull", "gumbel", "affine")
# A discrete law has an atom at each whole number, so its mean is kept within these.
_LEAST_COUNT, _MOST_COUNT = Rational(1, 64), Rational(32)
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
            "all_features": any(map(_has_no_spread, self.variables)),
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
    return below or x.get("law") in SIGNED_LAWS or any(map(_can_be_negative, _parts(x)))


def _has_no_spread(x: Variable) -> bool:
    return 0 in (x.get("sd"), x.get("factor")) or any(map(_has_no_spread, _parts(x)))


def _is_continuous(x: Variable) -> bool:
    is_named = x.get("law") not in (None, *_DISCRETE)
    return is_named and not _has_no_spread(x) and all(map(_is_continuous, _parts(x)))


def _with_laws(case: VariablesCase | LawsCase, shape: Shape) -> Case:
    """Each finite law gives way to a wanted one of about its mean and spread. Copies stay copies."""
    if isinstance(case, LawsCase):
        plainest = (
            _like(Distribution({1: 1}), replace(shape, all_features=False)) if shape._laws else _PLAINEST[0]
        )
        variables = [x if _fits(x, shape) else _in_place_of(x, plainest) for x in case.variables]
    else:
        variables = []
        for law, cost, name in zip_longest(case.laws, case.costs or (), case.names):
            x = _like(finite := Distribution(law), shape)
            variables.append(
                {**named(name), **x} | ({} if cost is None else {"cost": _cost(cost, finite, x, shape)})
            )
    return LawsCase(case.problem, tuple(variables), case.k, case.r, terms=case.terms)


def _fits(x: Variable, shape: Shape) -> bool:
    return (not shape._laws or x.get("law") in shape._laws) and (
        "continuous" not in shape.only or _is_continuous(x)
    )


def _cost(cost: Rational, finite: Distribution, x: Variable, shape: Shape) -> Rational:
    """A law that cannot have the finite one's size gets a cost of its own size."""
    if not cost or not shape._laws or x["law"] not in ("beta", "student-t", *_DISCRETE):
        return cost
    size = 1 / x["p"] if x["law"] == "geometric" else x.get("mean", Rational(1, 2))
    return _short(size * min(cost / (abs(finite.mean) or ONE), Rational(2)))


def _like(x: Distribution, shape: Shape) -> Variable:
    """The family and its shape are read off the law's own digits, so that no further dice are needed."""
    digits = sum(int(v.numerator + 3 * p.numerator + p.denominator) for v, p in x.atoms)
    mean = _short(abs(x.mean) or ONE)
    spread = _short(max(2 * x.excess(x.mean), mean / 8))
    if not shape.extreme:
        mean, spread = (min(max(size, Rational(1, 2**20)), Rational(2**20)) for size in (mean, spread))
    form, centre = Rational(2 + digits // 8 % 5, 2), -mean if x.mean < 0 and shape.negative else mean
    count = min(max(_short(mean / (1 + digits % 16)), _LEAST_COUNT), _MOST_COUNT)
    uniform = {"law": "uniform", "low": max(mean - 2 * spread, ZERO), "high": _short(mean + 2 * spread)}
    exponential = {"law": "exponential", "rate": _short(1 / mean)}
    laws: list[Variable] = [
        uniform,
        exponential,
        {"law": "normal", "mean": centre, "sd": spread},
        {"law": "pareto", "scale": _short(mean * form / (form + 1)), "shape": form + 1},
        {"law": "gamma", "shape": form, "rate": _short(form / mean)},
        {
            "law": "lognormal",
            "mu": Rational(max(min(11 * log_size(mean), 8000), -8000), 16),
            "sigma": form / 4,
        },
        {"law": "beta", "a": form, "b": 4 - form},
        {"law": "mixture", "weights": [Rational(3, 4), Rational(1, 4)], "parts": [uniform, exponential]},
        {"law": "student-t", "df": form + 1 + digits % 3},
        {"law": "weibull", "shape": form, "scale": mean},
        {"law": "gumbel", "location": centre, "scale": spread},
        {"law": "affine", "of": _PLAINEST[digits // 3 % 2], "shift": centre / 2, "factor": spread},
        {"law": "poisson", "mean": count},
        {"law": "geometric", "p": _short(1 / (1 + count))},
    ]
    names = shape._laws or _USUAL + _RARE * shape.all_features
    chosen = next(law for law in laws if law["law"] == names[digits % len(names)])
    if not shape._laws and chosen["law"] in SIGNED_LAWS and not shape.negative:
        return uniform
    if not shape._laws and chosen["law"] == "beta" and log_size(mean) > 2:
        return exponential
    odd = _odd_forms(chosen, x, shape) if shape.all_features else []
    return odd[turn] if (turn := digits // 5 % 7) < len(odd) else chosen


def _odd_forms(law: Variable, finite: Distribution, shape: Shape) -> list[Variable]:
    """The rarer shapes that a law's family allows."""
    forms: list[Variable] = []
    if law["law"] == "normal":
        forms = [{**law, "sd": ZERO}]
    elif law["law"] == "affine":
        forms = [{"law": "affine", "of": law}, {**law, "factor": ZERO}]
        forms += [{**law, "factor": -law["factor"]}] * shape.negative
    elif law["law"] == "mixture":
        atoms = {"values": [*finite.values], "probabilities": [*finite.probabilities]}
        first, second = law["parts"]
        forms = [{**law, "parts": [part, second]} for part in (law, atoms, {"name": "part", **first})]
    return [form for form in forms if _fits(form, shape)]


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


TRAITS = (
    Trait("iid", _as_copies),
    *(Trait(name, _with_laws) for name in TRAIT_NAMES if name == "continuous" or name.startswith("law=")),
)
