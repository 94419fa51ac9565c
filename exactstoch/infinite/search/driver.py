"""The rounds: solve on coarse finite laws, refine them where the solution looks, and solve again.

With `--method scheme`, the paper's scheme takes the place of the finite search.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import msgspec

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import log_size, round_up
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.maximisation import stated_bracket
from exactstoch.core.outcome import Bracket
from exactstoch.core.problem import ProblemName
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.checker import valuation_of
from exactstoch.infinite.proof.rules import MOST_BITS, BracketProof, upper_instance
from exactstoch.infinite.proof.valuation import Fineness
from exactstoch.infinite.search.arrivals import ArrivalStrategy
from exactstoch.infinite.search.chords import ChordSet, greatest_mean
from exactstoch.infinite.search.probing import AdaptiveStrategy, SetStrategy
from exactstoch.infinite.search.recall import IndexStrategy
from exactstoch.infinite.search.start import start
from exactstoch.infinite.search.stopping import FixedOrderStrategy, PandoraStrategy, StoppingStrategy
from exactstoch.infinite.search.strategy import Found, SolveFinite, Strategy, rounded_down
from exactstoch.infinite.search.units import UnitsStrategy

AnyStrategy: TypeAlias = Strategy[Instance, Any]

_STRATEGIES: dict[ProblemName, Callable[[Any], AnyStrategy]] = {
    "prophets": StoppingStrategy,
    "prophets-fixed": FixedOrderStrategy,
    "prophets-random": ArrivalStrategy,
    "prophets-multi": UnitsStrategy,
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
_MANY_VARIABLES = 5000
_NO_GAIN = "finer laws no longer narrow the gap"


def strategy_of(problem: Instance) -> AnyStrategy:
    return _STRATEGIES[problem.problem_name](valuation_of(problem))


def search(strategy: AnyStrategy, run: Run, solve_finite: SolveFinite, *, directly: bool) -> Found:
    """A solution and a bound within `run.epsilon` of each other, unless a limit comes first."""
    # The start is needed only if a limit comes early. With many variables, it would then be too slow to find.
    first = best = start(strategy) if len(strategy.problem.variables) >= _MANY_VARIABLES else None
    with suppress(LimitReached):
        if first is not None:
            if run.satisfied(first.value, first.bound):
                return first
            run.offer(strategy.problem, partial(_narrower, first, None))
        run.budget.check()
        if directly and (found := strategy.directly(run)) is not None:
            best = _narrower(found, best)
            if not run.satisfied(best.value, best.bound):
                run.budget.check()
                return _stopped(best, _NO_GAIN)
            return best
        for best in _rounds(strategy, run, solve_finite, first):
            run.budget.report("refining the laws", best.value, best.bound)
            run.offer(strategy.problem, partial(_narrower, best, None))
        if best is not None and run.budget.limit is None:
            return best
    return (
        best if best is not None and _gap(best) <= _FIRST_GAP else _narrower(first or start(strategy), best)
    )


def _rounds(
    strategy: AnyStrategy, run: Run, solve_finite: SolveFinite, first: Found | None
) -> Iterator[Found]:
    """The best that is known after each round.

    The gap has two parts: that of the finite search, and the loss from the finite laws to the true ones.
    Halving the loss costs little, so it is kept the smaller part. Each round scales its tolerance to the
    loss that it last saw, and the finite search is not pressed while that loss is far too large.
    """
    variables = strategy.problem.variables
    chords, size = ChordSet(variables, run.budget), greatest_mean(variables)
    aim, tolerance, idle = max(_FIRST_GAP, run.epsilon), size / 16, 0
    # `best` is of the rounds alone, and shows whether they still gain.
    best: Found | None = None
    known = first
    while True:
        error = min(aim * size / 256, tolerance)
        chords.set_precision(error / len(variables))
        finite_run = replace(run, epsilon=aim * (1 - _LOSS_SHARE), decisive=None)
        found, finite = _round(strategy, chords, finite_run, error, solve_finite, known)
        idle = 0 if best is None or 8 * _gap(found) < 7 * _gap(best) else idle + 1
        best = _narrower(found, best)
        if first is None and idle and _gap(best) > _FIRST_GAP:
            # No finite law comes close to a tail that is barely integrable, but one level may.
            first = start(strategy)
        known = _narrower(best, first)
        yield known
        loss = found.bound - found.value - (finite.bound - finite.value)
        stuck = finite.status(finite_run.epsilon) == "undecided" and _gap(finite) >= run.epsilon
        if run.satisfied(known.value, known.bound) or (stuck and 8 * loss <= finite.bound - finite.value):
            return
        run.budget.check()
        if idle > (_PATIENCE if best.value > 0 else 4 * _PATIENCE):
            yield _stopped(known, _NO_GAIN)
            return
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


def fineness_for(problem: Instance, solution: Any, run: Run) -> Fineness:
    """One that encloses a feasible solution's value to within `run.epsilon` of it."""
    strategy, chords = strategy_of(problem), ChordSet(problem.variables, run.budget)
    valuation, size = strategy.valuation, greatest_mean(problem.variables)
    tolerance, floor = size / 4, size * run.epsilon**2 / len(problem.variables)
    # A tail's error is multiplied by its level, and solvers write levels such as -1e300 for "any value".
    far = max((log_size(t) - log_size(size) for t in strategy.levels(solution) if t), default=0)
    while True:
        chords.set_precision(tolerance * run.epsilon)
        bits = chords.bits + min(max(far, 0), MOST_BITS)
        fineness = strategy.fineness(chords, solution, min(tolerance, run.epsilon * size))._replace(bits=bits)
        low, high = valuation.at_least(solution, fineness), valuation.at_most(solution, fineness)
        if high - low <= max(run.epsilon * abs(low), floor) or tolerance < floor:
            return fineness
        tolerance *= min(max(run.epsilon * abs(low) / (high - low), Rational(1, _STRIDE)), Rational(1, 2))
        tolerance = Rational(2) ** log_size(tolerance / 2)
        strategy.refine_value(chords, solution, tolerance)


