"""From choices to instances. A plan says what to test, and dice fill in the numbers."""

from dataclasses import dataclass, replace

from exactstoch.core.problem import ProblemName
from exactstoch.core.terms import is_default
from exactstoch.errors import InputError
from exactstoch.fuzzing.forms import Form, can_hold
from exactstoch.fuzzing.generators import laws, lp, max_min, rounding, santa, scenarios, units
from exactstoch.fuzzing.generators.base import Case, Dice, Family, Generator, Request, Twist
from exactstoch.fuzzing.generators.terms import with_terms
from exactstoch.fuzzing.shape import Shape
from exactstoch.kinds import checker_named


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
        return with_traits(case if self.twist is None else self.twist.apply(dice, request, case), self.shape)


def families(problem: ProblemName, shape: Shape) -> list[Family]:
    return [
        family
        for family in generator_of(problem).families
        if shape.allows(family.needs) and family.for_trait in (None, *shape.only)
    ]


def twists(problem: ProblemName, shape: Shape) -> list[Twist]:
    return [
        twist
        for twist in generator_of(problem).twists
        if shape.allows(twist.needs)
        and twist.undone_by not in shape.only
        and (shape._has_terms or not twist.for_terms)
    ]


def rarities(problem: ProblemName, shape: Shape) -> list[Twist]:
    """The twists that `all_features` brings to cases of this shape, and that can change an answer."""
    return [
        *dict.fromkeys(
            twist for twist in twists(problem, replace(shape, all_features=True)) if twist.shown_by
        )
    ]


def unasked(problem: ProblemName, shape: Shape) -> list[str]:
    """The options that were not given, and would bring keys or laws that cases have only on request."""
    if "variables" not in checker_named(problem).record_type.__struct_fields__:
        return []
    has_laws = any(trait.name == "continuous" for trait in generator_of(problem).traits)
    left_out = {
        "--sense min": shape.sense != "min",
        "--fallback V": is_default(shape.fallback),
        "--only law=NAME": has_laws and not shape._has_laws,
        "--all-features": not shape.all_features,
    }
    return [option for option, holds in left_out.items() if holds]


def require_traits(problem: ProblemName, shape: Shape) -> None:
    """Refuse a trait, a sense or a fallback that means nothing for this problem."""
    if shape._has_terms and "variables" not in checker_named(problem).record_type.__struct_fields__:
        raise InputError(f"the cases of {problem} take no --sense or --fallback; leave it out")
    known = [trait.name for trait in generator_of(problem).traits]
    for name in shape.only:
        if name not in known:
            advice = f"choose from {', '.join(known)}" if known else "leave it out"
            raise InputError(f"{problem} has no trait {name}; {advice}")


def with_traits(case: Case, shape: Shape) -> Case:
    case = with_terms(case, shape)
    for trait in generator_of(case.problem).traits:
        if trait.name in shape.only:
            case = trait.impose(case, shape)
    return case


def is_allowed(changed: Case, original: Case, shape: Shape, form: Form = "json") -> bool:
    """Whether a changed case is valid in this form, with no unwanted feature that the original lacks.

    A generated case has none. A user's own may have some.
    """
    if not can_hold(form, changed.to_json()):
        return False
    unwanted = {feature for feature in changed.features() if not shape.allows([feature])}
    return not unwanted or unwanted <= original.features()


def draw_plan(dice: Dice, problem: ProblemName, shape: Shape) -> Plan:
    """Half of the plans have a twist. Sizes lean to the large, where there is more to get wrong."""
    size = 1 + max(dice.below(shape.max_size), dice.below(shape.max_size))
    family = dice.pick([family for family in families(problem, shape) for _ in range(family.weight)])
    allowed = twists(problem, shape)
    return Plan(problem, shape, family, dice.pick(allowed) if allowed and dice.one_in(2) else None, size)


def generator_of(problem: ProblemName) -> Generator:
    return _GENERATORS[problem]


_GENERATORS: dict[ProblemName, Generator] = {
    "prophets": laws.STOPPING,
    "pandora": laws.STOPPING,
    "probemax": laws.PROBING,
    "adaptive-probemax": laws.PROBING,
    "top-r": laws.PROBING,
    "santa": santa.GENERATOR,
    "lp": lp.GENERATOR,
    "rounding": rounding.GENERATOR,
    "max-min": max_min.GENERATOR,
    "prophets-fixed": laws.STOPPING,
    "prophets-random": laws.STOPPING,
    "pandora-recall": laws.STOPPING,
    "probemax-paired": scenarios.GENERATOR,
    "prophets-multi": units.GENERATOR,
}
