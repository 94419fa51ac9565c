"""Threshold policies along an order, with or without a cost for each look.

Results hold thresholds and not cut-offs, whose digits would make a result quadratic in size.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex

from exactstoch.arithmetic.grid import round_down, round_up, shortened
from exactstoch.arithmetic.ordered import R
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.solutions import Solution, as_index, as_number
from exactstoch.core.variables import require_distinct
from exactstoch.distribution import Distribution
from exactstoch.errors import InfeasibleSolution, InputError, quoted
from exactstoch.pickles import public

_MOST_EXACT_STEPS = 3000


@public
class StoppingPolicy(Solution, frozen=True):
    """Look at the variables in `order`, and take the first that reaches its threshold.

    A threshold of `None` accepts nothing. Without `thresholds`, the best stopping rule is meant.
    The thresholds of a result are values of the variables. For a value that a variable does not
    list, use the instance's `cutoffs`.

    Parameters
    ----------
    order : iterable of int
        Positions of variables, each at most once. It may leave some out.
    thresholds : iterable of numbers or None, optional
        One for each step of the order.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> print(Prophets([sure, coin]).value(StoppingPolicy([1, 0], [200, 100])))
    150
    """

    order: tuple[int, ...]
    thresholds: tuple[Rational | None, ...] | None = None

    if TYPE_CHECKING:

        def __init__(
            self, order: Iterable[SupportsIndex], thresholds: Iterable[Number | float | None] | None = None
        ) -> None: ...

    def __post_init__(self) -> None:
        self._store_tuple("order", as_index)
        self._store_tuple("thresholds", as_number)


def stopping_step(atoms: Iterable[tuple[R, R]], threshold: R, continuation: R, zero: R) -> R:
    """E[X if X >= threshold else continuation], which is greatest at threshold = continuation."""
    taken = passed = zero
    for value, probability in atoms:
        if value >= threshold:
            taken = taken + value * probability
        else:
            passed = passed + probability
    # The continuation can have thousands of digits, so it enters one product only.
    return taken + passed * continuation


def chained(steps: Iterable[tuple[Rational, Rational]]) -> Rational:
    """g1 + p1 (g2 + p2 (... + 0)) for steps that gain g and go on with probability p.

    Joining neighbours on integers takes near-linear time. One step after another would take quadratic.
    """
    parts = [
        (gain.numerator * on.denominator, on.numerator * gain.denominator, gain.denominator * on.denominator)
        for gain, on in steps
    ]
    while len(parts) > 1:
        pairs = zip(parts[::2], parts[1::2], strict=False)
        joined = [
            (gain * later_unit + on * later_gain, on * later_on, unit * later_unit)
            for (gain, on, unit), (later_gain, later_on, later_unit) in pairs
        ]
        parts = joined + parts[2 * len(joined) :]
    return Rational(parts[0][0], parts[0][2]) if parts else ZERO


def best_policy(
    variables: Sequence[Distribution], costs: Sequence[Rational], order: Sequence[int]
) -> tuple[StoppingPolicy, Rational]:
    """The best stopping rule for an order, and its value W = max(0, E[max(X, W')] - cost).

    The policy's order ends where going on would lose money.

    W gains digits at each step, so a long order would take quadratic time. But W rises with W', and so
    does each threshold. If rounding down throughout gives the same policy as rounding up, it is exact.
    """
    require_distinct(order, len(variables), "order")
    if len(order) > _MOST_EXACT_STEPS:
        low, high = (_backwards(variables, costs, order, rounding)[0] for rounding in (round_down, round_up))
        if low == high:
            return low, policy_value(variables, costs, low)
    return _backwards(variables, costs, order, None)


def _backwards(
    variables: Sequence[Distribution],
    costs: Sequence[Rational],
    order: Sequence[int],
    rounding: Callable[[Rational, Rational], Rational] | None,
) -> tuple[StoppingPolicy, Rational]:
    worth = top = ZERO
    thresholds: list[Rational | None] = []
    for index in reversed(order):
        values = variables[index].values
        least = bisect_left(values, worth)
        thresholds.append(values[least] if least < len(values) else None)
        if least < len(values):
            worth = stopping_step(variables[index].atoms, values[least], worth, ZERO)
        if rounding is not None:
            # W never passes the top value so far, however near it comes.
            top = max(top, values[-1])
            worth = min(top, shortened(worth, rounding))
        if costs[index]:
            worth -= costs[index]
        if worth < 0:
            worth, thresholds = ZERO, []
    return StoppingPolicy(tuple(order[: len(thresholds)]), tuple(reversed(thresholds))), worth


def policy_value(
    variables: Sequence[Distribution], costs: Sequence[Rational], policy: StoppingPolicy
) -> Rational:
    """The exact value of following a policy literally."""
    if policy.thresholds is None:
        return best_policy(variables, costs, policy.order)[1]
    return chained(_steps(variables, costs, policy.order, policy.thresholds))


def waiting_values(
    variables: Sequence[Distribution], costs: Sequence[Rational], policy: StoppingPolicy, exact: bool = True
) -> tuple[Rational, ...]:
    """For each step of the order, the value of passing and following the rest of the policy.

    The exact values of a long order fill quadratic space, so words and pictures have them rounded down.
    """

    def kept(worth: Rational) -> Rational:
        return worth if exact or len(policy.order) <= _MOST_EXACT_STEPS else shortened(worth, round_down)

    worths = [ZERO]
    if policy.thresholds is None:
        require_distinct(policy.order, len(variables), "order")
        for index in reversed(policy.order[1:]):
            worths.append(kept(max(variables[index].expected_max(worths[-1]) - costs[index], ZERO)))
    else:
        for gain, on in reversed(_steps(variables, costs, policy.order, policy.thresholds)[1:]):
            worths.append(kept(gain + on * worths[-1]))
    return tuple(reversed(worths)) if policy.order else ()


def _steps(
    variables: Sequence[Distribution],
    costs: Sequence[Rational],
    order: Sequence[int],
    thresholds: Sequence[Rational | None],
) -> list[tuple[Rational, Rational]]:
    """For each step, its expected gain and the probability of going on."""
    require_distinct(order, len(variables), "order")
    if len(thresholds) != len(order):
        raise InfeasibleSolution(f"the order has {len(order)} steps but {len(thresholds)} thresholds")
    require_comparable(thresholds)
    steps = []
    for index, threshold in zip(order, thresholds, strict=True):
        gain, on = -costs[index], ONE
        for value, probability in variables[index].atoms:
            if threshold is not None and value >= threshold:
                gain, on = gain + value * probability, on - probability
        steps.append((gain, on))
    return steps


def require_comparable(thresholds: Iterable[object]) -> None:
    """No value reaches a NaN, which would pass for "never take". An infinity means what it says."""
    for step, threshold in enumerate(thresholds):
        if not (threshold is None or _is_comparable(threshold)):
            raise InputError(f"thresholds[{step}] is {quoted(threshold)}; give a number, or None to pass")


def _is_comparable(threshold: Any) -> bool:
    try:
        return bool(threshold >= ZERO or threshold < ZERO)
    except (TypeError, ArithmeticError):
        return False
