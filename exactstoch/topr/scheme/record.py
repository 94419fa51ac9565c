"""A run of the Top-r scheme as a trace."""

from collections.abc import Mapping
from itertools import pairwise

import msgspec

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError
from exactstoch.guessing.best import Output, Work
from exactstoch.probemax.problem import Subset
from exactstoch.santa.scheme.trace import SantaSteps, Trace, work_of, write_steps
from exactstoch.topr.lemmas.objects import Grid, Guess, LargeTrace, Pool, Profile, SmallTrace
from exactstoch.topr.lemmas.ties import is_guess
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.program import finish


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
    problem: TopR, grid: Grid, guess: Guess, pool: Pool | None, run: Run, solved: Trace
) -> Output[Subset]:
    """The output of a Santa Claus run, once its claims are checked."""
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

    return Output(trace.subset, work_of(trace.santa), record)


def large_output(trace: LargeTrace, eps: Rational) -> Output[Subset]:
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

    return Output(trace.subset, Work(None, sum(0 < s < 1 for s in x), sum(s > 0 for s in x)), record)


def read_given(problem: TopR, record: TopRGuess, eps: Rational) -> tuple[Grid, Guess, Pool | None]:
    """Raises `InputError` unless the record is a guess for this instance."""
    grid = Grid.of(problem, record.estimate, eps)
    if grid.flaw is not None:
        raise InputError(f"the guess does not fit the instance, which needs that {grid.flaw}")
    guess = [Profile(_law(single.tails), single.excess) for single in record.singles]
    pool = None if record.pool is None else Pool(record.pool.tails, record.pool.excess)
    if not is_guess(grid, guess, pool):
        raise InputError(
            f"the guess needs at most {grid.k} singles, levels that are multiples of {grid.step} "
            f"up to {grid.top}, tails that never rise, and no negative number"
        )
    return grid, guess, pool


def _written(pool: Pool) -> Figures:
    return Figures(dict(sorted(pool.tails.items())), pool.excess)


def _law(tails: Mapping[Rational, Rational]) -> Distribution:
    levels = sorted(tails)
    masses = [tail - above for tail, above in pairwise([ONE, *map(tails.__getitem__, levels), ZERO])]
    if min(masses) < 0 or min(levels, default=ONE) <= 0:
        raise InputError("a single's tails must fall from at most 1 to at least 0, on positive levels")
    return Distribution(zip([ZERO, *levels], masses, strict=True))
