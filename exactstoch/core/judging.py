"""Holding a feasible, rightly valued answer to an optimum that is known only to an interval."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from exactstoch.arithmetic.display import percent, readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.core.verdict import Verdict, VerdictName

S = TypeVar("S")
Proof = TypeVar("Proof")


@dataclass(frozen=True)
class Target:
    """An answer to a maximisation problem whose optimum is at least 0.

    `value` is the exact value of its solution. When there is none, `claimed` stands alone.
    A verdict is given only if it is right for every optimum in the proved interval.
    """

    claimed: Rational | None
    value: Rational | None
    says_optimal: bool
    epsilon: Rational
    tolerance: Rational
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
        return Verdict(name, reason, self.claimed, self.value, best.value, tightest.bound, best.solution)

    def decide(self, low: Rational, high: Rational) -> tuple[VerdictName, str] | None:
        """The verdict and its reason if low <= OPT <= high settles it."""
        if self.value is not None:
            return self._decide_solution(self.value, low, high)
        return None if self.claimed is None else self._decide_value(self.claimed, low, high)

    def _decide_solution(
        self, value: Rational, low: Rational, high: Rational
    ) -> tuple[VerdictName, str] | None:
        if value < low and (self.says_optimal or value < (1 - self.epsilon) * low):
            better = f"the solution is worth {readable(value)}, and another is worth {readable(low)}"
            if value < (1 - self.epsilon) * low:
                return "suboptimal", better + (f"; it falls {percent(1 - value / low)} short" if low else "")
            return "wrong-status", f"the answer says optimal, but {better}"
        if value == high:
            return "accepted", f"the solution is optimal, worth {readable(value)}"
        if not self.says_optimal and value >= (1 - self.epsilon) * high:
            return "accepted", f"the solution is proved within {percent(1 - value / high)} of the optimum"
        return None

    def _decide_value(
        self, claimed: Rational, low: Rational, high: Rational
    ) -> tuple[VerdictName, str] | None:
        if high == 0 and abs(claimed) <= self.tolerance * self.scale:
            return "accepted", "the value agrees with the optimum, 0"
        if low == 0 < high and 0 < abs(claimed) <= self.tolerance * self.scale:
            return None
        floor = 1 - self.tolerance
        if claimed > (1 + self.tolerance) * high:
            return "wrong-value", f"the optimum is {_at('most', high, low)}, not {readable(claimed)}"
        if claimed < floor * (1 - self.epsilon) * low:
            return "wrong-value", f"the optimum is {_at('least', low, high)}, not {readable(claimed)}"
        if self.says_optimal and claimed < floor * low:
            return "wrong-status", f"the answer says optimal, but the optimum is {_at('least', low, high)}"
        share = floor if self.says_optimal else floor * (1 - self.epsilon)
        if share * high <= claimed <= (1 + self.tolerance) * low:
            return "accepted", f"the value agrees with the optimum, which is {_at('least', low, high)}"
        return None


def _at(side: str, end: Rational, other_end: Rational) -> str:
    return readable(end) if end == other_end else f"at {side} {readable(end)}"
