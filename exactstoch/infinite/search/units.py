"""Policies for several units on the true laws: the best rule, or else an order or fixed thresholds."""

from collections.abc import Iterable
from typing import Any

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.distribution import Law
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.infinite.search.arrivals import by_recursion
from exactstoch.infinite.search.chords import ChordSet
from exactstoch.infinite.search.strategy import Found, SolveFinite, Strategy, Survey
from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy
from exactstoch.related.prophets_multi.search import BEST, interval
from exactstoch.related.prophets_multi.wording import describe_units


class UnitsStrategy(Strategy[MultiUnitProphets[Law], UnitPolicy]):
    def start(self, survey: Survey) -> UnitPolicy:
        """One threshold for all the chosen: the best of those that 1 and 2 for each unit reach, and 0."""
        chosen, count = set(survey.chosen), len(self.problem.variables)
        shares = [Rational(reach * self.valuation.kept, len(chosen)) for reach in (1, 2) if chosen]
        levels = sorted({ZERO, *(survey.level(survey.chosen, share) for share in shares)})
        policies = [UnitPolicy(t if j in chosen else None for j in range(count)) for t in levels]
        return max(policies, key=lambda policy: self.valuation.at_least(policy, Fineness(survey.bits, {})))

    def directly(self, run: Run) -> Found | None:
        if not (table := self.problem._table(BEST)).within_reach:
            return None
        run.budget.reserve(table.size_bytes)
        return by_recursion(
            self.problem.variables, BEST, lambda bits: table.enclosed(bits, run.budget.check), run
        )

    def finite_search(self, kind: Kind[Any, Any, Any]) -> SolveFinite:
        """Only a policy that can be valued on the true laws is of use."""
        return lambda finite, run: interval(finite, run, usable=self._can_be_valued).outcome(run.epsilon)

    def adapted(self, finite: Any, solution: UnitPolicy, error: Rational, bits: int) -> UnitPolicy:
        return solution

    def refine(
        self, chords: ChordSet, found: Bracket[UnitPolicy, Any], size: Rational, tolerance: Rational
    ) -> None:
        """The bound may meet an excess at any level up to its own."""
        top = max([found.bound, *self.levels(found.solution)])
        chords.refine(
            ((law, lambda start, end: ONE if start <= top else ZERO) for law in chords.distinct), tolerance
        )

    def levels(self, solution: UnitPolicy) -> Iterable[Rational]:
        return (t for row in self.problem._rows(solution) or () for t in row if t is not None)

    def describe(self, solution: UnitPolicy) -> list[str]:
        return describe_units(self.problem, solution)

    def _can_be_valued(self, policy: UnitPolicy) -> bool:
        return self.problem._plain_thresholds(policy) is not None or self.problem._table(policy).within_reach
