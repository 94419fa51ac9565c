"""Families of random variables that separate a good heuristic from the optimum."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import TypeAlias

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.variables import has_costs
from exactstoch.distribution import Distribution
from exactstoch.fuzzing.generators import named_laws
from exactstoch.fuzzing.generators.amounts import NUMBER_TWISTS
from exactstoch.fuzzing.generators.base import Case, Dice, Family, Generator, Request, Twist
from exactstoch.fuzzing.generators.variables import ALL_PROBED, NAMES, TRAITS, Law, VariablesCase, merged
from exactstoch.kinds import checker_named

MakeLaw: TypeAlias = Callable[[Dice, Request], Law]

MEAN = 100


def _prizes(request: Request, *prizes: tuple[int, int]) -> Law:
    """Each prize with its chance out of `whole`, and otherwise 0. Those past `max_values` are left out."""
    if request.shape.max_values == 1:
        return merged([(Rational(prizes[0][0]), ONE)])
    atoms = [(Rational(prize), Rational(chance, request.whole)) for prize, chance in prizes]
    atoms = atoms[: request.shape.max_values - 1]
    return merged([*atoms, (ZERO, 1 - sum((mass for _, mass in atoms), ZERO))])


def _near_mean(dice: Dice) -> int:
    return MEAN + dice.below(12)


def _three_point(dice: Dice, request: Request) -> Law:
    """Zero, a likely small prize and a rare large one."""
    whole, mean = request.whole, _near_mean(dice)
    rare, likely = dice.between(1, whole // 5), dice.between(whole // 4, 3 * whole // 4)
    from_rare = dice.between(mean // 8, 3 * mean // 4)
    return _prizes(request, ((mean - from_rare) * whole // likely, likely), (from_rare * whole // rare, rare))


def _long_shot(dice: Dice, request: Request) -> Law:
    chance = max(1, request.whole - dice.below(request.whole) >> dice.below(3))
    return _prizes(request, (_near_mean(dice) * request.whole // chance, chance))


def _safe_or_risky(dice: Dice, request: Request) -> Law:
    if dice.one_in(2):
        return dice.pick((_long_shot, _three_point))(dice, request)
    return _prizes(request, (_near_mean(dice) + dice.below(MEAN // 2), request.whole))


def _any_law(dice: Dice, request: Request, top: int, parts: int) -> Law:
    count = 1 + max(dice.below(request.shape.max_values), dice.below(request.shape.max_values))
    cuts = [0, *sorted(dice.below(parts) for _ in range(count - 1)), parts]
    return merged((dice.number(0, top), Rational(high - low, parts)) for low, high in pairwise(cuts))


def _small(dice: Dice, request: Request) -> Law:
    return _any_law(dice, request, top=5, parts=4)


def _wide(dice: Dice, request: Request) -> Law:
    return _any_law(dice, request, top=2 * MEAN, parts=request.whole)


def _equal_mean(dice: Dice, request: Request) -> Law:
    """Mean 12, on values that the variables share."""
    if request.shape.max_values == 1:
        return merged([(Rational(12), ONE)])
    low, mass = dice.pick((12, 0, 4, 8)), Rational(1, dice.pick((2, 4, 8)))
    return merged([(Rational(low), 1 - mass), (low + (12 - low) / mass, mass)])


def _rare(dice: Dice, request: Request) -> Law:
    """A prize of 4^i with a chance near 4^-i, beside a sure amount."""
    odds, sure = 4 ** dice.below(6), dice.number(0, 3)
    if request.shape.max_values == 1:
        return merged([(sure, ONE)])
    return merged([(sure, 1 - Rational(1, odds)), (odds * dice.number(1, 8), Rational(1, odds))])


def _independent(make: MakeLaw, dice: Dice, request: Request) -> Case:
    return _case([make(dice, request) for _ in range(request.size)], dice, request)


def _copies(dice: Dice, request: Request) -> Case:
    originals = [_safe_or_risky(dice, request) for _ in range(1 + request.size // 2)]
    return _case([dice.pick(originals) for _ in range(request.size)], dice, request)


def _near_copies(dice: Dice, request: Request) -> Case:
    """One law at scales so close that doubles see copies, where the choice between them still matters."""
    law = _three_point(dice, request)
    scales = [1 + dice.number(0, 9) / 10**20 for _ in range(request.size)]
    return _case([tuple((value * scale, mass) for value, mass in law) for scale in scales], dice, request)


def _shared_values(dice: Dice, request: Request) -> Case:
    """Values that grow quickly, to which each variable gives chances of its own."""
    count = min(request.shape.max_values, dice.between(2, max(2, request.shape.max_values)))
    values = [*accumulate(dice.number(1, 4 * (i + 1) ** 2) if i else ZERO for i in range(count))]
    laws = []
    for _ in range(request.size):
        parts = 4 * request.whole
        cuts = [0, *sorted(dice.below(parts - count + 1) for _ in range(count - 1)), parts - count]
        masses = (Rational(1 + high - low, parts) for low, high in pairwise(cuts))
        laws.append(tuple(zip(values, masses, strict=True)))
    return _case(laws, dice, request)


def _nothing(dice: Dice, request: Request) -> Case:
    case = _case([_small(dice, request) for _ in range(request.size)], dice, request)
    if case.k is not None and (dice.one_in(2) or not request.shape.oversized):
        return replace(case, k=0, r=case.r and int(request.shape.oversized))
    return replace(case, laws=(), costs=case.costs and ())


def _oversized(dice: Dice, request: Request) -> Case:
    case = _case([_wide(dice, request) for _ in range(request.size)], dice, request)
    if case.k is not None and case.r is not None and dice.one_in(2):
        return replace(case, r=case.k + dice.between(1, 2))
    return replace(case, k=request.size + dice.between(1, 2))


def _case(laws: list[Law], dice: Dice, request: Request) -> VariablesCase:
    n, costs, k, r = len(laws), None, None, None
    stored = checker_named(request.problem).record_type
    if has_costs(stored):
        costs = _costs([Distribution(law) for law in laws], dice)
    if "k" in stored.__struct_fields__:
        # Heuristics are right at k = 1 and k = n, where careless code is not.
        k = dice.pick((1, n)) if n < 3 or dice.one_in(5) else dice.between(2, n - 1)
    if k is not None and "r" in stored.__struct_fields__:
        r = k if k == 1 or dice.one_in(5) else dice.between(1, k - 1)
    return VariablesCase(request.problem, tuple(laws), costs, k, r)


def _costs(variables: list[Distribution], dice: Dice) -> tuple[Rational, ...]:
    """Small costs, costs that give near-equal Weitzman indices, or costs at 0 and around the mean."""
    style = dice.below(4)
    if style < 2:
        return tuple(x.mean * dice.below(8) / 32 for x in variables)
    if style == 2:
        index = min(x.values[-1] for x in variables) * dice.between(2, 7) / 8
        return tuple(x.excess(index * (32 + dice.below(4)) / 32) for x in variables)
    return tuple(x.mean * dice.pick((0, 16, 15, 17, 8, 32)) / 16 for x in variables)


def _unmerge(dice: Dice, request: Request, case: Case) -> Case:
    """Split an atom in two or add one of probability 0, where there is room, and put it first."""
    if not isinstance(case, VariablesCase):
        return case
    laws = []
    for *atoms, (value, mass) in case.laws:
        endings = [[(value, mass)], [(value, mass / 2)] * 2, [(value, mass), (2 * value + 1, ZERO)]]
        ending = dice.pick(endings) if len(atoms) + 1 < request.shape.max_values else endings[0]
        laws.append((*ending, *atoms))
    return replace(case, laws=tuple(laws))


def _lower(dice: Dice, request: Request, case: Case) -> Case:
    """Turn some lowest values into losses, or move whole laws below their means."""
    if not isinstance(case, VariablesCase):
        return case
    laws = []
    for law in case.laws:
        loss = Distribution(law).mean // 1 * dice.between(1, 6) // 4 + 1
        cut = dice.pick((1, 0, len(law)))
        laws.append(tuple((value - loss * (i < cut), mass) for i, (value, mass) in enumerate(law)))
    return replace(case, laws=tuple(laws))


FAMILIES = (
    Family("small whole numbers", partial(_independent, _small), 2),
    Family("near-equal means with different risk", partial(_independent, _three_point), 4),
    Family("long shots", partial(_independent, _long_shot)),
    Family("constants against gambles", partial(_independent, _safe_or_risky), 2),
    Family("unrelated laws", partial(_independent, _wide), 2),
    Family("tied means and values", partial(_independent, _equal_mean)),
    Family("rare large prizes", partial(_independent, _rare)),
    Family("copies", _copies),
    Family("copies but for the 20th digit", _near_copies, needs=("inexact",)),
    Family("nothing to choose", _nothing, needs=("empty",)),
    Family("different chances of the same values", _shared_values, 8, for_trait="common-support"),
)
TWISTS = (*NUMBER_TWISTS, Twist("repeated, unsorted and impossible values", _unmerge, ("unmerged",)), *NAMES)

STOPPING = Generator(
    FAMILIES,
    (*TWISTS, *[Twist("negative values", _lower, ("negative",))] * 2),
    (*TRAITS, *named_laws.TRAITS),
    named_laws.read_case,
)
PROBING = replace(
    STOPPING,
    families=(*FAMILIES, Family("k or r too large", _oversized, needs=("oversized",))),
    twists=(*TWISTS, *[Twist("negative values", _lower, ("negative",), for_terms=True)] * 2),
    traits=(*STOPPING.traits, ALL_PROBED),
)
