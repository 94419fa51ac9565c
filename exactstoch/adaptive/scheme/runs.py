"""The steps run from one guess."""

from dataclasses import replace

from exactstoch.adaptive import lemmas
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Guess
from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.adaptive.scheme.blocking import block_adaptive
from exactstoch.adaptive.scheme.guesses import read_guess
from exactstoch.adaptive.scheme.outputs import Trace, finish
from exactstoch.adaptive.scheme.program import santa_instance, to_assignment, violation
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.santa import scheme as santa


def from_guess(instance: Discretised, guess: Guess, run: Run) -> Trace | None:
    """A policy from a guess alone, or `None` if its program is infeasible or every draw fails."""
    program, delta = santa_instance(instance, guess, run.budget), run.parameters.get("delta")
    solved = santa.exhaustive(program, violation_of(guess, run), run, delta=delta)
    return None if solved is None else finish(instance, guess, solved, run)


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
        ledger.skip("lemma-5.1", "the output keeps the promise")
    return replace(trace, blocking=blocking)


def violation_of(guess: Guess, run: Run) -> Rational:
    """The part of a demand that Santa Claus may miss: what Corollary 5.3 needs, unless it is given."""
    return run.parameters.get("violation", violation(guess))