def _round(
    strategy: AnyStrategy,
    chords: ChordSet,
    run: Run,
    error: Rational,
    solve_finite: SolveFinite,
    best: Found | None,
) -> tuple[Found, Bracket[Any, Any]]:
    """Solve on the present finite laws. Their slacks, and the rounding of the figures, cost about `error`."""
    valuation, upper = strategy.valuation, chords.upper(error)
    instance, slack = upper_instance(valuation, upper)

    def on_true_laws(finite: Bracket[Any, Any]) -> Found:
        solution = strategy.adapted(instance, finite.solution, error, chords.bits)
        bits, cuts, width = fineness = strategy.fineness(chords, solution, error)
        value = rounded_down(valuation.at_least(solution, fineness), error, width or ZERO)
        bound = round_up(finite.bound + slack, Rational(10) ** magnitude(error))
        proof = BracketProof(
            bits, upper, finite.bound, finite.proof, {j: tuple(cuts[j]) for j in cuts}, width
        )
        # These are facts about the finite laws alone.
        details = msgspec.structs.replace(finite.details, fixed_subset=None, fixed_value=None, promised=None)
        return Bracket(solution, value, bound, proof, details)

    def offered(finite: Bracket[Any, Any]) -> Found:
        return (
            best if best is not None and _gap(finite) >= _gap(best) else _narrower(on_true_laws(finite), best)
        )

    run.budget.check()
    traces: list[Record] = []
    inner = replace(run, trace=traces.append).through(strategy.problem, instance, offered)
    with run.budget.without_figures():
        finite = stated_bracket(solve_finite(instance, inner))
    if best is not None and _gap(finite) >= _gap(best):
        run.budget.check()
    found = on_true_laws(finite)
    if traces:  # Only a scheme writes one.
        from exactstoch.infinite.search.promises import promised

        with suppress(LimitReached):
            promise = promised(valuation, instance, traces[-1], found, error, run)
            found = replace(found, details=msgspec.structs.replace(found.details, promised=promise))
    return found, finite


def _narrower(one: Found, other: Found | None) -> Found:
    """The better solution under the better bound. A proof that values every candidate is kept whole."""
    if other is None:
        return one
    solved = one if one.value >= other.value else other
    bounded = one if one.bound <= other.bound else other
    if solved is bounded or (bounded.proof.finite is None and bounded.proof.level is None):
        return one if _gap(one) <= _gap(other) else other
    bits, cuts, width = max(one.proof.bits, other.proof.bits), solved.proof.cuts, solved.proof.width
    proof = msgspec.structs.replace(bounded.proof, bits=bits, cuts=cuts, width=width)
    return replace(solved, bound=bounded.bound, proof=proof)


def _stopped(found: Found, why: str) -> Found:
    return replace(found, details=msgspec.structs.replace(found.details, stopped=why))


def _gap(found: Bracket[Any, Any]) -> Rational:
    return 1 - found.value / found.bound if found.bound else ZERO
