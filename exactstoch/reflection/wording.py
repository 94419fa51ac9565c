"""Solutions in words, under a sense and a fallback."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.adaptive.wording import describe_gain, describe_policy
from exactstoch.arithmetic.display import decimal, plain_number, readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import abridged_from, counted
from exactstoch.core.terms import sign_of
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution
from exactstoch.infinite.wording import law_in_words, trust_in_words
from exactstoch.pandora.problem import Pandora
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.comparison import decimal_first
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.reflection.methods import waiting
from exactstoch.reflection.problem import takes_all, worst_value
from exactstoch.reflection.stand_ins import for_cutoffs
from exactstoch.related.pandora_recall.problem import IndexPolicy
from exactstoch.related.prophets_multi.problem import UnitPolicy
from exactstoch.related.prophets_multi.wording import describe_units
from exactstoch.related.prophets_random.problem import ArrivalPolicy
from exactstoch.related.prophets_random.wording import describe_cutoffs

_ANY_VALUE = "take it, whatever it is"


def describe(problem: Any, outcome: Outcome[Any, Any], plain: Kind[Any, Any, Any]) -> list[str]:
    if outcome.solution is None:
        return []
    if problem.problem_name == "probemax-paired":
        return plain.describe(problem, outcome) + _unless_worse(problem)
    lines, details = _WORDS[type(outcome.solution)](problem, outcome.solution), outcome.details
    if outcome.value is not None and details.fixed_subset and details.fixed_value is not None:
        sign = sign_of(problem)
        lines += describe_gain(
            problem.variables, outcome.value, details.fixed_subset, details.fixed_value, sign
        )
    return lines + _prophet(problem, outcome) + trust_in_words(problem)


def _side(problem: Any, cost: str, gain: str) -> str:
    return cost if problem.sense == "min" else gain


def _fallback(problem: Any) -> str:
    return f"the fallback, {plain_number(problem.fallback)}"


def _otherwise(problem: Any) -> list[str]:
    return [] if problem.fallback is None else [f"If none is taken, settle for {_fallback(problem)}."]


def _take(problem: Any, j: int, threshold: Rational | None, cutoff: Any = None) -> str:
    """The rule by its cut-off, if that decides on every listed value as the threshold does."""
    x, sign, reach = problem.variables[j], sign_of(problem), _side(problem, "at most", "at least")
    if isinstance(cutoff, Rational):

        def taken(level: Rational | None) -> int:
            return 0 if level is None else sum(sign * value >= sign * level for value in x.values)

        if taken(cutoff) == taken(threshold):
            shown = _short(cutoff, lambda rounded: taken(rounded) == taken(cutoff))
            return f"take it if it is {reach} {shown}" + ", which no listed value is" * (not taken(cutoff))
    if threshold is None:
        return "pass"
    if problem.fallback is None and takes_all(x, threshold, sign):
        return _ANY_VALUE
    return f"take it if it is {reach} {plain_number(threshold)}"


def _short(number: Rational, will_do: Callable[[Rational], bool]) -> str:
    if number.denominator.bit_length() > 20:
        for digits in (7, 15, 30):
            if will_do(Rational(*Decimal(text := decimal(number, digits)).as_integer_ratio())):
                return f"about {text}"
    return readable(number)


def _stopping(problem: Any, policy: StoppingPolicy) -> list[str]:
    order, boxes = policy.order, isinstance(problem, Pandora)
    if not order:
        return [f"{'Open no box' if boxes else 'Look at nothing'}, and settle for {_fallback(problem)}."]
    cutoffs = waiting(problem, policy, exact=False) if problem._is_finite else [None] * len(order)
    thresholds = policy.thresholds

    def line(step: int) -> str:
        j = order[step]
        if thresholds is None:
            rule = "follow the best stopping rule"
        else:
            rule = (
                _take(problem, j, thresholds[step], cutoffs[step]) if step < len(thresholds) else _ANY_VALUE
            )
        price = f"; opening it costs {plain_number(problem.costs[j])}" if boxes else ""
        return f"{step + 1:>3}. {variable_label(problem.variables, j)}: {rule}{price}"

    start = "Open the boxes" if boxes else "Look"
    note = f"Each cut-off is what waiting {_side(problem, 'costs', 'is worth')}, so it also holds for values"
    return [
        f"{start} in this order, and stop at the first one taken:",
        *abridged_from(line, len(order)),
        *_otherwise(problem),
        *[f"{note} that are not listed."] * isinstance(cutoffs[0], Rational),
    ]


def _arrivals(problem: Any, policy: ArrivalPolicy) -> list[str]:
    if policy.thresholds == "best" and problem.variables:
        reflection = for_cutoffs(problem)
        rule = _side(problem, "at most what the variables still to come cost", "")
        lines = [f"Take a value if it is {rule or 'at least what the variables still to come are worth'}."]
        last = "any value" if problem.fallback is None else None
        if not reflection.plain._table.within_reach:
            return [*lines, "There are too many sets of variables for these cut-offs to be worked out."]
        return lines + describe_cutoffs(reflection.plain, reflection.outward, last)
    taken = [(j, t) for j, t in enumerate(problem._thresholds(policy) or ()) if t is not None]
    if not taken:
        return [f"Take nothing, and settle for {_fallback(problem)}."]

    def line(place: int) -> str:
        return f"  {variable_label(problem.variables, taken[place][0])}: {_take(problem, *taken[place])}"

    return [
        "Stop at the first one taken, whenever it arrives:",
        *abridged_from(line, len(taken)),
        *["Pass over every other variable."] * (len(taken) < len(problem.variables)),
        *_otherwise(problem),
    ]


def _units(problem: Any, policy: UnitPolicy) -> list[str]:
    if policy.thresholds == "best" and not problem._table(policy).within_reach:
        return ["Follow the best rule. It has too many cut-offs for them to be worked out."]
    rest = [] if problem.fallback is None else [f"A unit that is left over gets {_fallback(problem)}."]
    return describe_units(problem, policy) + rest


def _indices(problem: Any, policy: IndexPolicy) -> list[str]:
    order = policy._under(problem).order
    if not order:
        return [f"Open no box, and settle for {_fallback(problem)}."]

    def line(step: int) -> str:
        box = order[step]
        shown = readable if isinstance(problem.variables[box], Distribution) else plain_number
        terms = f"index {shown(policy.indices[box])}; opening it costs {plain_number(problem.costs[box])}"
        return f"{step + 1:>3}. {variable_label(problem.variables, box)}: {terms}"

    enough = _side(problem, "least value seen is at most", "best prize seen reaches")
    lines = [f"Open the boxes in this order. Once the {enough} the next index, stop and take it:"]
    lines += abridged_from(line, len(order))
    if closed := len(policy.indices) - len(order):
        others = counted(closed, "other box", "other boxes")
        lines.append(f"Leave {others} closed, at an index no better than the fallback.")
    return lines + _unless_worse(problem)


def _unless_worse(problem: Any) -> list[str]:
    if problem.fallback is None:
        return []
    if problem._places == 1:
        return [f"If nothing better is seen, settle for {_fallback(problem)}."]
    return [f"A place for which nothing better is seen gets {_fallback(problem)}."]


def _subset(problem: Any, solution: Subset) -> list[str]:
    size, r, best = len(solution.subset), problem._places, _side(problem, "least", "largest")
    if not size:
        return [f"Probe nothing, and settle for {_fallback(problem)}." if r else "Probe nothing."]

    def line(place: int) -> str:
        j = solution.subset[place]
        x = problem.variables[j]
        finite = isinstance(x, Distribution)
        law = (
            f"mean {decimal(x.mean)}, at best {decimal(worst_value(x, -sign_of(problem)))}" if finite else ""
        )
        return f"  {variable_label(problem.variables, j)}: {law or law_in_words(x)}"

    kept = f"the {best} value" if r == 1 else f"the {r:,} {best} values"
    heading = f"Probe {counted(size, 'variable')}, and keep {kept}:"
    return [heading, *abridged_from(line, size), *_unless_worse(problem)]


def _adaptive(problem: Any, solution: AdaptivePolicy) -> list[str]:
    if not solution.policy:
        return [f"Probe nothing, and settle for {_fallback(problem)}."]
    heading = f"Probe as follows, and keep the {_side(problem, 'least', 'largest')} value seen:"
    return [
        heading,
        *describe_policy(problem.variables, solution._under(problem))[1:],
        *_unless_worse(problem),
    ]


def _prophet(problem: Any, outcome: Outcome[Any, Any]) -> list[str]:
    """A ratio is given only between two positive numbers."""
    details, value, bound = outcome.details, outcome.value, outcome.bound
    known = details.prophet_bounds if details.prophet is None else (details.prophet, details.prophet)
    if known is None or value is None or bound is None:
        return []
    (low, high), (least, most) = known, (value, value) if problem._is_finite else sorted((value, bound))
    gets, own = _side(problem, "pays", "gets"), _side(problem, "cost", "value")
    lines = ["", f"A prophet, who sees every value in advance, {gets} {decimal_first(low, high)}."]
    if low > 0 and least > 0:
        lines.append(f"The ratio of the {own} to the prophet's is {decimal_first(least / high, most / low)}.")
    return lines


_WORDS: dict[type, Callable[[Any, Any], list[str]]] = {
    StoppingPolicy: _stopping,
    ArrivalPolicy: _arrivals,
    UnitPolicy: _units,
    IndexPolicy: _indices,
    Subset: _subset,
    AdaptivePolicy: _adaptive,
}
