"""The best policy and the best bound so far, which all strategies share."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import TypeAlias

from exactstoch.adaptive.graph import fixed_policy
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.proof.relaxation import common_price_bound
from exactstoch.adaptive.proof.rules import Argument, CommonPrice
from exactstoch.adaptive.trivial import trivial_bound
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.probemax.search import search as search_sets

# Yields the work of each step before taking it. One unit is about one look-up of the exact search.
Strategy: TypeAlias = Iterator[int]

# Beyond this n times k, the search for a fixed set stops at its first node.
_MOST_FOR_THE_BEST_SET = 20_000
_CELLS_PER_WORK = 200


def work_of(cells: int) -> int:
    """The work of going through so many cells of an array."""
    return 1 + cells // _CELLS_PER_WORK


class Interval:
    """value <= OPT <= bound. It starts from a fixed set and a trivial bound, even with no time at all."""

    def __init__(self, problem: AdaptiveProbeMax, run: Run) -> None:
        self.problem, self.run = problem, run
        self.fixed = _fixed_set(problem, run)
        self.policy = fixed_policy(problem.variables, self.fixed.solution.subset)
        self.value = self.fixed.value
        self.largest_mean = max((variable.mean for variable in problem.variables), default=ZERO)
        # This is exact for k = 0 and k = 1, and a price of 0 is exact for k >= n.
        self.bound, self.argument = trivial_bound(problem)
        if problem.k >= len(problem.variables) and self.value < self.bound:
            self.offer_bound(common_price_bound(problem, ZERO), CommonPrice(ZERO))
        self._bytes: dict[str, int] = {}

    @property
    def settled(self) -> bool:
        return self.run.satisfied(self.value, self.bound)

    def shortfall(self, bound: Rational) -> Rational:
        """How far a bound must still fall for epsilon."""
        return bound - self.value / (1 - self.run.epsilon)

    def would_settle(self, bound: Rational) -> bool:
        return self.run.satisfied(self.value, bound)

    def offer_policy(self, policy: AdaptivePolicy, value: Rational) -> None:
        if value > self.value:
            self.policy, self.value = policy, value

    def offer_bound(self, bound: Rational, argument: Argument) -> None:
        if bound < self.bound:
            self.bound, self.argument = bound, argument

    def reserve(self, purpose: str, size_bytes: int) -> None:
        """Hold this much for a purpose, in place of what it held. Raises `LimitReached`."""
        self._bytes.pop(purpose, None)
        self.run.budget.reserve(size_bytes + sum(self._bytes.values()))
        self._bytes[purpose] = size_bytes


class _Silent(Budget):
    """The same limits with no progress, since a bound on fixed sets is no bound on policies."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(memory_mib=budget.memory_bytes // 2**20)
        self._budget = budget

    def expired(self) -> bool:
        return self._budget.expired()


def _fixed_set(problem: AdaptiveProbeMax, run: Run) -> Bracket[Subset, SubsetProof]:
    """A short search for the best set. A caller who only judges an answer never sees it, and skips that."""
    small = len(problem.variables) * problem.k <= _MOST_FOR_THE_BEST_SET
    epsilon, rounds = (ZERO, 60) if small else (Rational(1, 1000), 2)
    asked = count(0 if run.decisive is None else rounds)
    brief = replace(
        run,
        epsilon=epsilon,
        budget=_Silent(run.budget),
        decisive=lambda _value, _bound: next(asked) >= rounds,
    )
    return search_sets(ProbeMax(problem.variables, problem.k), brief)
