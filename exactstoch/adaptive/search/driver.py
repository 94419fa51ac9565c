"""Three strategies take turns, by counts of work, until the interval is narrow enough."""

from functools import cache

from exactstoch.adaptive.graph import PolicyBuilder
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import STOP
from exactstoch.adaptive.proof import subsets
from exactstoch.adaptive.proof.relaxation import Game, all_values
from exactstoch.adaptive.proof.rules import AdaptiveProof, CommonPrice, Enumerate
from exactstoch.adaptive.proof.subsets import AllSets
from exactstoch.adaptive.relaxation.bounds import common_prices
from exactstoch.adaptive.search.exact import ExactSearch
from exactstoch.adaptive.search.interval import Interval, Strategy
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached

_TOO_LARGE = "the instance is too large for the exact search"
_TINY_CELLS = 8_000
_FEW_VALUES = 50
_EXACT_SLICE = 5_000
_TABLE_STEPS_PER_WORK = 10
# A head start, within which the exact search settles small instances by itself.
_COMMON_PRICE_DELAY = 2_000
_ARRAYS_DELAY = 20_000
_MOST_COMMON_PRICE_WORK = 3_000_000


def search(problem: AdaptiveProbeMax, run: Run) -> Bracket[AdaptivePolicy, AdaptiveProof]:
    """A policy and a proved bound, within `run.epsilon` of each other unless a limit comes first."""
    interval = Interval(problem, run)
    # Only cases can close the gap altogether, and prices are far quicker to narrow it.
    cases_charge, prices_charge = (4, 1) if run.epsilon else (1, 2)
    charges = {
        _by_cases(interval): cases_charge,
        _by_common_price(interval): prices_charge,
        _by_arrays(interval): prices_charge,
    }
    due = dict.fromkeys(charges, 0)
    while due and not interval.settled and not run.budget.expired():
        run.budget.report("searching", interval.value, interval.bound)
        strategy = min(due, key=due.__getitem__)
        try:
            run.offer(problem, lambda: _bracket(interval))
            due[strategy] += charges[strategy] * next(strategy)
        except (StopIteration, LimitReached):
            del due[strategy]
    return _bracket(interval)


def _bracket(interval: Interval) -> Bracket[AdaptivePolicy, AdaptiveProof]:
    details = Details(
        stopped=None if interval.settled else interval.run.budget.limit or _TOO_LARGE,
        fixed_subset=interval.fixed.solution.subset,
        fixed_value=interval.fixed.value,
    )
    return Bracket(interval.policy, interval.value, interval.bound, AdaptiveProof(interval.argument), details)


def _by_cases(interval: Interval) -> Strategy:
    """The exact search, or the plain table where that is quicker."""
    problem = interval.problem
    yield 5 * _atoms(problem)
    game = Game(problem, all_values(problem))
    if not game.fits():
        return
    # The cases keep a table for each value, so with many values the plain table wins on larger instances.
    if subsets.within(game, min(_TINY_CELLS * (1 + len(game.grid) // _FEW_VALUES), subsets.MAX_CELLS)):
        table = subsets.AllSets(game)
        optimum = table.row(0)[0] / game.unit
        if optimum > interval.value:
            interval.offer_policy(best_policy(problem, game, table), optimum)
        interval.offer_bound(optimum, Enumerate())
    else:
        yield from _in_slices(interval, game)


def _in_slices(interval: Interval, game: Game) -> Strategy:
    """The bound of the cases falls late and is slow to check, so it counts only if it ends the run."""
    problem, run = interval.problem, interval.run
    yield game.table_steps // _TABLE_STEPS_PER_WORK
    interval.reserve("cases", game.table_bytes)
    exact = ExactSearch(problem, game, run.budget)
    while True:
        exact.run(interval.value / (1 - run.epsilon), exact.work + _EXACT_SLICE)
        if exact.value > interval.value:
            interval.offer_policy(exact.policy(), exact.value)
        if run.satisfied(interval.value, exact.bound):
            interval.offer_bound(exact.bound, exact.proof())
            return
        interval.reserve("cases", exact.bytes)
        yield _EXACT_SLICE


def _by_common_price(interval: Interval) -> Strategy:
    yield _COMMON_PRICE_DELAY
    problem = interval.problem
    bits = sum(max(p.denominator for p in x.probabilities).bit_length() for x in problem.variables)
    work = _atoms(problem) * (2 + bits // 4096)
    if work <= _MOST_COMMON_PRICE_WORK:
        yield work
        for bound, price in common_prices(problem, interval.largest_mean):
            interval.offer_bound(bound, CommonPrice(price))
            yield work


def _by_arrays(interval: Interval) -> Strategy:
    """Prices and orders on a coarse grid. numpy is slow to load, so small instances never do."""
    yield _ARRAYS_DELAY
    from exactstoch.adaptive.search.stages import on_a_grid

    yield from on_a_grid(interval)


def _atoms(problem: AdaptiveProbeMax) -> int:
    return sum(len(variable.values) for variable in problem.variables)


def best_policy(problem: AdaptiveProbeMax, game: Game, table: AllSets) -> AdaptivePolicy:
    builder = PolicyBuilder(problem.variables)

    @cache
    def nodes(used: int) -> list[int]:
        """The node for each level. Neighbouring levels that probe alike and go on alike share one."""
        row: list[int] = []
        probes, last = table.probes(used), None
        for best, (worth, height) in enumerate(zip(table.row(used), game.heights, strict=True)):
            if worth == height:
                row.append(STOP)
                last = None
                continue
            law, j = next(probe for probe, worths in probes.items() if worths[best] == worth)
            after = nodes(used | 1 << j)
            if last == (j, after[best]):
                row.append(row[-1])
            else:
                row.append(builder.add(j, [after[max(best, level)] for level in game.laws[law].levels]))
            last = j, after[best]
        return row

    return builder.finish(nodes(0)[0])
