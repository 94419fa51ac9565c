"""Max-min cases: those of Santa Claus, in which some demand is positive, and the classic ones."""

from dataclasses import replace
from functools import partial
from typing import cast

from exactstoch.arithmetic.rational import ONE
from exactstoch.fuzzing.generators import santa
from exactstoch.fuzzing.generators.base import Case, Dice, Family, Request
from exactstoch.fuzzing.generators.machines import SantaCase


def _demanding(family: Family, dice: Dice, request: Request) -> Case:
    case = cast(SantaCase, family.make(dice, request))
    if not case.demands:
        return replace(case, capacities=(None,), demands=((ONE,),), jobs=())
    if any(map(any, case.demands)):
        return case
    return replace(case, demands=tuple((ONE,) * len(demand) for demand in case.demands))


def _classic(dice: Dice, request: Request, *, alike: bool) -> Case:
    """One dimension, no capacities and every demand 1, so that the value is the least load."""
    count = dice.between(2, max(2, min(3, request.size // 2)))
    jobs = []
    for _ in range(request.size):
        loads = [(dice.number(1, 12),) for _ in range(1 if alike else count)]
        jobs.append(tuple(loads * count if alike else loads))
    return SantaCase(request.problem, (None,) * count, ((ONE,),) * count, tuple(jobs))


FAMILIES = (
    Family("the least load on unrelated machines", partial(_classic, alike=False), 4),
    Family("the least load on identical machines", partial(_classic, alike=True), 4),
    *(replace(family, make=partial(_demanding, family)) for family in santa.FAMILIES),
)
GENERATOR = replace(santa.GENERATOR, families=FAMILIES, twists=santa.TWISTS)
