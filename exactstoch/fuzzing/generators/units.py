"""Cases of prophets who take several values: those of one value, with units and an arrival."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from exactstoch.core.records import Json
from exactstoch.fuzzing.generators import laws
from exactstoch.fuzzing.generators.base import (
    Case,
    Change,
    Dice,
    Family,
    Generator,
    Request,
    Trait,
    Twist,
    Written,
)
from exactstoch.fuzzing.shape import Feature, Shape


@dataclass(frozen=True)
class UnitsCase(Case):
    variables: Case
    units: int
    arrival: str

    @property
    def size(self) -> int:
        return self.variables.size

    def body(self) -> dict[str, Json]:
        return {**self.variables.body(), "units": self.units, "arrival": self.arrival}

    def mapped(self, change: Change) -> "UnitsCase":
        return replace(self, variables=self.variables.mapped(change))

    def smaller(self) -> Iterator["UnitsCase"]:
        for variables in self.variables.smaller():
            fewer = max(self.units - self.size + variables.size, min(self.units, 1))
            for units in dict.fromkeys((self.units, fewer)):
                yield replace(self, variables=variables, units=units)
        if self.units:
            yield replace(self, units=self.units - 1)
        if self.arrival != "fixed":
            yield replace(self, arrival="fixed")

    def with_enough(self) -> "UnitsCase":
        return replace(self, units=min(self.units, self.size))

    def features(self) -> set[Feature]:
        present: dict[Feature, bool] = {"empty": not self.units, "oversized": self.units > self.size}
        return self.variables.features() | {feature for feature, holds in present.items() if holds}


def _made(family: Family, dice: Dice, request: Request) -> Case:
    variables = family.make(dice, request)
    if not variables.size:
        if request.shape.oversized and dice.one_in(2):
            return UnitsCase(request.problem, variables, 1, _arrival(dice))
        some = laws.STOPPING.families[0].make(dice, request)
        return UnitsCase(request.problem, dice.pick((variables, some)), 0, _arrival(dice))
    # Code for one unit is right at 1, and anything is at n.
    n = variables.size
    units = dice.pick((1, n)) if n < 3 or dice.one_in(6) else dice.between(2, n - 1)
    return UnitsCase(request.problem, variables, units, _arrival(dice))


def _oversized(dice: Dice, request: Request) -> Case:
    variables = laws.STOPPING.families[0].make(dice, request)
    return UnitsCase(request.problem, variables, variables.size + dice.between(1, 2), _arrival(dice))


def _arrival(dice: Dice) -> str:
    return dice.pick(("fixed", "random", "free"))


def _twisted(twist: Twist, dice: Dice, request: Request, case: Case) -> Case:
    if not isinstance(case, UnitsCase):
        return case
    return replace(case, variables=twist.apply(dice, request, case.variables))


def _imposed(trait: Trait, case: UnitsCase, shape: Shape) -> Case:
    return replace(case, variables=trait.impose(case.variables, shape))


def _read(instance: Written) -> Case:
    variables = laws.STOPPING.read(instance)
    return UnitsCase(
        instance["problem"], variables, instance["units"], instance["arrival"], terms=variables.terms
    )


GENERATOR = Generator(
    (
        *(replace(family, make=partial(_made, family)) for family in laws.STOPPING.families),
        Family("more units than variables", _oversized, needs=("oversized",)),
    ),
    tuple(replace(twist, apply=partial(_twisted, twist)) for twist in laws.STOPPING.twists),
    tuple(replace(trait, impose=partial(_imposed, trait)) for trait in laws.STOPPING.traits),
    _read,
)
