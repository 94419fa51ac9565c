"""Holding a feasible, rightly valued answer to an optimum that is known only to an interval."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from exactstoch.arithmetic.display import percent, readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket, least_accepted
from exactstoch.core.phrases import at_worth, worth
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Error, Tolerance, with_largest_error
from exactstoch.core.verdict import Verdict, VerdictName

S = TypeVar("S")
Proof = TypeVar("Proof")


@dataclass(frozen=True)
class Target:
    """An answer to a problem that has an optimum. A number times `sign` is a *gain*, of which more is better.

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
    sign: int = 1

    def judge(self, search: Callable[[Run], Bracket[S, Proof]], run: Run) -> Verdict[S]:
        """Search at epsilon, which settles most answers, and then exactly if that did not."""
        run, sign = replace(run, decisive=lambda low, high: self.decide(low, high) is not None), self.sign
        best = search(run)
        low, high = sign * best.value, sign * best.bound
        if run.epsilon and self.decide(low, high) is None and not run.budget.expired():
            second = search(replace(run, epsilon=ZERO))
            best = second if sign * second.value > low else best
            low, high = sign * best.value, min(high, sign * second.bound)
        ends = " and ".join(map(self._shown, (low, high)[::sign]))
        name, reason = self.decide(low, high) or (
            "undecided",
            f"the optimum lies between {ends}, which neither proves nor refutes the answer "
            f"({run.budget.limit or 'gave up'})",
        )
        verdict = Verdict(name, reason, self.claimed, self.value, best.value, sign * high, best.solution)
        if self.value is not None or self.claimed is None:
            return verdict
        error = max(sign * self.claimed - low, self.goal(high) - sign * self.claimed)
        return with_largest_error(verdict, [Error(error, "the claimed value")])

    def decide(self, low: Rational, high: Rational) -> tuple[VerdictName, str] | None:
        """The verdict and its reason, if it is settled by the optimal gain lying from low to high."""
        if self.value is not None:
            return self._decide_solution(self.sign * self.value, low, high)
        return None if self.claimed is None else self._decide_value(self.sign * self.claimed, low, high)

    def goal(self, optimum: Rational) -> Rational:
        """The gain that the answer must reach. It rises with the optimal gain."""
        return optimum if self.says_optimal else least_accepted(optimum, self.epsilon)

    def _decide_solution(
        self, gain: Rational, low: Rational, high: Rational
    ) -> tuple[VerdictName, str] | None:
        verb = worth(self.sign)
        if gain < self.goal(low):
            better = f"the solution {verb} {self._shown(gain)}, and another {verb} {self._shown(low)}"
            if gain < least_accepted(low, self.epsilon):
                miss = "shortfall" if self.sign > 0 else "excess"
                share = f"; the {miss} is {percent((low - gain) / abs(low))} of the latter" if low else ""
                return "suboptimal", better + share
            return "wrong-status", f"the answer says optimal, but {better}"
        if gain == high:
            return "accepted", f"the solution is optimal, {at_worth(self.sign)} {self._shown(gain)}"
        if gain >= self.goal(high):
            return "accepted", f"the solution {falls_short(gain, high, self.sign)}"
        return None

    def _decide_value(
        self, claimed: Rational, low: Rational, high: Rational
    ) -> tuple[VerdictName, str] | None:
        allowance = self.tolerance.allowance

        def too_high_for(optimum: Rational) -> bool:
            return claimed > optimum + allowance(optimum)

        def too_low_for(goal: Rational) -> bool:
            return claimed < goal - allowance(goal)

        def at(end: Rational, *, upper: bool) -> str:
            side = "most" if upper == (self.sign > 0) else "least"
            return self._shown(end) if low == high else f"at {side} {self._shown(end)}"

        if low == high == 0 and abs(claimed) <= allowance(self.scale):
            return "accepted", "the value agrees with the optimum, 0"
        if low <= 0 <= high and 0 < abs(claimed) <= allowance(self.scale):
            return None
        if too_high_for(high):
            return "wrong-value", f"the optimum is {at(high, upper=True)}, not {self._shown(claimed)}"
        if too_low_for(least_accepted(low, self.epsilon)):
            return "wrong-value", f"the optimum is {at(low, upper=False)}, not {self._shown(claimed)}"
        if self.says_optimal and too_low_for(low):
            return "wrong-status", f"the answer says optimal, but the optimum is {at(low, upper=False)}"
        if not (too_low_for(self.goal(high)) or too_high_for(low)):
            relation = "is within epsilon of" if too_low_for(high) else "agrees with"
            return "accepted", f"the value {relation} the optimum, which is {at(low, upper=False)}"
        return None

    def _shown(self, gain: Rational) -> str:
        return readable(self.sign * gain)


def falls_short(gain: Rational, high: Rational, sign: int) -> str:
    """How near a gain is to an optimum that lies from it up to `high`, where the two have one sign."""
    share = percent((high - gain) / abs(high))
    return (
        f"falls short by at most {share} of the optimum"
        if sign > 0
        else f"costs at most {share} more than the optimum"
    )
