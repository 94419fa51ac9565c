"""The grid of guesses, walked in boxes so that one run settles many guesses.

A box gives each level a range of rungs. Its weakest guess takes the top of every range. If no set
meets that guess, none meets any guess of the box. Otherwise the set found is CDF-equivalent for
every guess at or above its own CDF, so those are dominated, and the rest form smaller boxes.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush, nsmallest
from itertools import accumulate, count, pairwise
from math import comb, prod
from operator import le, mul
from typing import TypeAlias

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE
from exactstoch.core.budget import Budget
from exactstoch.probemax.paper import LIGHT, Guess, Preprocessed, guess_at, last_rung, light_rungs, rung
from exactstoch.probemax.problem import ProbeMax
from exactstoch.probemax.scheme.trace import Trace

_Rungs: TypeAlias = tuple[int, ...]
_BYTES_PER_RUNG = 40


def grid_size(problem: ProbeMax, instance: Preprocessed) -> int:
    """The number of `grid_guesses`."""
    free = len(instance.levels) - 1
    slots = free + last_rung(instance.eps) - LIGHT
    with_light = len(light_rungs(problem, instance.eps)) * comb(slots, free - 1) if free else 0
    return comb(slots, free) + with_light


@dataclass(frozen=True)
class _Box:
    """Ranges of rungs for the levels from number `light` on, or for all if there is no v_light."""

    light: int | None
    low: _Rungs
    high: _Rungs

    def without(self, corner: _Rungs) -> Iterator["_Box"]:
        """Disjoint boxes of the guesses that lie below `corner` somewhere, by the first such level."""
        for i, limit in enumerate(corner):
            low = tuple(accumulate((*map(max, self.low, corner[:i]), *self.low[i:]), max))
            high = (*(min(t, limit - 1) for t in self.high[: i + 1]), *self.high[i + 1 :])
            if all(map(le, low, high)):
                yield _Box(self.light, low, high)


def walk_grid(
    problem: ProbeMax, instance: Preprocessed, budget: Budget, attempt: Callable[[Guess], Trace | None]
) -> Iterator[Trace | None]:
    """What `attempt` makes of each guess that pruning leaves, where `None` means an infeasible one."""
    widths = [floor((above - level) / instance.step) for level, above in pairwise(instance.levels)]
    found: list[_Rungs] = []
    pending: list[tuple[int, int, _Box]] = []
    arrivals = count()

    def add(box: _Box) -> None:
        # The box whose weakest guess has the least area under its CDF promises most, and goes first.
        heappush(pending, (sum(map(mul, widths[box.light or 0 :], box.high)), next(arrivals), box))
        budget.reserve(_BYTES_PER_RUNG * (len(widths) + 10) * (2 * len(pending) + len(found)))
        budget.check()

    for box in _whole_grid(problem, instance, budget):
        add(box)
    while pending:
        budget.check()
        *_, box = heappop(pending)
        first = box.light or 0
        met = next((cdf for cdf in reversed(found) if all(map(le, cdf[first:], box.high))), None)
        if met is None:
            trace = attempt(guess_at(instance, box.light, box.high))
            yield trace
            if trace is None:
                continue
            law = instance.maximum(trace.subset)
            found.append(met := tuple(rung(law.cdf(level), instance.eps) for level in instance.levels[:-1]))
        for part in box.without(tuple(map(min, met[first:], box.high))):
            add(part)


def _whole_grid(problem: ProbeMax, instance: Preprocessed, budget: Budget) -> Iterator[_Box]:
    """A box for each v_light, less the rungs that lie below the product of the k least CDFs."""
    eps, least = instance.eps, []
    for level in instance.levels[:-1]:
        budget.check()
        least.append(
            rung(prod(nsmallest(problem.k, (x.cdf(level) for x in instance.variables)), start=ONE), eps)
        )
    ordinary, last = tuple(max(t, LIGHT) for t in least), (last_rung(eps),) * len(least)
    yield _Box(None, ordinary, last)
    for light, lowest in enumerate(least):
        if lowest <= LIGHT:
            yield _Box(light, (lowest, *ordinary[light + 1 :]), (LIGHT, *last[light + 1 :]))
