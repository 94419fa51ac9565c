"""`--guesses relaxation`: the guess of Section 3.3, read off a fractional order."""

from collections.abc import Iterator

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.guessing.best import Output
from exactstoch.guessing.stages import eps_at_stage
from exactstoch.prophets import lemmas
from exactstoch.prophets.paper import Guess, Parameters, guess_for, santa_instance
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.relaxation.points import FractionalOrder, OrderSource
from exactstoch.prophets.scheme.trace import outputs_for
from exactstoch.santa.paper import Fractional
from exactstoch.santa.scheme.from_point import from_relaxation


class ProphetsSource(OrderSource):
    """The scheme on the best fractional order so far."""

    def __init__(self, problem: Prophets, run: Run) -> None:
        super().__init__(problem, run)
        self._finest = Parameters.for_epsilon(run.epsilon).eps

    def outputs(self, stage: int, delta: Rational, run: Run) -> Iterator[Output[StoppingPolicy] | None]:
        if not self.best.point:
            return
        problem, eps = self._problem, run.parameters.get("eps", eps_at_stage(stage, self._finest))
        guess, point = read_fractional_guess(self.best.point, eps, delta)
        instance = santa_instance(problem, guess, run.budget)
        lemmas.lemma_3_2_relaxed(run.ledger, instance, point)
        draws = from_relaxation(
            instance, run.parameters.get("violation", eps), delta, run, point=point, branches=2
        )
        yield from outputs_for(problem, guess, draws, run)


def read_fractional_guess(order: FractionalOrder, eps: Rational, delta: Rational) -> tuple[Guess, Fractional]:
    """Steps 1 and 2 on a fractional order: the guess, and the shares by bucket and variable that meet it.

    A stable bucket ends where the value V passes a multiple of eps V. The piece that passes it is a jump
    only if it adds more than delta eps V, which makes it large for a stable bucket. Otherwise it stays
    in that bucket and the jump is empty: on a machine of its own every job would be large.
    """
    step = eps * sum((piece.rise for piece in order), ZERO)
    base_values, value = [ZERO], ZERO
    shares: dict[tuple[int, int], Rational] = {}
    for variable, share, rise in order:
        bucket, later, value = len(base_values) - 1, value, value + rise
        if floor(value / step) > floor(later / step):
            jumps = rise > delta * step
            base_values += [later if jumps else value, value]
            bucket += jumps
        shares[bucket, variable] = shares.get((bucket, variable), ZERO) + share
    guess = guess_for((*base_values, value), eps)
    return guess, {(i, j): share for (i, j), share in shares.items() if guess.deltas[i]}
