"""The steps run from one guess, and the scheme as `solve` drives it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from exactstoch.adaptive import lemmas
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.proof import AdaptiveProof
from exactstoch.adaptive.scheme import grid
from exactstoch.adaptive.scheme.blocking import Blocking, block_adaptive
from exactstoch.adaptive.scheme.blocks import BlockPolicy
from exactstoch.adaptive.scheme.expansion import expand
from exactstoch.adaptive.scheme.guesses import Guess, read_guess
from exactstoch.adaptive.scheme.parameters import Parameters
from exactstoch.adaptive.scheme.program import santa_instance, to_assignment, to_blocks, violation
from exactstoch.adaptive.scheme.sparsification import sparsify
from exactstoch.adaptive.scheme.support import Discretised, discretise
from exactstoch.adaptive.search import search
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.guessing import Scheme, drive
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.santa import scheme as santa


@dataclass(frozen=True)
class Trace:
    """One run. `assigned` is what Santa Claus gave, and `draws` is empty if that was feasible.

    `blocking` is present when the guess was read off a reference.
    """

    instance: Discretised
    guess: Guess
    santa: santa.Trace
    assigned: BlockPolicy
    draws: tuple[BlockPolicy, ...]
    policy: AdaptivePolicy
    blocking: Blocking | None = None


def from_guess(instance: Discretised, guess: Guess, run: Run) -> Trace | None:
    """A policy from a guess alone, or `None` if its program is infeasible or every draw fails."""
    solved = santa.exhaustive(santa_instance(instance, guess, run.budget), violation(guess), run)
    return None if solved is None else _finish(instance, guess, solved, run)


def from_reference(instance: Discretised, reference: AdaptivePolicy, run: Run) -> Trace:
    """A policy worth at least `Parameters.promise`, from the guesses that describe `reference`.

    The LP and the rounding see only the guesses. Every claim of Section 5 is checked on the way.
    """
    ledger, worth = run.ledger, instance.problem.value(reference)
    blocking = block_adaptive(instance, reference, run.budget)
    lemmas.blocking_loss(ledger, instance, worth, blocking)
    guess = read_guess(instance, blocking.monotone)
    described = lemmas.describes(instance, guess, blocking.monotone)
    ledger.holds("lemma-5.2", "the guess describes T*", described, vacuous=not guess.quotas)
    program = santa_instance(instance, guess, run.budget)
    planted = to_assignment(instance, guess, blocking.monotone)
    lemmas.lemma_5_2(ledger, instance, guess, blocking.monotone, program, planted)
    trace = _finish(instance, guess, santa.from_reference(program, planted, violation(guess), run), run)
    if trace is None:
        raise LimitReached("no sparsification was feasible and kept its value")
    run.budget.check()
    lemmas.lemma_5_1(ledger, instance, guess, blocking.monotone, trace.assigned)
    lemmas.end_to_end(ledger, instance, worth, trace.policy)
    return replace(trace, blocking=blocking)


def _finish(instance: Discretised, guess: Guess, solved: santa.Trace, run: Run) -> Trace | None:
    assigned = to_blocks(guess, solved.assignment)
    lemmas.corollary_5_3(run.ledger, instance, guess, assigned)
    draws = sparsify(instance, assigned, run)
    if draws is None:
        return None
    final = draws[-1] if draws else assigned
    lemmas.feasible_on_every_path(run.ledger, instance, final)
    policy = expand(instance, final, run.budget)
    lemmas.expansion_keeps_value(run.ledger, instance, final, policy)
    return Trace(instance, guess, solved, assigned, tuple(draws), policy)


class AdaptiveScheme(Scheme[AdaptivePolicy]):
    def __init__(self, problem: AdaptiveProbeMax, parameters: Parameters) -> None:
        self._problem, self._parameters = problem, parameters

    @cached_property
    def instance(self) -> Discretised:
        return discretise(self._problem, self._parameters)

    def nothing(self) -> AdaptivePolicy:
        return AdaptivePolicy(())

    def value(self, solution: AdaptivePolicy) -> Rational:
        return self._problem.value(solution)

    def from_reference(self, reference: AdaptivePolicy, run: Run) -> AdaptivePolicy:
        run.budget.check()
        return from_reference(self.instance, reference, run).policy

    def from_grid(self, run: Run) -> Iterator[AdaptivePolicy | None]:
        for guess in grid.every_guess(self.instance, run.budget):
            trace = from_guess(self.instance, guess, run)
            yield None if trace is None else trace.policy

    def grid_size(self) -> str:
        return grid.grid_size(self.instance)


def approximate(
    problem: AdaptiveProbeMax, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[AdaptivePolicy, AdaptiveProof]:
    """The scheme's best policy with a proved bound, at the parameters for `run.epsilon` unless given."""
    scheme = AdaptiveScheme(problem, parameters or Parameters.for_epsilon(run.epsilon))
    return drive(scheme, partial(search, problem), run, whole_grid=whole_grid)
