"""Holding a feasible, rightly valued answer to an optimum that is known only to an interval."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from exactstoch.arithmetic.display import percent, readable
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Error, Tolerance, with_largest_error
from exactstoch.core.verdict import Verdict, VerdictName

S = TypeVar("S")
Proof = TypeVar("Proof")


@dataclass(frozen=True)
class Target:
    """An answer to a maximisation problem whose optimum is at least 0.

    `value` is the exact value of its solution. When there is none, `claimed` stands alone.
    Where the optimum is 0, a relative tolerance is relative to `scale`.
    A verdict is given only if it is right for every optimum in the proved interval.
    """

    claimed: Rational | None
    value: Rational | None
    says_optimal: bool
    epsilon: Rational
    tolerance: Tolerance
    scale: Rational

    def judge(self, search: Callable[[Run], Bracket[S, Proof]], run: Run) -> Verdict[S]:
        """Search at epsilon, which settles most answers, and then exactly if that did not."""
        run = replace(run, decisive=lambda low, high: self.decide(low, high) is not None)
        best = tightest = search(run)
        if run.epsilon and self.decide(best.value, best.bound) is None and not run.budget.expired():
            second = search(replace(run, epsilon=ZERO))
            best = second if second.value > best.value else best
            tightest = second if second.bound < tightest.bound else tightest
        interval = f"the optimum lies between {readable(best.value)} and {readable(tightest.bound)}"
        name, reason = self.decide(best.value, tightest.bound) or (
            "undecided",
            f"{interval}, which neither proves nor refutes the answer ({run.budget.limit or 'gave up'})",
        )
        verdict = Verdict(name, reason, self.claimed, self.value, best.value, tightest.bound, best.solution)
        if self.value is not None or self.claimed is None:
            return verdict
        error = max(self.claimed - best.value, self._share * tightest.bound - self.claimed)
        return with_largest_error(verdict, [Error(error, "the claimed value")])

    def decide(self, low: Rational, high: Rational) -> tuple[VerdictName, str] | None:
        """The verdict and its reason if low <= OPT <= high settles it."""
        if self.value is not None:
            return self._decide_solution(self.value, low, high)
        return None if self.claimed is None else self._decide_value(self.claimed, low, high)

    @property
    def _share(self) -> Rational:
        """The share of the optimum that the answer must reach."""
        return ONE if self.says_optimal else 1 - self.epsilon

    def _decide_solution(
        self, value: Rational, low: Rational, high: Rational
    ) -> tuple[VerdictName, str] | None:
        if value < low and (self.says_optimal or value < (1 - self.epsilon) * low):
            better = f"the solution is worth {readable(value)}, and another is worth {readable(low)}"
            if value < (1 - self.epsilon) * low:
                shortfall = f"; the shortfall is {percent(1 - value / low)} of the latter" if low else ""
                return "suboptimal", better + shortfall
            return "wrong-status", f"the answer says optimal, but {better}"
        if value == high:
            return "accepted", f"the solution is optimal, worth {readable(value)}"
        if not self.says_optimal and value >= (1 - self.epsilon) * high:
            shortfall = percent(1 - value / high)
            return "accepted", f"the solution falls short by at most {shortfall} of the optimum"
        return None

    def _decide_value(
        self, claimed: Rational, low: Rational, high: Rational
    ) -> tuple[VerdictName, str] | None:
        allowance = self.tolerance.allowance

        def too_high_for(optimum: Rational) -> bool:
            return claimed > optimum + allowance(optimum)

        def too_low_for(goal: Rational) -> bool:
            return claimed < goal - allowance(goal)

        if high == 0 and abs(claimed) <= allowance(self.scale):
            return "accepted", "the value agrees with the optimum, 0"
        if low == 0 < high and 0 < abs(claimed) <= allowance(self.scale):
            return None
        if too_high_for(high):
            return "wrong-value", f"the optimum is {_at('most', high, low)}, not {readable(claimed)}"
        if too_low_for((1 - self.epsilon) * low):
            return "wrong-value", f"the optimum is {_at('least', low, high)}, not {readable(claimed)}"
        if self.says_optimal and too_low_for(low):
            return "wrong-status", f"the answer says optimal, but the optimum is {_at('least', low, high)}"
        if not (too_low_for(self._share * high) or too_high_for(low)):
            relation = "is within epsilon of" if too_low_for(high) else "agrees with"
            return "accepted", f"the value {relation} the optimum, which is {_at('least', low, high)}"
        return None


def _at(side: str, end: Rational, other_end: Rational) -> str:
    return readable(end) if end == other_end else f"at {side} {readable(end)}"
