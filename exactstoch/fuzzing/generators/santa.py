"""Santa Claus cases: demands that an assignment meets with nothing to spare, or just misses."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.fuzzing.generators.amounts import NUMBER_TWISTS
from exactstoch.fuzzing.generators.base import (
    Case,
    Dice,
    Family,
    Generator,
    Request,
    Twist,
    odd_names,
    rarity,
    replaced,
)
from exactstoch.fuzzing.generators.machines import TRAITS, SantaCase, read_santa_case


def _planted(dice: Dice, request: Request, *, top: int = 12, alike: bool = False) -> SantaCase:
    """Demands equal to the loads of a hidden assignment, with capacities that it fills or none."""
    machines = range(dice.between(1, min(3, 1 + request.size // 2)))
    dimensions = range(dice.between(1, 2))
    jobs = []
    for _ in range(request.size):
        loads = [tuple(dice.number(0, top) for _ in dimensions) for _ in machines]
        jobs.append(tuple(loads[0 if alike else i] for i in machines))
    owners = [None if dice.one_in(6) else dice.pick(machines) for _ in jobs]
    shares = [[job[i] for job, owner in zip(jobs, owners, strict=True) if owner == i] for i in machines]
    capacities = tuple(None if dice.one_in(3) else len(share) for share in shares)
    demands = tuple(tuple(sum((load[d] for load in share), ZERO) for d in dimensions) for share in shares)
    return SantaCase(request.problem, capacities, demands, tuple(jobs))


def _raised(dice: Dice, request: Request) -> Case:
    case = _planted(dice, request)
    i = dice.below(len(case.demands))
    *others, last = case.demands[i]
    demand = (*others, last + Rational(1, dice.pick((1, 64))))
    return replace(case, demands=replaced(case.demands, i, demand))


def _cramped(dice: Dice, request: Request) -> Case:
    case = _planted(dice, request)
    return replace(case, capacities=tuple(dice.below(1 + (count or 2)) for count in case.capacities))


def _loose(dice: Dice, request: Request) -> Case:
    case = _planted(dice, request)
    demands = tuple(tuple(amount * dice.below(4) / 4 for amount in demand) for demand in case.demands)
    return replace(case, demands=demands)


def _equal_shares(dice: Dice, request: Request) -> Case:
    """One amount cut up in a different way for each machine. It is demanded, or half the time one more."""
    count = min(request.size, dice.between(2, max(2, min(3, request.size // 2))))
    share, loads = dice.between(8, 24), []
    for i in range(count):
        cuts = sorted(dice.below(share + 1) for _ in range(len(range(i, request.size, count)) - 1))
        loads += [Rational(high - low) for low, high in pairwise([0, *cuts, share])]
    jobs = tuple(((loads.pop(dice.below(len(loads))),),) * count for _ in range(request.size))
    return SantaCase(request.problem, (None,) * count, ((share + dice.number(0, 1),),) * count, jobs)


def _nothing(dice: Dice, request: Request) -> Case:
    case = _planted(dice, request, top=1)
    if dice.one_in(3):
        return SantaCase(request.problem, (), (), ((),) * request.size)
    return replace(case, jobs=())


def _with_names(dice: Dice, request: Request, case: SantaCase) -> Case:
    return replace(
        case, machine_names=odd_names(dice, len(case.demands)), job_names=odd_names(dice, case.size)
    )


def _with_more_dimensions(dice: Dice, request: Request, case: SantaCase) -> Case:
    """Two more, of which the last asks for something."""
    demands = tuple((*demand, dice.number(0, 3), dice.number(1, 6)) for demand in case.demands)
    jobs = tuple(tuple((*load, dice.number(0, 6), dice.number(0, 12)) for load in job) for job in case.jobs)
    return replace(case, demands=demands, jobs=jobs)


def _has_many_dimensions(case: SantaCase) -> bool:
    return any(len(demand) > 2 for demand in case.demands)


def _without_dimensions(dice: Dice, request: Request, case: SantaCase) -> Case:
    return replace(case, demands=((),) * len(case.demands), jobs=(((),) * len(case.demands),) * case.size)


TWISTS = (
    *NUMBER_TWISTS,
    *rarity("more than two dimensions", _with_more_dimensions, _has_many_dimensions, "one-dimension"),
    *rarity("names", _with_names),
)
FAMILIES = (
    Family("tight demands", _planted, 4),
    Family("tight demands with tied loads", partial(_planted, top=2)),
    Family("identical machines", partial(_planted, alike=True), 2),
    Family("a demand just raised", _raised, 3),
    Family("tight capacities", _cramped, 2),
    Family("loose and zero demands", _loose, 2),
    Family("no jobs or no machines", _nothing, needs=("empty",)),
    Family("equal shares", _equal_shares, 8, for_trait="equal-demands"),
)
GENERATOR = Generator(
    FAMILIES,
    (*TWISTS, Twist("no dimensions", _without_dimensions, ("all_features", "empty"), "one-dimension")),
    TRAITS,
    read_santa_case,
)
