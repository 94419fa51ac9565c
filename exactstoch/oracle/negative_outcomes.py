"""In the probing problems a negative outcome counts as 0, which is seldom what negated losses mean."""

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.problem import Problem
from exactstoch.errors import quoted
from exactstoch.formats.notices import Notices
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import is_own, name_of
from exactstoch.oracle import options

_PROBING = ("probemax", "top-r", "adaptive-probemax")
# A law tells only its excess over a level. At this t, E[X] <= t + E[(X - t)+] is nearly an equality.
_FAR_BELOW = -(Rational(10) ** 30)
_BITS = 128


def doubt_negative_outcomes(
    problem: Problem[object, object], epsilon: Number | float, notices: Notices
) -> None:
    """Raise a doubt if some variable has E[max(X, 0)] - E[X] > epsilon |E[X]|."""
    if problem.problem_name not in _PROBING or problem._is_finite or not problem._is_plain:
        return
    share, changed = options.epsilon_for(problem, epsilon), []
    for j, x in enumerate(getattr(problem, "variables", ())):
        # A law of the user's own is asked nothing that the search would not ask.
        if not is_own(x) and (at_zero := tail_and_excess(x, ZERO, _BITS))[0].low < 1:
            mean = _FAR_BELOW + tail_and_excess(x, _FAR_BELOW, _BITS)[1].high
            if at_zero[1].low - mean > share * abs(mean):
                changed.append((at_zero[1].low - mean, name_of(x) or f"variables[{j}]"))
    if changed:
        (rise, name), more = max(changed), f" (and {len(changed) - 1:,} more)" if changed[1:] else ""
        notices.doubt(
            f"{quoted(name)}{more} can be negative, which in {problem.problem_name} counts as 0",
            f"that raised its mean by {decimal(rise, 3)} or more",
            "if losses matter, give --fallback none, with which something must be taken",
        )
