"""Holding each index to Weitzman's, for `--exact-indices`.

The index solves E[(X - index)+] = cost, and that excess falls as its level rises. So the index lies in an
interval just when the excess is at least the cost at its low end, and at most the cost at its high end. For a
free box this admits every number from the greatest value on. All numbers here are gains.
"""

from collections.abc import Callable
from dataclasses import replace

from exactstoch.arithmetic.display import between, readable
from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.phrases import counted, label
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import Error, Tolerance, with_largest_error
from exactstoch.core.verdict import NO_OPTIMUM, Answer, Verdict
from exactstoch.distribution import Distribution, Law
from exactstoch.laws.base import tail_and_excess
from exactstoch.laws.identity import name_of
from exactstoch.pandora.problem import FarIndex, index_bounds
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
from exactstoch.related.pandora_recall.proof.indices import negated

_BITS = (96, 384, 1536)
_SHOWN_BITS = 64
# A law whose excess is not shown to be 0 this many times further out counts as having no greatest value.
_FAR = 2**64


def with_exact_indices(
    problem: PandoraWithRecall[Law],
    answer: Answer[IndexPolicy],
    tolerance: Tolerance,
    judge: Callable[[], Verdict[IndexPolicy]],
) -> Verdict[IndexPolicy]:
    """`judge()`, unless an index is wrong. It is accepted only if every index is shown to be right."""
    if answer.solution is None and answer.value is not None and answer.status not in NO_OPTIMUM:
        return Verdict("malformed", 'there are no indices to check; give {"solution": {"indices": ...}}')
    if answer.solution is None or len(answer.solution.indices) != len(problem.costs):
        return judge()
    boxes = [_Box(problem, j, index, tolerance) for j, index in enumerate(answer.solution.indices)]
    endless = [box for box in boxes if box.is_endless()]
    findings = [(box, box.is_right()) for box in boxes if box not in endless]
    if wrong := [box for box, right in findings if right is False]:
        more = f"; and {counted(len(wrong) - 1, 'more is', 'more are')} wrong" if wrong[1:] else ""
        return Verdict(
            "wrong-value", f"{wrong[0].truth()}, not {readable(wrong[0].index)}{more}", answer.value
        )
    if not (verdict := judge()):
        return verdict
    for box, right in findings:
        if right is None:
            advice = "give --tolerance, and near 0 --absolute-tolerance"
            reason = f"{box.truth()}, which neither proves nor refutes {readable(box.index)} ({advice})"
            return replace(verdict, verdict="undecided", reason=reason)
    reason = f"{verdict.reason}; every index is Weitzman's"
    if endless:
        reason += f", but for {counted(len(endless), 'free box', 'free boxes')} whose index is infinite"
    verdict = replace(verdict, reason=reason)
    errors = [box.error() for box, _ in findings] if tolerance.forgives_rounding else []
    return with_largest_error(verdict, [error for error in errors if error.size > (verdict.forgiven or 0)])


class _Box:
    def __init__(
        self, problem: PandoraWithRecall[Law], j: int, index: Rational, tolerance: Tolerance
    ) -> None:
        x, self._sign = problem.variables[j], sign_of(problem)
        self._x, self._cost = x if self._sign > 0 else negated(x), problem.costs[j]
        self.index, self._given, self._tolerance = index, self._sign * index, tolerance
        self._place = f"the index of {label(name_of(x), f'box {j}')}"

    def is_endless(self) -> bool:
        """Whether the box is free and has no greatest value, so that no number can be its index."""
        if self._cost or isinstance(self._x, Distribution):
            return False
        size = ONE + abs(self._given) + self._excess(ZERO, _BITS[0]).high
        return self._excess(_FAR * size, _BITS[0]).high > 0

    def is_right(self) -> bool | None:
        """`None` if the enclosures cannot tell. The tolerance of an index of 0 is relative to the cost."""
        cost, relative, absolute = self._cost, self._tolerance.relative, self._tolerance.absolute
        if abs(self._given) <= self._tolerance.allowance(cost) and self._excess(ZERO, _BITS[0]) == (
            cost,
            cost,
        ):
            return True
        # The true indices from which the given one is within the allowance.
        below, above = self._given - absolute, self._given + absolute
        low = below / (1 + relative if below >= 0 else 1 - relative)
        high = above / (1 - relative if above >= 0 else 1 + relative)
        for bits in _BITS:
            at_low, at_high = self._excess(low, bits), self._excess(high, bits)
            if at_low.high < cost or at_high.low > cost:
                return False
            if at_low.low >= cost >= at_high.high:
                return True
        return None

    def truth(self) -> str:
        if (known := self._bounds()) is None:
            return f"{self._place} is " + ("far from 0" if self._cost else "its best possible value")
        return f"{self._place} is {between(*sorted(self._sign * end for end in known))}"

    def error(self) -> Error:
        """For an index that is right. Where its truth is not at hand, the whole allowance counts."""
        if (known := self._bounds()) is None:
            room = self._tolerance.allowance(self._given) / (1 - self._tolerance.relative)
            exact = not self._cost and not self._excess(self._given, _BITS[0]).high
            return Error(ZERO if exact else room, self._place)
        return Error(
            max(known.high - self._given, self._given - known.low if self._cost else ZERO), self._place
        )

    def _bounds(self) -> Enclosure | None:
        try:
            return index_bounds(self._x, self._cost, _SHOWN_BITS)
        except FarIndex:
            return None

    def _excess(self, level: Rational, bits: int) -> Enclosure:
        if isinstance(self._x, Distribution):
            return Enclosure(*[self._x.excess(level)] * 2)
        return tail_and_excess(self._x, level, bits + max(-log_size(self._cost or ONE), 0))[1]
