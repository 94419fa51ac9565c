"""The grid of guesses, pruned, and walked as a tree in which each level adds a stable bucket and a jump."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.prophets.paper import Guess, estimates, is_jump, last_point
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.scheme.trace import Trace

_Demands: TypeAlias = tuple[tuple[bool, Rational, Rational], ...]
_BYTES_PER_DEMAND = 300


class _Move(NamedTuple):
    """A bucket's DeltaGuess and the next bucket's BaseGuess, in units, and the fewest variables it holds."""

    delta: int
    next_base: int
    least_size: int


def grid_size(problem: Prophets, eps: Rational) -> int:
    """The number of guesses of an estimate, of K, and of two numbers for each of 2K + 1 buckets."""
    per_bucket, most_jumps = Rational(last_point(eps) + 1) ** 2, min(len(problem.variables), floor(1 / eps))
    per_estimate = per_bucket**3 * (per_bucket ** (2 * most_jumps) - 1) / (per_bucket**2 - 1)
    return floor((1 / eps + 1) * per_estimate)


def walk_grid(
    problem: Prophets, eps: Rational, budget: Budget, attempt: Callable[[Guess], Trace | None]
) -> Iterator[Trace | None]:
    """What `attempt` makes of each guess that pruning leaves, where `None` means an infeasible one.

    An estimate is dropped once an order beats every optimum that it could stand for. Guesses with the
    same positive demands are tried once, since a placement for one serves the others. A first pass
    gives each variable a jump of its own, which soon finds a good order for a few variables.
    """
    best = ZERO
    feasible: dict[_Demands, bool] = {}
    for jumps_only in (True, False):
        for estimate in estimates(problem, eps):
            if (1 - eps) * best >= estimate:
                break
            tree = _Tree(problem, eps, estimate, budget, jumps_only)
            for guess in tree.guesses(lambda tried: feasible[_demands(tried)]):
                if (1 - eps) * best >= estimate:
                    break
                if (demands := _demands(guess)) not in feasible:
                    budget.reserve(_BYTES_PER_DEMAND * len(feasible) * len(guess.bases))
                    trace = attempt(guess)
                    feasible[demands] = trace is not None
                    best = best if trace is None else max(best, _value(problem, trace.order))
                    yield trace


def guesses_at(
    problem: Prophets, eps: Rational, estimate: Rational, extend: Callable[[Guess], bool] = lambda _: True
) -> Iterator[Guess]:
    """Guesses with this estimate, among them the one that `read_guess` gives for any order that has it.

    A guess gets more buckets on top only if `extend` is true of it. More buckets only add demands,
    so an infeasible guess need not be extended.

    Parameters
    ----------
    problem : Prophets
    eps : Rational
        One of 1/2, 1/3, 1/4 and so on.
    estimate : Rational
    extend : function of a Guess, optional

    Returns
    -------
    iterator of Guess

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 2)
    >>> guess = read_guess(partition(problem, [0, 1], eps), eps)
    >>> guess in guesses_at(problem, eps, guess.estimate)
    True
    """
    return _Tree(problem, eps, estimate, Budget(), jumps_only=False).guesses(extend)


@dataclass(frozen=True)
class _Tree:
    """The moves that some order can make. A true BaseVal is less than one unit above its guess."""

    problem: Prophets
    eps: Rational
    estimate: Rational
    budget: Budget
    jumps_only: bool

    @cached_property
    def unit(self) -> Rational:
        return self.eps**2 * self.estimate

    def guesses(self, extend: Callable[[Guess], bool]) -> Iterator[Guess]:
        branches = [self._extensions(())]
        while branches:
            self.budget.check()
            if (moves := next(branches[-1], None)) is None:
                branches.pop()
                continue
            bases = (ZERO, *(move.next_base * self.unit for move in moves))
            # The last rise of an order ends at OPT, a multiple of eps OPT, so the top bucket adds nothing.
            deltas = (*(move.delta * self.unit for move in moves), ZERO)
            guess = Guess(self.eps, self.estimate, bases, deltas)
            yield guess
            if extend(guess):
                branches.append(self._extensions(moves))

    def _extensions(self, moves: tuple[_Move, ...]) -> Iterator[tuple[_Move, ...]]:
        """Each way to add a stable bucket and a jump. The K-th jump ends at K eps E or above."""
        jumps = len(moves) // 2 + 1
        spare = len(self.problem.variables) - sum(move.least_size for move in moves)
        if jumps * self.eps > 1 or spare < 1:
            return
        for stable in self._stable(moves[-1].next_base if moves else 0, may_fill=spare > 1):
            self.budget.check()
            for jump in self._jumps(stable.next_base):
                if jumps / self.eps <= jump.next_base <= last_point(self.eps):
                    yield (*moves, stable, jump)

    def _stable(self, base: int, may_fill: bool) -> Iterator[_Move]:
        """Empty, or rising by less than eps OPT and by at least what one variable adds."""
        yield _Move(0, base, 0)
        if may_fill and not self.jumps_only:
            for delta in range(self._gains(base + 1)[-1], ceil(self.eps * (last_point(self.eps) + 1))):
                yield from (_Move(delta, base + delta + carry, 1) for carry in (0, 1) if delta + carry)

    def _jumps(self, base: int) -> Iterator[_Move]:
        """One variable. From the true BaseVal it gains up to a unit less, and ends up to a unit higher."""
        gains = self._gains(base)
        for gain, lower in pairwise([*gains, -1]):
            yield _Move(gain, base + gain, 1)
            if not self.jumps_only:
                yield _Move(gain, base + gain + 1, 1)
                # If some variable gains a unit less, this move comes with that gain.
                if gain - 1 > lower:
                    yield _Move(gain - 1, base + gain, 1)

    def _gains(self, base: int) -> list[int]:
        """The whole units that a variable can add to a value of `base` units, greatest first."""
        gains = {floor(x.excess(base * self.unit) / self.unit) for x in self.problem.variables}
        return sorted(gains, reverse=True)


def _demands(guess: Guess) -> _Demands:
    """All of a guess that its Santa Claus instance depends on."""
    buckets = enumerate(zip(guess.bases, guess.deltas, strict=True))
    return tuple((is_jump(i), base, delta) for i, (base, delta) in buckets if delta)


def _value(problem: Prophets, order: tuple[int, ...]) -> Rational:
    return problem.value(StoppingPolicy(order))
