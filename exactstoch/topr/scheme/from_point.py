"""`--guesses relaxation`: the guess is read off a fractional set, and no search runs."""

from collections.abc import Iterator
from functools import partial
from itertools import accumulate, pairwise

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.guessing.best import Output
from exactstoch.probemax.paper import add_mass_at_zero, short_estimate
from exactstoch.probemax.problem import Subset
from exactstoch.probemax.relaxation.points import SetSource, Weights
from exactstoch.santa.scheme.from_point import from_relaxation
from exactstoch.santa.scheme.trace import outputs_of
from exactstoch.topr.paper import Grid, Pool, Profile, read_pooled_guess, santa_instance
from exactstoch.topr.poisson import poisson_value
from exactstoch.topr.problem import TopR, expected_top_sum
from exactstoch.topr.relaxation import tangents
from exactstoch.topr.scheme.trace import small_output

# A point is valued exactly on this many variables. Poisson counts stand for the rest, unless r is large.
_MOST_EXACT = 300
_LARGEST_POISSON_R = 32


class TopRSource(SetSource):
    """Each stage halves delta and the violation, and doubles the detail of the guess."""

    def __init__(self, problem: TopR, eps: Rational, run: Run) -> None:
        super().__init__(problem, tangents, run)
        self.problem, self.eps = problem, eps

    def worth(self, point: Weights) -> Rational:
        """Poisson counts with the same means are worth no more than the true counts."""
        r, poll = self.problem.r, self._run.budget.check
        laws = [add_mass_at_zero(self.problem.variables[j], 1 - weight) for j, weight in point.items()]
        if len(laws) <= _MOST_EXACT or r > _LARGEST_POISSON_R or min(point.values()) == 1:
            return expected_top_sum(laws, r, poll)
        laws.sort(key=lambda law: law.cdf(Rational(0)))
        rest = Pool.of(Profile(law, Rational(0)) for law in laws[_MOST_EXACT:])
        return poisson_value(laws[:_MOST_EXACT], rest, r, poll=poll)[0]

    def outputs(self, stage: int, delta: Rational, run: Run) -> Iterator[Output[Subset] | None]:
        problem, point, estimate = self.problem, self.best.point, self.estimate
        if not point or not estimate:
            return
        grid = Grid.of(problem, short_estimate(estimate), self.eps)
        singles, guess, pool = read_pooled_guess(problem, grid, point, 2**stage - 1)
        pool = pool and _on_fewer_levels(grid, pool, 2**stage)
        machine_of = dict.fromkeys(point, len(singles)) | {j: i for i, j in enumerate(singles)}
        program = santa_instance(problem, grid, guess, run.budget, pool=pool)
        violation = run.parameters.get("violation", max(run.epsilon / 2**stage, self.eps))
        x = {(machine_of[j], j): weight for j, weight in point.items()}
        draws = from_relaxation(program, violation, delta, run, point=x)
        yield from outputs_of(draws, partial(small_output, problem, grid, guess, pool, run))


def _on_fewer_levels(grid: Grid, pool: Pool, detail: int) -> Pool:
    """Keep about 16 `detail` levels that cut the value into equal parts, down to one with many times r."""
    enough = pool.highest_level(4 * detail * (grid.r + 1))
    levels = sorted((level for level in pool.tails if level >= enough), reverse=True)
    if len(levels) > 16 * detail:
        parts = (
            min(pool.tails[v], Rational(grid.r)) * (v - below) for v, below in pairwise([*levels, enough])
        )
        reached = list(accumulate(parts))
        cuts = pairwise([0, *(floor(16 * detail * part / reached[-1]) for part in reached)])
        levels = [*(v for v, (before, after) in zip(levels, cuts, strict=True) if before < after), levels[-1]]
    return Pool({level: pool.tails[level] for level in sorted(levels)}, pool.excess)
