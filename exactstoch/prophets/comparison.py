"""Setting a result beside the prophet's value.

Bounds on it are always given. Its exact form is left out if it could pass about 2.5 million digits, or if a
limit ends the run on a large instance.
"""

from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import msgspec

from exactstoch.arithmetic.display import between, decimal, magnitude, plain_number
from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Outcome
from exactstoch.errors import LimitReached
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.maximum import prophet_enclosure, prophet_steps

S = TypeVar("S")
Proof = TypeVar("Proof")

# Numbers of this length take a few seconds, which is about what reading such an instance takes.
MOST_BITS = 2**23
# So little work takes some hundredths of a second, and is done even once a limit has come.
_SMALL_ATOMS, _SMALL_BITS = 5000, 2**18
# A fraction with a longer denominator tells a reader nothing.
_SHORT_BITS = 40
# On finite laws, the bounds are about this share of the value away from it.
_SLACK = Rational(1, 2**49)


def affordable_prophet(problem: Prophets, budget: Budget) -> Rational | None:
    """The prophet's value, unless it is too long or a limit leaves no time."""
    late = budget.limit is not None or budget.expired()
    if late and sum(len(x.values) for x in problem.variables) > _SMALL_ATOMS:
        return None
    with suppress(LimitReached):
        steps = prophet_steps(problem.variables)
        bits = sum(gain.denominator.bit_length() + on.denominator.bit_length() for gain, on in steps)
        if bits <= (_SMALL_BITS if late else MOST_BITS):
            return problem.prophet_value
    return None


def with_prophet(problem: Prophets, outcome: Outcome[S, Proof], budget: Budget) -> Outcome[S, Proof]:
    exact = affordable_prophet(problem, budget)
    known = prophet_enclosure(problem.variables) if exact is None else Enclosure(exact, exact)
    short = exact is not None and exact.denominator.bit_length() <= _SHORT_BITS
    bounds = (known.low, known.high) if short else widened(known, _SLACK * known.high)
    return replace(
        outcome, details=msgspec.structs.replace(outcome.details, prophet=exact, prophet_bounds=bounds)
    )


def widened(known: Enclosure, slack: Rational) -> tuple[Rational, Rational]:
    """Short decimals at least the slack outside the bounds, so that any fine enclosure fits inside."""
    if not slack:
        return known.low, known.high
    digit = Rational(10) ** magnitude(slack)
    return max(round_down(known.low - slack, digit), ZERO), round_up(known.high + slack, digit)


def prophet_in_words(outcome: Outcome[S, Proof]) -> list[str]:
    details, value, bound = outcome.details, outcome.value, outcome.bound
    known = details.prophet_bounds if details.prophet is None else (details.prophet, details.prophet)
    if known is None or value is None or bound is None:
        return []
    low, high = known
    lines = ["", f"A prophet, who sees every value in advance, gets {decimal_first(low, high)}."]
    if low > 0:
        # Without the exact prophet, the solution may be known only to lie between the value and the bound.
        most = min(bound / low, ONE) if details.prophet is None else value / low
        lines.append(f"The ratio of the value to the prophet's is {decimal_first(value / high, most)}.")
    return lines


def decimal_first(low: Rational, high: Rational) -> str:
    if decimal(low) != decimal(high):
        return between(low, high)
    if low != high or low.denominator.bit_length() > _SHORT_BITS:
        return f"about {decimal(low)}"
    exact = plain_number(low)
    return f"{decimal(low)} ({exact})" if "/" in exact else exact
