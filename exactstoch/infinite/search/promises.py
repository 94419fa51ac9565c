"""What a scheme's lemmas promise on the true laws. docs/schemes/index.md has the argument.

The scheme ran on finite laws that overrate the true ones, so its own promise may be too great. But the
lemmas hold for any guess and any laws. So the guess and the draw are kept, and the loads are worked out
again on the true laws, rounded down.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from exactstoch.arithmetic.grid import ceil_quotient, round_down, round_up, shortened
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Promise
from exactstoch.core.budget import Budget
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.valuation import Valuation
from exactstoch.infinite.search.strategy import Found
from exactstoch.laws.base import tail_and_excess
from exactstoch.probemax.scheme.trace import ProbeMaxTrace
from exactstoch.prophets.lemmas import promise_of_loads
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.scheme.trace import ProphetsTrace
from exactstoch.topr.lemmas import promise_of_figures
from exactstoch.topr.lemmas_large_r import demands_of_solution
from exactstoch.topr.paper import NO_POOL, Grid, Pool, Profile, law_of
from exactstoch.topr.poisson import value_by_means
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.trace import TopRTrace

# A machine's tails are taken at about this many levels, and count as flat from each down to the next.
_LEVELS = 48


def promised(
    valuation: Valuation[Instance, Any], finite: Any, trace: Record, found: Found, error: Rational, run: Run
) -> Rational | None:
    """The promise for `found`, whose `trace` is of a run on the instance `finite`, once it is checked.

    An adaptive policy has none. It reads a value as the nearest finite one, which may lie above it, and
    Lemma 5.1 does not allow for that.
    """
    loads, rounding = _TrueLoads(valuation, found.proof.bits, run.budget), ZERO
    if isinstance(trace, ProphetsTrace):
        promise = _for_order(loads, trace, found.solution)
        # The promise is for the best thresholds. Each one that is rounded costs less than this.
        rounding = len(found.solution.order) * (error + 2 * loads.place)
    elif isinstance(trace, ProbeMaxTrace):
        promise = _for_maximum(loads, trace)
    elif isinstance(trace, TopRTrace):
        promise = _for_top_sum(loads, finite, trace)
    else:
        return None
    promise.check(run.ledger, valuation.at_most(found.solution, found.proof.fineness) + rounding)
    # The value is itself only a bound from below, and a result never promises more than it proves.
    return shortened(min(promise.value, found.value), round_down)


@dataclass(frozen=True)
class _TrueLoads:
    """Lower bounds on the figures of the true laws."""

    valuation: Valuation[Instance, Any]
    bits: int
    budget: Budget

    @property
    def place(self) -> Rational:
        return Rational(1, 1 << self.bits)

    def tail(self, j: int, level: Rational) -> Rational:
        self.budget.check()
        return tail_and_excess(self.valuation.problem.variables[j], level, self.bits)[0].low

    def excess(self, j: int, level: Rational) -> Rational:
        self.budget.check()
        return tail_and_excess(self.valuation.problem.variables[j], level, self.bits)[1].low

    def tails_reached(self, demand: Pool, members: Sequence[int]) -> dict[Rational, Rational]:
        """The members' sum of tails, up to the demand."""
        return _falling(
            demand.tails, lambda v: min(demand.tail(v), sum((self.tail(j, v) for j in members), ZERO))
        )


def _for_order(loads: _TrueLoads, trace: ProphetsTrace, policy: StoppingPolicy) -> Promise:
    """A box with the cost c weighs what its capped prize does, which is (E[(X - BaseGuess)+] - c)+."""
    bases, drawn, costs = trace.guess.bases, trace.santa.draws[-1], loads.valuation.costs
    by_bucket: list[list[Rational]] = [[] for _ in bases]
    for j in policy.order:
        if (i := drawn[j]) is not None:
            by_bucket[i].append(max(loads.excess(j, bases[i]) - costs[j], ZERO))
    return promise_of_loads(bases, by_bucket)


def _for_maximum(loads: _TrueLoads, trace: ProbeMaxTrace) -> Promise:
    """The area above the ceilings. Each is the greater of the guess and exp(-load), a product of CDFs."""
    guessed = {entry.value: entry.cdf for entry in trace.guess.critical}
    critical = sorted(guessed)
    levels = sorted({value for law in trace.preprocessed or () for value in law.values})
    # A guess of the CDF holds until the next level.
    ends = levels[1 : bisect_right(levels, critical[-1]) + 1] if critical else []

    def reached(level: Rational) -> Rational:
        below = ONE
        for j in trace.solution.subset:
            below = round_up(below * (1 - loads.tail(j, level)), loads.place)
        return 1 - max(below, guessed[critical[max(bisect_left(critical, level) - 1, 0)]])

    tails = _falling(ends, reached)
    area = sum(((v - below) * tails[v] for below, v in pairwise([ZERO, *sorted(tails)])), ZERO)
    return Promise("lemma-4.1", area)


def _for_top_sum(loads: _TrueLoads, finite: TopR, trace: TopRTrace) -> Promise:
    if trace.guess is None or trace.santa is None:
        demand = NO_POOL if trace.lp_solution is None else demands_of_solution(finite, trace.lp_solution.y)
        tails = loads.tails_reached(demand, trace.solution.subset)
        return Promise("lemma-6.5", value_by_means(Pool(tails, ZERO), finite.r))
    guess, drawn = trace.guess, trace.santa.draws[-1]
    grid, reached = Grid.of(finite, guess.estimate, trace.parameters.eps), []
    for i, figures in enumerate([*guess.singles, *([] if guess.pool is None else [guess.pool])]):
        members = [j for j in trace.solution.subset if drawn[j] == i]
        excess = min(figures.excess, sum((loads.excess(j, grid.top) for j in members), ZERO))
        reached.append(Pool(loads.tails_reached(Pool(figures.tails, ZERO), members), excess))
    singles = [Profile(law_of(single.tails), single.excess) for single in reached[: len(guess.singles)]]
    return promise_of_figures(grid, singles, NO_POOL if guess.pool is None else reached[-1])


def _falling(levels: Iterable[Rational], tail: Callable[[Rational], Rational]) -> dict[Rational, Rational]:
    """`tail` at about `_LEVELS` points up to the last of the positive levels, lowered so as never to rise."""
    ends = sorted(levels, reverse=True)
    ends = ends[:: ceil_quotient(len(ends), _LEVELS) or 1]
    parts, tails, least = max(_LEVELS // max(len(ends), 1), 1), {}, None
    for low, high in pairwise([ZERO, *reversed(ends)]):
        for part in range(1, parts + 1):
            level = low + (high - low) * part / parts
            tails[level] = least = tail(level) if least is None else min(tail(level), least)
    return tails
