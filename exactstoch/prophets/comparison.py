"""Setting a result beside the prophet's value, where that is cheap enough.

It is left out if its exact form could pass about 2.5 million digits, or if a limit ends the run on a large
instance.
"""

from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import msgspec

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Outcome
from exactstoch.errors import LimitReached
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.maximum import prophet_steps

S = TypeVar("S")
Proof = TypeVar("Proof")

# Numbers of this length take a few seconds, which is about what reading such an instance takes.
MOST_BITS = 2**23
# So little work takes some hundredths of a second, and is done even once a limit has come.
_SMALL_ATOMS, _SMALL_BITS = 5000, 2**18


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
    details = msgspec.structs.replace(outcome.details, prophet=affordable_prophet(problem, budget))
    return replace(outcome, details=details)


def prophet_in_words(outcome: Outcome[S, Proof]) -> list[str]:
    prophet, value = outcome.details.prophet, outcome.value
    if prophet is None or value is None:
        return []
    ratio = [f"The ratio of the value to the prophet's is {readable(value / prophet)}."] if prophet else []
    return ["", f"A prophet, who sees every value in advance, gets {readable(prophet)}.", *ratio]
