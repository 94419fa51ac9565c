"""A stopping policy in words."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from decimal import Decimal

from exactstoch.arithmetic.display import decimal, readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import abridged_from
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution
from exactstoch.prophets.problem.stopping import StoppingPolicy, waiting_values

CUTOFF_NOTE = "Each cut-off is what waiting is worth, so it also holds for values that are not listed."
_MOST_EXACT_CHARACTERS = 12


def describe_policy(variables: Sequence[Distribution], policy: StoppingPolicy) -> list[str]:
    if not policy.order:
        return ["Look at nothing, and take nothing."]
    steps = describe_steps(variables, [ZERO] * len(variables), policy)
    return ["Look in this order, and stop at the first one taken:", *steps, CUTOFF_NOTE]


def describe_steps(
    variables: Sequence[Distribution],
    costs: Sequence[Rational],
    policy: StoppingPolicy,
    remark: Callable[[int], str] = lambda index: "",
) -> list[str]:
    """One line for each step, abridged. It decides on every listed value as the policy does."""
    cutoffs = waiting_values(variables, costs, policy, exact=False)

    def line(step: int) -> str:
        index, cutoff = policy.order[step], cutoffs[step]
        threshold = cutoff if policy.thresholds is None else policy.thresholds[step]
        rule = _rule(variables[index].values, threshold, cutoff)
        return f"{step + 1:>3}. {variable_label(variables, index)}: {rule}{remark(index)}"

    return abridged_from(line, len(policy.order))


def _rule(values: Sequence[Rational], threshold: Rational | None, cutoff: Rational) -> str:
    passed = len(values) if threshold is None else bisect_left(values, threshold)
    shown = _cutoff(values, cutoff)
    if passed != bisect_left(values, cutoff):
        rule = "pass" if threshold is None else f"take it if it is at least {readable(threshold)}"
        return f"{rule}, though waiting is worth {shown}"
    return f"take it if it is at least {shown}" + (
        ", which no listed value is" if passed == len(values) else ""
    )


def _cutoff(values: Sequence[Rational], cutoff: Rational) -> str:
    """A long fraction as a decimal, with enough digits to leave each listed value on its side."""
    if cutoff.numerator.bit_length() < 64 and len(str(cutoff)) <= _MOST_EXACT_CHARACTERS:
        return readable(cutoff)
    for digits in (7, 15, 30):
        text = decimal(cutoff, digits)
        rounded = Rational(*Decimal(text).as_integer_ratio())
        if bisect_left(values, rounded) == bisect_left(values, cutoff):
            return text if rounded == cutoff else f"about {text}"
    return readable(cutoff)
