"""The scheme as `solve` runs it, and its runs from one guess."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial

from exactstoch.adaptive import lemmas
from exactstoch.adaptive.paper import (
    Discretised,
    Guess,
    Parameters,
    discretise,
    read_guess,
    santa_instance,
    to_assignment,
    violation,
)
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.proof.rules import AdaptiveProof
from exactstoch.adaptive.scheme.blocking import block_adaptive
from exactstoch.adaptive.scheme.from_point import AdaptiveSource
from exactstoch.adaptive.scheme.guesses import grid_guesses, grid_size
from exactstoch.adaptive.scheme.trace import (
    TOO_COARSE,
    AdaptiveGuess,
    Trace,
    as_output,
    finish,
    outputs_for,
    read_given,
)
from exactstoch.adaptive.search import search
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached, located
from exactstoch.guessing.audit import given_guess
from exactstoch.guessing.best import Output
from exactstoch.guessing.loop import Scheme, drive
from exactstoch.santa import scheme as santa
from exactstoch.santa.scheme.guesses import given_draws


def approximate(
    problem: AdaptiveProbeMax, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[AdaptivePolicy, AdaptiveProof]:
    """The scheme's best policy with a proved bound, at the parameters for `run.epsilon` unless given."""
    given = {
        field.name: run.parameters[field.name] for field in fields(Parameters) if field.name in run.parameters
    }
    parameters = replace(parameters or Parameters.for_epsilon(run.epsilon), **given)
    scheme, make_source = (
        _AdaptiveScheme(problem, parameters, run.budget),
        partial(AdaptiveSource, problem, parameters, run),
    )
    return drive(scheme, partial(search, problem), run, make_source=make_source, whole_grid=whole_grid)


def from_guess(instance: Discretised, guess: Guess, run: Run) -> Trace | None:
    """A policy from a guess alone, or `None` if its program is infeasible or every draw fails."""
    program, delta = santa_instance(instance, guess, run.budget), run.parameters.get("delta")
    solved = santa.exhaustive(program, violation_of(guess, run), run, delta=delta)
    if solved is None:
        return None
    lemmas.without_reference(run.ledger)
    return finish(instance, guess, solved, run)


def from_reference(instance: Discretised, reference: AdaptivePolicy, run: Run) -> Trace:
    """A policy worth at least `Parameters.promise`, from the guesses that describe `reference`.

    The LP and the rounding see only the guesses. Every claim of Section 5 is checked on the way.
    """
    ledger, worth = run.ledger, instance.problem.value(reference)
    blocking = block_adaptive(instance, reference, run.budget)
    lemmas.blocking_loss(ledger, instance, worth, blocking, reference=reference)
    guess = read_guess(instance, blocking.monotone)
    described = lemmas.describes(instance, guess, blocking.monotone)
    ledger.holds("lemma-5.2", "the guess describes T*", described, vacuous=not guess.quotas)
    program = santa_instance(instance, guess, run.budget)
    planted = to_assignment(instance, guess, blocking.monotone)
    lemmas.lemma_5_2(ledger, instance, guess, blocking.monotone, program, planted)
    solved = santa.from_reference(
        program, planted, violation_of(guess, run), run, delta=run.parameters.get("delta")
    )
    trace = finish(instance, guess, solved, run)
    if trace is None:
        raise LimitReached("no sparsification was feasible and kept its value")
    run.budget.check()
    lemmas.lemma_5_1(ledger, instance, guess, blocking.monotone, trace.assigned)
    if lemmas.is_cdf_equivalent(instance, guess, trace.assigned):
        lemmas.end_to_end(ledger, instance, worth, trace.policy, reference=reference)
    else:
        ledger.skip("lemma-5.1", lemmas.END_TO_END, TOO_COARSE)
    return replace(trace, blocking=blocking)


def violation_of(guess: Guess, run: Run) -> Rational:
    """The part of a demand that Santa Claus may miss: what Corollary 5.3 needs, unless it is given."""
    return run.parameters.get("violation", violation(guess))


@dataclass(frozen=True)
class _AdaptiveScheme(Scheme[AdaptivePolicy]):
    problem: AdaptiveProbeMax
    parameters: Parameters
    budget: Budget

    @cached_property
    def instance(self) -> Discretised:
        return discretise(self.problem, self.parameters, self.budget)

    def nothing(self) -> AdaptivePolicy:
        return AdaptivePolicy(())

    def value(self, solution: AdaptivePolicy) -> Rational:
        return self.problem.value(solution)

    def from_reference(self, reference: AdaptivePolicy, run: Run) -> Output[AdaptivePolicy]:
        run.budget.check()
        return as_output(from_reference(self.instance, reference, run))

    def from_given(self, run: Run) -> Iterator[Output[AdaptivePolicy] | None]:
        record = given_guess(run, AdaptiveGuess)
        with located("guess"):
            instance, guess = read_given(self.problem, self.parameters, record, run.budget)
        program = santa_instance(instance, guess, run.budget)
        draws = given_draws(program, violation_of(guess, run), run.parameters.get("delta"), run)
        return outputs_for(instance, guess, draws, run)

    def from_grid(self, run: Run) -> Iterator[Output[AdaptivePolicy] | None]:
        for guess in grid_guesses(self.instance, run.budget):
            trace = from_guess(self.instance, guess, run)
            yield None if trace is None else as_output(trace)

    def grid_size(self) -> str:
        return grid_size(self.instance)
