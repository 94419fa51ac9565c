"""The steps run from one guess."""

from dataclasses import dataclass, replace

from exactstoch.adaptive import lemmas
from exactstoch.adaptive.lemmas.blocks import BlockPolicy
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Blocking, Guess
from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.adaptive.scheme.blocking import block_adaptive
from exactstoch.adaptive.scheme.expansion import expand
from exactstoch.adaptive.scheme.guesses import read_guess
from exactstoch.adaptive.scheme.program import santa_instance, to_assignment, to_blocks, violation
from exactstoch.adaptive.scheme.sparsification import sparsify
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
