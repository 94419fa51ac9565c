"""The rounds: solve on coarse finite laws, refine them where the solution looks, and solve again.

With `--method scheme`, the paper's scheme takes the place of the finite search.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

import msgspec

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import log_size, round_down, round_up
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import stated_bracket
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.problem import ProblemName
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.checker import valuation_of
from exactstoch.infinite.proof.rules import MOST_BITS, BracketProof, upper_instance
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.infinite.search.arrivals import ArrivalStrategy
from exactstoch.infinite.search.chords import ChordSet
from exactstoch.infinite.search.probing import AdaptiveStrategy, SetStrategy
from exactstoch.infinite.search.recall import IndexStrategy
from exactstoch.infinite.search.stopping import PandoraStrategy, StoppingStrategy
from exactstoch.infinite.search.strategy import SolveFinite, Strategy

AnyStrategy: TypeAlias = Strategy[Instance, Any]
Found: TypeAlias = Bracket[Any, BracketProof[Any]]

_STRATEGIES: dict[ProblemName, Callable[[Any], AnyStrategy]] = {
    "prophets": StoppingStrategy,
    "prophets-fixed": StoppingStrategy,
    "prophets-random": ArrivalStrategy,
    "pandora": PandoraStrategy,
    "pandora-recall": IndexStrategy,
    "probemax": SetStrategy,
    "top-r": SetStrategy,
    "adaptive-probemax": AdaptiveStrategy,
}

_FIRST_GAP = Rational(1, 10)
# Each round aims at a gap this many times smaller than the last.
_STRIDE = 16
# The rounds that may pass with little gain. It takes more to find that an optimum is tiny and not 0.
_PATIENCE = 5
# The share of the gap that is left to the loss from the finite laws to the true ones.
_LOSS_SHARE = Rational(1, 6)


def strategy_of(problem: Instance) -> AnyStrategy:
    return _STRATEGIES[problem.problem_name](valuation_of(problem))


def search(strategy: AnyStrategy, run: Run, solve_finite: SolveFinite) -> Found:
    """A solution and a bound within `run.epsilon` of each other, unless a limit comes first.

    The gap has two parts: that of the finite search, and the loss from the finite laws to the true ones.
    Halving the loss costs little, so it is kept the smaller part. Each round scales its tolerance to the
    loss that it last saw, and the finite search is not pressed while that loss is far too large.
    """
    variables = strategy.problem.variables
    chords = ChordSet(variables, run.budget)
    size = chords.greatest_mean()
    aim, tolerance = max(_FIRST_GAP, run.epsilon), size / 16
    best: Found | None = None
    idle, started, searching = 0, time.monotonic_ns(), 0

    def in_time(instance: Any, finite_run: Run) -> Outcome[Any, Any]:
        """Keep back time to value the solution and check the laws: 3/2 of that spent on laws so far."""
        nonlocal searching
        before = time.monotonic_ns()
        run.budget.set_aside(3 * (before - started - searching) // 2)
        if best is not None:
            run.budget.check()
        outcome = solve_finite(instance, finite_run)
        searching += time.monotonic_ns() - before
        if best is not None and run.budget.expired() and _gap(stated_bracket(outcome)) >= _gap(best):
            raise LimitReached(run.budget.limit)
        return outcome

    with suppress(LimitReached):
        while True:
            error = min(aim * size / 256, tolerance)
            chords.set_precision(error / len(variables))
            finite_run = replace(run, epsilon=aim * (1 - _LOSS_SHARE), decisive=None)
            found, finite = _round(strategy, chords, finite_run, error, in_time)
            idle = 0 if best is None or 8 * _gap(found) < 7 * _gap(best) else idle + 1
            best = found if best is None or _gap(found) <= _gap(best) else best
            run.budget.report("refining the laws", best.value, best.bound)
            loss = found.bound - found.value - (finite.bound - finite.value)
            stuck = finite.status(finite_run.epsilon) == "undecided" and _gap(finite) >= run.epsilon
            if run.satisfied(best.value, best.bound) or (stuck and 8 * loss <= finite.bound - finite.value):
                break
            run.budget.check()
            if idle > (_PATIENCE if best.value > 0 else 4 * _PATIENCE):
                details = msgspec.structs.replace(best.details, stopped="finer laws no longer narrow the gap")
                return replace(best, details=details)
            size = found.value if found.value > 0 else found.bound / _STRIDE
            next_aim = max(min(_gap(found), aim) / _STRIDE, run.epsilon)
            wanted = next_aim * size * _LOSS_SHARE
            if loss <= _STRIDE**2 * wanted:
                aim = next_aim
            if 2 * loss > wanted:
                tolerance *= min(max(wanted / loss / 2, Rational(1, 4 * _STRIDE)), Rational(1, 2))
            tolerance = Rational(2) ** log_size(min(tolerance, size / 16))
            chords.set_precision(tolerance)
            strategy.refine(chords, replace(found, details=finite.details), size, tolerance)
    if best is None:
        raise LimitReached(run.budget.limit)
    return best


def fineness_for(problem: Instance, solution: Any, run: Run) -> Fineness:
    """One that encloses a feasible solution's value to within `run.epsilon` of it."""
    strategy, chords = strategy_of(problem), ChordSet(problem.variables, run.budget)
    valuation, size = strategy.valuation, chords.greatest_mean()
    tolerance, floor = size / 4, size * run.epsilon**2 / len(problem.variables)
    # A tail's error is multiplied by its level, and solvers write levels such as -1e300 for "any value".
    far = max((log_size(t) - log_size(size) for t in strategy.levels(solution) if t), default=0)
    while True:
        chords.set_precision(tolerance * run.epsilon)
        bits = chords.bits + min(max(far, 0), MOST_BITS)
        fineness = Fineness(bits, chords.cuts(valuation.branch_points(solution)))
        low, high = valuation.at_least(solution, fineness), valuation.at_most(solution, fineness)
        if high - low <= max(run.epsilon * abs(low), floor) or tolerance < floor:
            return fineness
        tolerance *= min(max(run.epsilon * abs(low) / (high - low), Rational(1, _STRIDE)), Rational(1, 2))
        tolerance = Rational(2) ** log_size(tolerance / 2)
        strategy.refine_value(chords, solution, tolerance)


def _round(
    strategy: AnyStrategy, chords: ChordSet, run: Run, error: Rational, solve_finite: SolveFinite
) -> tuple[Found, Bracket[Any, Any]]:
    """Solve on the present finite laws. Their slacks, and the rounding of the figures, cost about `error`."""
    valuation, upper = strategy.valuation, chords.upper(error)
    instance, slack = upper_instance(valuation, upper)
    finite = stated_bracket(solve_finite(instance, run))
    solution = strategy.adapted(instance, finite.solution, error, chords.bits, run)
    cuts, digit = chords.cuts(valuation.branch_points(solution)), Rational(10) ** magnitude(error)
    proof = BracketProof(chords.bits, upper, finite.bound, finite.proof, cuts)
    proved = valuation.at_least(solution, proof.fineness)
    # The margin is for other versions of Arb, whose enclosures may differ in the last place.
    value = max(round_down(proved - digit / 1024, digit), min(proved, ZERO))
    details = msgspec.structs.replace(finite.details, fixed_subset=None, fixed_value=None)
    return Bracket(solution, value, round_up(finite.bound + slack, digit), proof, details), finite


def _gap(found: Bracket[Any, Any]) -> Rational:
    return 1 - found.value / found.bound if found.bound else ZERO
