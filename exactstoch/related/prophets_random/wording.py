"""A policy for a random order in words."""

from collections.abc import Callable

from exactstoch.arithmetic.display import decimal, plain_number, readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import abridged_from
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Law
from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets

_MOST_STATES = 32


def describe_arrivals(problem: RandomOrderProphets[Law], policy: ArrivalPolicy) -> list[str]:
    thresholds = policy.thresholds
    if thresholds == "best":
        rule = "Take a value if it is at least what the variables still to come are worth."
        return [rule, *describe_cutoffs(problem)] if problem.variables else ["Take nothing."]
    taken = [(j, t) for j, t in enumerate(thresholds) if t is not None]
    if not taken:
        return ["Take nothing."]

    def line(place: int) -> str:
        j, threshold = taken[place]
        return (
            f"  {variable_label(problem.variables, j)}: take it if it is at least {plain_number(threshold)}"
        )

    rest = ["Pass over every other variable."] * (len(taken) < len(thresholds))
    return ["Stop at the first one taken, whenever it arrives:", *abridged_from(line, len(taken)), *rest]


def describe_cutoffs(
    problem: RandomOrderProphets[Law],
    shown: Callable[[Rational], Rational] = Rational,
    last: str | None = None,
) -> list[str]:
    """The best rule's cut-offs, each as `shown` maps it. `last` replaces the one with nothing to come."""
    table = problem._table

    def worth(state: int) -> str:
        if last is not None and not state:
            return last
        number = shown(table.cutoff(state))
        short = problem._is_finite and number.denominator.bit_length() < 32
        return readable(number) if short or not number else f"about {decimal(number)}"

    def name(group: int, count: int | None = None) -> str:
        first, *others = table.groups[group]
        label = variable_label(problem.variables, first)
        return f"{count or 'one'} like {label}" if others else label

    lines = []
    if table.count > _MOST_STATES:
        firsts = [f"  {name(g)}: {worth(table.count - 1 - stride)}" for g, stride in enumerate(table.strides)]
        return ["If this one arrives first, that is:", *firsts, "In Python, cutoff gives every step."]
    for state in sorted(range(table.count - 1), key=lambda state: -table.to_come(state).total()):
        names = ", ".join(name(*held) for held in table.to_come(state).items())
        lines.append(f"  with {names or 'nothing'} to come: {worth(state)}")
    return lines
