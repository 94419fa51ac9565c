"""`--guesses relaxation`: the guess of Section 4.2, read off a fractional set."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, pairwise

from exactstoch.arithmetic.enclosures import exp_bounds
from exactstoch.arithmetic.grid import ceil, round_up
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.guessing.best import Output
from exactstoch.guessing.stages import eps_at_stage
from exactstoch.probemax import lemmas
from exactstoch.probemax.paper import (
    Guess,
    Parameters,
    Preprocessed,
    guess_for,
    load,
    preprocess,
    santa_instance,
    short_estimate,
)
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof.tangent import Tangents
from exactstoch.probemax.relaxation.points import SetSource, Weights
from exactstoch.probemax.scheme.trace import outputs_for
from exactstoch.santa.scheme.from_point import from_relaxation


class ProbeMaxSource(SetSource):
    """The scheme on the best fractional set so far."""

    def __init__(self, problem: ProbeMax, run: Run) -> None:
        super().__init__(problem, Tangents, run)
        self._probemax, self._finest = problem, Parameters.for_epsilon(run.epsilon).eps

    def worth(self, point: Weights) -> Rational:
        """The integral of 1 - the product of 1 - weight P(X > v), with that product rounded up."""
        falls: list[tuple[Rational, tuple[Rational, Rational]]] = []
        for j, weight in point.items():
            x = self._problem.variables[j]
            misses = [1 - weight * x.tail(value) for value in x.values]
            falls += zip(x.values, pairwise([*misses, ONE]), strict=True)
        # A rare prize counts only if the step is far below its probability.
        spread = max((value for value, _ in falls), default=ZERO) / (self.bound() or ONE)
        step = Rational(1, 2 ** (64 + ceil(spread / self._run.epsilon).bit_length()))
        worth, reached, above = ZERO, ZERO, ZERO
        for value, (lower, upper) in sorted(falls, reverse=True):
            worth, above = worth + (above - value) * reached, value
            reached = max(reached, 1 - round_up((1 - reached) * lower / upper, step))
        return worth + above * reached

    def outputs(self, stage: int, delta: Rational, run: Run) -> Iterator[Output[Subset] | None]:
        """The violation is eps, since loads that are short by a share lose at most that share of value."""
        if self.best.point is None or not (estimate := self.estimate):
            return
        eps = run.parameters.get("eps", eps_at_stage(stage, self._finest))
        parameters = Parameters(eps, santa_delta=delta, violation=run.parameters.get("violation", eps))
        instance = preprocess(self._problem.variables, short_estimate(estimate), parameters, run.budget)
        guess = read_fractional_guess(instance, self.best.point)
        program = santa_instance(self._probemax, instance, guess, run.budget)
        point = {(0, j): weight for j, weight in self.best.point.items()}
        lemmas.lemma_4_2_relaxed(run.ledger, program, self.best.point)
        draws = from_relaxation(program, parameters.violation, delta, run, point=point, branches=2)
        yield from outputs_for(self._probemax, instance, guess, draws, run)


def read_fractional_guess(instance: Preprocessed, point: Weights) -> Guess:
    """Step 1 for the CDF exp(-load), where a variable's load counts by its weight. So the point meets it."""
    levels = instance.levels
    changes = [ZERO] * len(levels)
    for j, weight in point.items():
        x = instance.variables[j]
        for value, following in pairwise(x.values):
            added = weight * load(x.cdf(value), instance.parameters.delta)
            changes[bisect_left(levels, value)] += added
            changes[bisect_left(levels, following)] -= added
    return guess_for(instance, [exp_bounds(-total)[1] for total in accumulate(changes)])
