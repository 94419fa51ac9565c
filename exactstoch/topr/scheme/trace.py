"""A run of the Top-r scheme as a trace, in either regime: its records, and their checker."""

from dataclasses import dataclass
from functools import cached_property

import msgspec

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger, Promise
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.errors import InputError, require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.guessing.best import Output, Work
from exactstoch.guessing.parameters import unit_fraction
from exactstoch.probemax.problem import Subset
from exactstoch.santa.paper import Parameters as SantaParameters
from exactstoch.santa.scheme.trace import (
    SantaSteps,
    check_steps,
    require_same_instance,
    work_of,
    write_steps,
)
from exactstoch.santa.scheme.trace import Trace as SantaTrace
from exactstoch.topr import lemmas, lemmas_large_r
from exactstoch.topr.lemmas import is_guess
from exactstoch.topr.paper import Grid, Guess, Pool, Profile, law_of, santa_instance, subset_of
from exactstoch.topr.paper_large_r import LARGE_LOSS, LargeTrace, Relaxation
from exactstoch.topr.problem import TopR


@dataclass(frozen=True)
class SmallTrace:
    """One run of Lemma 6.4's algorithm. `santa.types.problem` is the Santa Claus instance."""

    grid: Grid
    guess: Guess
    santa: SantaTrace
    subset: Subset
    pool: Pool | None = None

    @cached_property
    def promise(self) -> Promise:
        """What the guess and the loads of the last draw guarantee."""
        loads = self.santa.types.problem.loads(self.santa.assignment)
        return lemmas.promise(self.grid, self.guess, self.pool, loads)


def finish(
    problem: TopR, grid: Grid, guess: Guess, pool: Pool | None, solved: SantaTrace, ledger: Ledger
) -> SmallTrace:
    """The set of a Santa Claus run, with the claims about it that need no reference."""
    trace = SmallTrace(grid, guess, solved, subset_of(solved.assignment), pool)
    program, drawn = solved.types.problem, solved.assignment
    lemmas.after_assigning(ledger, problem, grid, guess, pool, program, drawn, trace.promise)
    return trace


class TopRParameters(Record, frozen=True):
    """`violation` and `delta` are those of Santa Claus, which large r does not use."""

    eps: Rational
    violation: Rational | None = None
    delta: Rational | None = None
    large_r: bool = False


class Figures(Record, frozen=True):
    """P(X >= v) at some positive levels v, and the excess. For a pool, both are sums over its variables."""

    tails: dict[Rational, Rational]
    excess: Rational = msgspec.field(default_factory=Rational)


class TopRGuess(Record, frozen=True):
    """The estimate E, the variables that are guessed singly, and the others. Case 2 has no pool."""

    estimate: Rational
    singles: tuple[Figures, ...]
    pool: Figures | None = None


class TopRPoint(Record, frozen=True):
    """A solution of Lemma 6.5's LP. `y[i][j]` belongs to the j-th least value of variable i."""

    x: tuple[Rational, ...]
    y: tuple[tuple[Rational, ...], ...]


class TopRTrace(Record, frozen=True, kw_only=True):
    """Small r has `guess` and `santa`. Large r has a null `guess`, an `lp_solution` and `draws`."""

    parameters: TopRParameters
    guess: TopRGuess | None
    santa: SantaSteps | None = None
    lp_solution: TopRPoint | None = None
    draws: tuple[tuple[int, ...], ...] | None = None
    solution: Subset


def small_output(
    problem: TopR, grid: Grid, guess: Guess, pool: Pool | None, run: Run, solved: SantaTrace
) -> Output[Subset]:
    """The output of a Santa Claus run, once its claims are checked."""
    lemmas.without_reference(run.ledger)
    return output_of(finish(problem, grid, guess, pool, solved, run.ledger))


def output_of(trace: SmallTrace) -> Output[Subset]:
    def record() -> TopRTrace:
        singles = tuple(_written(Pool.of([single])) for single in trace.guess)
        return TopRTrace(
            parameters=TopRParameters(
                trace.grid.eps, trace.santa.types.parameters.violation, trace.santa.delta
            ),
            guess=TopRGuess(
                trace.grid.estimate, singles, None if trace.pool is None else _written(trace.pool)
            ),
            santa=write_steps(trace.santa),
            solution=trace.subset,
        )

    return Output(trace.subset, work_of(trace.santa), record, promise=trace.promise)


def large_output(problem: TopR, trace: LargeTrace, eps: Rational) -> Output[Subset]:
    """Each variable with a positive x gets a coin, because its chance (1 - eps) x is below 1."""
    x = trace.relaxation.x

    def record() -> TopRTrace:
        return TopRTrace(
            parameters=TopRParameters(eps, large_r=True),
            guess=None,
            lp_solution=TopRPoint(x, trace.relaxation.y),
            draws=tuple(draw.subset for draw in trace.draws),
            solution=trace.subset,
        )

    work = Work(None, sum(0 < s < 1 for s in x), sum(s > 0 for s in x))
    promise = lemmas_large_r.promise(problem, trace.relaxation, trace.subset)
    return Output(trace.subset, work, record, same_guess=True, promise=promise)


