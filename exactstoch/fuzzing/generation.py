"""From choices to instances. A plan says what to test, and dice fill in the numbers."""

from dataclasses import dataclass
from functools import cache
from pkgutil import resolve_name
from typing import cast

from exactstoch.core.problem import ProblemName
from exactstoch.fuzzing.generators.base import Case, Dice, Family, Generator, Request, Twist
from exactstoch.fuzzing.shape import Shape
from exactstoch.kinds import kind_named


@dataclass(frozen=True)
class Plan:
    problem: ProblemName
    shape: Shape
    family: Family
    twist: Twist | None
    size: int

    @property
    def label(self) -> str:
        return self.family.label if self.twist is None else f"{self.family.label}; {self.twist.label}"

    def make(self, dice: Dice) -> Case:
        whole = dice.pick((64, 60)) if self.shape.allows(["inexact"]) else 64
        request = Request(self.problem, self.size, whole, self.shape)
        case = self.family.make(dice, request)
        return case if self.twist is None else self.twist.apply(dice, request, case)


def families(problem: ProblemName, shape: Shape) -> list[Family]:
    return [family for family in _generator(problem).families if shape.allows(family.needs)]


def draw_plan(dice: Dice, problem: ProblemName, shape: Shape) -> Plan:
    """Half of the plans have a twist. Sizes lean to the large, where there is more to get wrong."""
    size = 1 + max(dice.below(shape.max_size), dice.below(shape.max_size))
    family = dice.pick([family for family in families(problem, shape) for _ in range(family.weight)])
    twists = [twist for twist in _generator(problem).twists if shape.allows(twist.needs)]
    return Plan(problem, shape, family, dice.pick(twists) if twists and dice.one_in(2) else None, size)


@cache
def _generator(problem: ProblemName) -> Generator:
    return cast(Generator, resolve_name(kind_named(problem).generator))
