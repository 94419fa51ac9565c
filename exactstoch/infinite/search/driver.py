"""The rounds of solving and refining."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias, cast

import msgspec

from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import log_size, round_down, round_up
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import stated_bracket
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.rules import MOST_BITS, BracketProof, upper_instance
from exactstoch.infinite.proof.values import Cuts, Solution, branch_points, value_at_least, value_at_most
from exactstoch.infinite.search import arrivals, probing, recall, stopping
from exactstoch.infinite.search.grids import Grids
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.related.pandora_recall.problem import IndexPolicy
from exactstoch.related.prophets_random.problem import ArrivalPolicy

SolveFinite: TypeAlias = Callable[[Any, Run], Outcome[Any, Any]]
Found: TypeAlias = Bracket[Solution, BracketProof[Any]]

_FIRST_GAP = Rational(1, 10)
# Each round aims at a gap this many times smaller than the last.
_STRIDE = 16
# The rounds that may pass with little gain. It takes more to find that an optimum is tiny and not 0.
_PATIENCE = 5
# The share of the gap that is left to the loss from the finite laws to the true ones.
_LOSS_SHARE = Rational(1, 6)


def search(problem: Instance, run: Run, solve_finite: SolveFinite) -> Found:
    """A solution and a bound within `run.epsilon` of each other, unless a limit comes first.

    The gap has two parts: that of the finite search, and the loss from the finite laws to the true ones.
    Halving the loss costs little, so it is kept the smaller part. Each round scales its tolerance to the
    loss that it last saw, and the finite search is not pressed while that loss is far too large.
    """
    grids = Grids(problem, run)
    size = grids.greatest_mean()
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
            grids.set_precision(error / len(problem.variables))
            finite_run = replace(run, epsilon=aim * (1 - _LOSS_SHARE), decisive=None)
            found, finite = _round(problem, grids, finite_run, error, in_time)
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
            grids.set_precision(tolerance)
            if isinstance(found.solution, StoppingPolicy):
                grids.refine_for_stopping(found.solution, max(found.value, size), tolerance)
            elif isinstance(found.solution, IndexPolicy):
                grids.refine_for_indices(found.solution, tolerance)
            elif isinstance(found.solution, ArrivalPolicy):
                weight = arrivals.weight_for(
                    cast(Any, problem), found.solution, found.bound, found.proof.bits
                )
                grids.refine_all(weight, tolerance)
            else:
                grids.refine_for_probing(_probed(finite), tolerance, all_laws=True)
    if best is None:
        raise LimitReached(run.budget.limit)
    return best


def cuts_for(problem: Instance, solution: Solution, run: Run) -> tuple[Cuts, int]:
    """Cuts and bits that enclose a feasible solution's value to within `run.epsilon` of it."""
    grids, probed = Grids(problem, run), list(branch_points(solution))
    size = grids.greatest_mean()
    tolerance, floor = size / 4, size * run.epsilon**2 / len(problem.variables)
    while True:
        grids.set_precision(tolerance * run.epsilon)
        cuts = grids.cuts(solution)
        bits = grids.bits + _bits_for_far_levels(solution, size)
        low, high = (side(problem, solution, cuts, bits) for side in (value_at_least, value_at_most))
        if high - low <= max(run.epsilon * abs(low), floor) or tolerance < floor:
            return cuts, bits
        tolerance *= min(max(run.epsilon * abs(low) / (high - low), Rational(1, _STRIDE)), Rational(1, 2))
        tolerance = Rational(2) ** log_size(tolerance / 2)
        if isinstance(solution, IndexPolicy):
            grids.refine_for_indices(solution, tolerance)
        else:
            grids.refine_for_probing(probed, tolerance, all_laws=False)


def _bits_for_far_levels(solution: Solution, size: Rational) -> int:
    """A tail's error is multiplied by its level, and solvers write levels such as -1e300 for "any value"."""
    levels = [t for points in branch_points(solution).values() for t in points]
    if isinstance(solution, StoppingPolicy | ArrivalPolicy) and isinstance(solution.thresholds, tuple):
        levels += [t for t in solution.thresholds if t is not None]
    far = max((log_size(t) - log_size(size) for t in levels if t), default=0)
    return min(max(far, 0), MOST_BITS)


def _round(
    problem: Instance, grids: Grids, run: Run, error: Rational, solve_finite: SolveFinite
) -> tuple[Found, Bracket[Any, Any]]:
    """Solve on the present finite laws. Their slacks, and the rounding of the figures, cost about `error`."""
    upper = grids.upper(error)
    instance, slack = upper_instance(problem, upper)
    finite = stated_bracket(solve_finite(instance, run))
    solution: Solution = finite.solution
    if isinstance(solution, StoppingPolicy):
        solution = stopping.best_thresholds(problem, solution.order, error, grids.bits)
    elif isinstance(solution, AdaptivePolicy):
        solution = probing.on_ranges(solution, problem.variables, instance.variables)
    elif isinstance(solution, IndexPolicy):
        solution = recall.true_indices(problem, solution, error)
    elif isinstance(solution, ArrivalPolicy):
        solution = arrivals.valued_in_time(cast(Any, problem), instance, solution, grids.bits, run)
    cuts, digit = grids.cuts(solution), Rational(10) ** magnitude(error)
    proved = value_at_least(problem, solution, cuts, grids.bits)
    # The margin is for other versions of Arb, whose enclosures may differ in the last place.
    value = max(round_down(proved - digit / 1024, digit), min(proved, ZERO))
    proof = BracketProof(grids.bits, upper, finite.bound, finite.proof, cuts)
    details = msgspec.structs.replace(finite.details, fixed_subset=None, fixed_value=None)
    return Bracket(solution, value, round_up(finite.bound + slack, digit), proof, details), finite


def _probed(finite: Bracket[Any, Any]) -> list[int]:
    """The variables whose values compete. For a policy, the best fixed set stands for those on a path."""
    if isinstance(finite.solution, Subset):
        return list(finite.solution.subset)
    return list(finite.details.fixed_subset or branch_points(finite.solution))


def _gap(found: Bracket[Any, Any]) -> Rational:
    return 1 - found.value / found.bound if found.bound else ZERO