def _written(pool: Pool) -> Figures:
    return Figures(dict(sorted(pool.tails.items())), pool.excess)


def read_given(problem: TopR, record: TopRGuess, eps: Rational) -> tuple[Grid, Guess, Pool | None]:
    """Raises `InputError` unless the record is a guess for this instance."""
    grid = Grid.of(problem, record.estimate, eps)
    if grid.flaw is not None:
        raise InputError(f"the guess does not fit the instance, which needs that {grid.flaw}")
    guess = [Profile(law_of(single.tails), single.excess) for single in record.singles]
    pool = None if record.pool is None else Pool(record.pool.tails, record.pool.excess)
    if not is_guess(grid, guess, pool):
        raise InputError(
            f"the guess needs at most {grid.k} singles, levels that are multiples of {grid.step} "
            f"up to {grid.top}, tails that never rise, and no negative number"
        )
    return grid, guess, pool


def check(problem: TopR, trace: TopRTrace, audit: Audit) -> None:
    (_check_large if trace.parameters.large_r else _check_small)(problem, trace, audit)


def _check_small(problem: TopR, trace: TopRTrace, audit: Audit) -> None:
    given, steps = trace.parameters, trace.santa
    if trace.guess is None or steps is None or given.delta is None:
        raise InputError("a trace for small r needs the keys guess, santa and parameters.delta; add them")
    if trace.lp_solution is not None or trace.draws is not None:
        raise InputError("lp_solution and draws belong to large r; remove them, or set parameters.large_r")
    with audit.step("parameters", "lemma-6.4"):
        eps = unit_fraction(given.eps)
        inner = SantaParameters((eps if given.violation is None else given.violation) / 2, given.delta)
    with audit.step("guess", "lemma-6.4"):
        grid, guess, pool = read_given(problem, trace.guess, eps)
    with audit.step("santa.instance", "lemma-6.4"):
        program = santa_instance(problem, grid, guess, pool=pool)
        require_same_instance(program, steps)
    solved = check_steps(program, inner.violation, inner.delta, steps, audit)
    with audit.step("solution", "lemma-6.4"):
        finished = finish(problem, grid, guess, pool, solved, audit.ledger)
        subset = finished.subset
        require(
            sorted(trace.solution.subset) == list(subset.subset),
            f"the last draw assigns the variables {list(subset.subset)}, and the set must be those",
        )
        audit.keep(finished.promise, problem.value(subset))
        lemmas.without_reference(audit.ledger)


def _check_large(problem: TopR, trace: TopRTrace, audit: Audit) -> None:
    point, draws, ledger = trace.lp_solution, trace.draws, audit.ledger
    if point is None or draws is None:
        raise InputError("a trace for large r needs the keys lp_solution and draws; add them")
    if trace.guess is not None or trace.santa is not None:
        raise InputError("large r has no guess and no Santa Claus run; make guess null, and remove santa")
    if trace.parameters.delta is not None or trace.parameters.violation is not None:
        raise InputError("large r takes no delta or violation; remove them from the parameters")
    with audit.step("parameters", "lemma-6.5"):
        eps = unit_fraction(trace.parameters.eps)
    with audit.step("lp_solution", "lemma-6.5"):
        rows = zip(problem.variables, point.y, strict=False)
        value = sum((v * taken for x, row in rows for v, taken in zip(x.values, row, strict=False)), ZERO)
        relaxation = Relaxation(point.x, point.y, value, problem)
        ledger.holds("lemma-6.5", "(x, y) solves the LP", lemmas.solves_relaxation(problem, relaxation))
        ledger.equal("lemma-6.5", "(x, y) is optimal", value, relaxation.optimum)
        lemmas.lemma_6_5_levels(ledger, problem, relaxation)
    with audit.step("draws", "lemma-6.5"):
        possible = {i for i, share in enumerate(point.x) if share}
        for number, draw in enumerate(draws):
            distinct = len(set(draw) & possible) == len(draw)
            require(distinct, f"draw {number} must list distinct variables whose x is positive")
    with audit.step("solution", "lemma-6.5"):
        feasible = [sorted(draw) for draw in draws if len(draw) <= problem.k]
        drawn = sorted(trace.solution.subset) in (feasible or [[]])
        require(drawn, "the set must be one of the draws that have at most k variables")
        worth = problem.value(trace.solution)
        lemmas_large_r.any_draw(ledger, problem, relaxation, trace.solution, worth)
        # The paper allows a run to stop at any draw, so one that falls short is no fault of the trace.
        if worth < (1 - LARGE_LOSS * eps) * value:
            ledger.skip(
                "lemma-6.5", lemmas_large_r.PRINTED_LOSS, "the run stopped at a draw that falls short"
            )
        audit.keep(lemmas_large_r.promise(problem, relaxation, trace.solution), worth)


TRACING = Tracing(TopRTrace, check)
