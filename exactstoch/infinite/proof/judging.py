"""Judging an answer when both its value and the optimum are known only to enclosures.

The enclosures are narrowed until they settle the verdict, or are far narrower than the answer's epsilon
and tolerance. A verdict is given only if it is right for every number in them.

So `optimal` is proved only where the enclosures have no width, as for three uniform laws on [0, 1]. A
tolerance also forgives a threshold or a key that rounds a value of a finite variable.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeAlias

from exactstoch.adaptive.problem.on_laws import ListsValues
from exactstoch.arithmetic.display import between, decimal
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.judging import Target, falls_short
from exactstoch.core.outcome import Bracket, least_accepted
from exactstoch.core.phrases import worth
from exactstoch.core.run import Run
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import NOT_COMPARED, Error, Tolerance, with_largest_error
from exactstoch.core.verdict import NO_OPTIMUM, Answer, Verdict, VerdictName
from exactstoch.distribution import Law
from exactstoch.errors import InfeasibleSolution, LimitReached
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.valuation import Fineness, Valuation
from exactstoch.laws.base import negated_tail_and_excess, tail_and_excess
from exactstoch.laws.identity import is_own

# A fineness at which a feasible solution's value is known to within the run's epsilon, as a share of it.
FindFineness: TypeAlias = Callable[[Instance, Any, Run], Fineness]
Decision: TypeAlias = tuple[VerdictName, str] | None

_FIRST_WIDTH = Rational(1, 100)
_NARROWING = 16
# The enclosures end this many times narrower than the finest difference that the options speak of.
_MARGIN = 100
# A value that is a lower bound is looked at down to this share of its last digit, within these widths.
# Cells grow in number as the width falls, while a stopping policy needs only more bits.
_SHARE_OF_DIGIT = Rational(1, 10_000)
_LEAST_WIDTH_ON_CELLS = Rational(1, 10**9)
_LEAST_WIDTH = Rational(1, 10**100)


class Judgement:
    """`worth` encloses the value of the answer's solution, and `best` the optimum.

    Like the valuation's bounds, every number here is a gain: a value times the sign of the instance's sense.
    `moves` are the errors that were forgiven in reading the solution.
    """

    def __init__(
        self,
        valuation: Valuation[Instance, Any],
        answer: Answer[Any],
        tolerance: Tolerance,
        run: Run,
        moves: Sequence[Error] = (),
    ) -> None:
        self._moves, self._sign = moves, sign_of(valuation.problem)
        answer = answer if answer.value is None else replace(answer, value=self._sign * answer.value)
        self._valuation, self._answer, self._tolerance, self._run = valuation, answer, tolerance, run
        self._value_is_a_bound = answer.value_is_a_bound
        self._waived = answer.solution is not None and tolerance.waives(answer.status)
        self._worth: Enclosure | None = None
        self._best: Bracket[Any, Any] | None = None

    @cached_property
    def _scale(self) -> Rational:
        """About the largest E|X|, as on finite laws. A user's own law shows only its positive part."""

        def size(x: Law) -> Rational:
            below = ZERO if is_own(x) else negated_tail_and_excess(x, ZERO, 64)[1].low
            return below + tail_and_excess(x, ZERO, 64)[1].low

        return max(map(size, self._valuation.problem.variables))

    def verdict(self, search: Callable[[Run], Bracket[Any, Any]], find: FindFineness) -> Verdict[Any]:
        answer, width = self._answer, _FIRST_WIDTH
        if answer.status in NO_OPTIMUM:
            return Verdict("wrong-status", f"every instance has an optimum, so it is not {answer.status}")
        if answer.solution is None and answer.value is None:
            if answer.status == "undecided":
                return Verdict("undecided", "the answer says only that it is undecided")
            return Verdict("malformed", "a status alone leaves nothing to check; give a solution or a value")
        try:
            if answer.solution is not None:
                self._valuation.require_feasible(answer.solution)
        except ListsValues as error:
            return self._verdict("malformed", str(error))
        except InfeasibleSolution as error:
            return self._verdict("infeasible-solution", str(error))
        try:
            while True:
                self._narrow(
                    Run(epsilon=width, budget=self._run.budget, ledger=self._run.ledger), search, find
                )
                if decision := self._decision():
                    return self._verdict(*decision)
                if width <= self._last_width() or self._run.budget.expired():
                    break
                width /= _NARROWING
        except LimitReached as limit:
            return self._verdict("undecided", self._why_undecided(self._run.budget.limit or str(limit)))
        return self._verdict("undecided", self._why_undecided(self._run.budget.limit))

    def _narrow(self, run: Run, search: Callable[[Run], Bracket[Any, Any]], find: FindFineness) -> None:
        valuation, solution = self._valuation, self._answer.solution
        if solution is not None:
            fineness = find(valuation.problem, solution, run)
            self._worth = Enclosure(
                valuation.at_least(solution, fineness), valuation.at_most(solution, fineness)
            )
        if self._waived:
            return
        if self._best is None or (
            self._goodness() is None and run.epsilon * _MARGIN * _NARROWING > self._needed()
        ):
            found = search(run)
            found = replace(found, value=self._sign * found.value, bound=self._sign * found.bound)
            if self._best is None or found.bound - found.value < self._best.bound - self._best.value:
                self._best = found
        if self._worth and self._worth.high > self._best.bound:
            self._worth = Enclosure(self._worth.low, self._best.bound)

    def _needed(self) -> Rational:
        """The finest difference that matters to the optimum, as a share of it."""
        return self._run.epsilon if self._worth else self._finest() * _MARGIN

    def _finest(self) -> Rational:
        known = self._best.bound if self._best else self._worth and self._worth.high
        size = abs(known) if known else ONE
        forgiven = self._tolerance.allowance(size) / size if self._answer.value is not None else ZERO
        return min(forgiven or ONE, self._run.epsilon) / _MARGIN

    def _last_width(self) -> Rational:
        """A lower bound may be far closer than epsilon, so a good solution is valued more finely."""
        claimed, solution = self._answer.value, self._answer.solution
        if not (self._value_is_a_bound and claimed and solution is not None and self._goodness()):
            return self._finest()
        least = _LEAST_WIDTH_ON_CELLS if self._valuation.branch_points(solution) else _LEAST_WIDTH
        return min(self._finest(), max(_SHARE_OF_DIGIT / abs(claimed.numerator), least))

    def _decision(self) -> Decision:
        """A wrong value is reported before a poor solution, and acceptance needs both to be right."""
        value, goodness = self._claimed_value(), self._goodness()
        for decision in (value, goodness):
            if decision and decision[0] != "accepted":
                return decision
        return value and goodness

    def _claimed_value(self) -> Decision:
        claimed, allowance = self._answer.value, self._tolerance.allowance
        if claimed is None or self._worth is None:
            return "accepted", ""
        low, high = self._worth
        if self._value_is_a_bound:
            if claimed > high + allowance(max(-low, high)):
                side = "less" if self._sign > 0 else "more"
                return "wrong-value", f"{self._solution(low, high)}, {side} than {self._shown(claimed)}"
            return ("accepted", "") if claimed <= low + allowance(low) else None
        # The least and the greatest size that the allowance can be taken from. A value of 0 has the scale.
        least = self._scale if low == high == 0 else max(low, -high, ZERO)
        most = max(-low, high, self._scale if low <= 0 <= high else ZERO)
        if max(claimed - high, low - claimed) > allowance(most):
            return "wrong-value", f"{self._solution(low, high)}, not {self._shown(claimed)}"
        return ("accepted", "") if max(claimed - low, high - claimed) <= allowance(least) else None

    def _goodness(self) -> Decision:
        """Whether the solution, or else the claimed value, is close enough to the optimum."""
        if self._waived and self._worth:
            return "accepted", f"{self._solution(*self._worth)}, and is feasible; {NOT_COMPARED}"
        if self._best is None:
            return None
        low, high, epsilon = self._best.value, self._best.bound, self._run.epsilon
        says_optimal, optimum = self._answer.status == "optimal", self._optimum(low, high)
        if self._worth is None:
            claimed = self._answer.value or ZERO
            found = Target(claimed, None, says_optimal, epsilon, self._tolerance, self._scale).decide(
                low, high
            )
            agrees = "which agrees with" if found and found[0] == "accepted" else "not"
            return found and (found[0], f"{optimum}, {agrees} {self._shown(claimed)}")
        worth = self._solution(*self._worth)
        if self._worth.high < least_accepted(low, epsilon):
            return "suboptimal", f"{worth}, and {optimum}"
        if self._worth.high < low and says_optimal:
            return "wrong-status", f"the answer says optimal, but {worth}, and {optimum}"
        if self._worth.low >= high:
            return "accepted", f"{worth}, which is optimal"
        if not says_optimal and self._worth.low >= least_accepted(high, epsilon):
            return (
                "accepted",
                f"{worth}, and {falls_short(self._worth.low, high, self._sign)}",
            )
        return None

    def _why_undecided(self, limit: str | None) -> str:
        answer, known = self._answer, []
        if self._worth:
            known.append(self._solution(*self._worth))
        if self._best:
            known.append(self._optimum(self._best.value, self._best.bound))
        if limit:
            cause = limit
        elif answer.value is not None and not (self._tolerance.forgives_rounding or self._value_is_a_bound):
            cause = "an enclosure cannot confirm an exact value; give a tolerance"
        elif answer.status == "optimal" and self._worth:
            cause = "an enclosure cannot confirm the status optimal; leave it out, or say approximate"
        else:
            cause = "the answer is too close to the edge of what is allowed"
        figures = ", and ".join(known) or "nothing is known"
        return f"{figures}, which neither proves nor refutes the answer ({cause})"

    def _solution(self, low: Rational, high: Rational) -> str:
        return f"the solution {worth(self._sign)} {self._between(low, high)}"

    def _optimum(self, low: Rational, high: Rational) -> str:
        return f"the optimum is {self._between(low, high)}"

    def _between(self, low: Rational, high: Rational) -> str:
        return between(low, high) if self._sign > 0 else between(-high, -low)

    def _shown(self, gain: Rational) -> str:
        return decimal(self._sign * gain, 17)

    def _verdict(self, name: VerdictName, reason: str) -> Verdict[Any]:
        claimed, worth, best = self._answer.value, self._worth, self._best
        gains = [claimed, worth.low if worth else None, *((best.value, best.bound) if best else (None, None))]
        said, value, found, bound = (None if gain is None else self._sign * gain for gain in gains)
        verdict: Verdict[Any] = Verdict(name, reason, said, value, found, bound, best and best.solution)
        if claimed is None or not verdict:
            return with_largest_error(verdict, self._moves)
        epsilon = ZERO if self._answer.status == "optimal" else self._run.epsilon
        low, high = worth or ((best.value, least_accepted(best.bound, epsilon)) if best else (ZERO, ZERO))
        error = claimed - low if self._value_is_a_bound else max(claimed - low, high - claimed)
        return with_largest_error(verdict, [*self._moves, Error(error, "the claimed value")])
