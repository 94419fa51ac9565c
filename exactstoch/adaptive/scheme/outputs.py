"""From the Santa Claus scheme's draws to policies, and to the record of a run."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from exactstoch.adaptive import lemmas
from exactstoch.adaptive.lemmas.blocks import BlockPolicy
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Blocking, Guess
from exactstoch.adaptive.problem import AdaptivePolicy
from exactstoch.adaptive.scheme.expansion import expand
from exactstoch.adaptive.scheme.program import to_blocks, violation
from exactstoch.adaptive.scheme.record import AdaptiveParameters, AdaptiveTrace, write_guess
from exactstoch.adaptive.scheme.sparsification import sparsify
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.guessing.best import Output
from exactstoch.santa.scheme.trace import Trace as SantaTrace
from exactstoch.santa.scheme.trace import output_of, outputs_of, write_steps


@dataclass(frozen=True)
class Trace:
    """One run. `assigned` is what Santa Claus gave, and `draws` is empty if that was feasible.

    `blocking` is present when the guess was read off a reference.
    """

    instance: Discretised
    guess: Guess
    santa: SantaTrace
    assigned: BlockPolicy
    draws: tuple[BlockPolicy, ...]
    policy: AdaptivePolicy
    blocking: Blocking | None = None


def assigned_blocks(instance: Discretised, guess: Guess, solved: SantaTrace, ledger: Ledger) -> BlockPolicy:
    """T~. A draw at working parameters may miss a demand, and Corollary 5.3 then promises nothing."""
    assigned = to_blocks(guess, solved.assignment)
    if solved.types.problem.coverage(solved.assignment) >= 1 - violation(guess):
        lemmas.corollary_5_3(ledger, instance, guess, assigned)
    else:
        ledger.skip("corollary-5.3", "T~ is CDF-equivalent")
    return assigned


def finish(instance: Discretised, guess: Guess, solved: SantaTrace, run: Run) -> Trace | None:
    """Section 5.5, or `None` if every sparsification fails."""
    assigned = assigned_blocks(instance, guess, solved, run.ledger)
    draws = sparsify(instance, assigned, run)
    if draws is None:
        return None
    final = draws[-1] if draws else assigned
    lemmas.feasible_on_every_path(run.ledger, instance, final)
    policy = expand(instance, final, run.budget)
    lemmas.expansion_keeps_value(run.ledger, instance, final, policy)
    return Trace(instance, guess, solved, assigned, tuple(draws), policy)


def as_output(trace: Trace) -> Output[AdaptivePolicy]:
    return output_of(trace.policy, trace.santa, partial(_record, trace))


def outputs_for(
    instance: Discretised, guess: Guess, draws: Iterable[SantaTrace], run: Run
) -> Iterator[Output[AdaptivePolicy] | None]:
    def output(drawn: SantaTrace) -> Output[AdaptivePolicy]:
        run.ledger.skip("lemma-5.1", "V(T~) >= (1 - g) V(T*)")
        trace = finish(instance, guess, drawn, run)
        return Output(AdaptivePolicy(())) if trace is None else as_output(trace)

    return outputs_of(draws, output)


def _record(trace: Trace) -> AdaptiveTrace:
    own, inner = trace.instance.parameters, trace.santa.types.parameters
    return AdaptiveTrace(
        parameters=AdaptiveParameters(
            own.eps, own.theta, own.delta_squared, own.phi, inner.violation, inner.delta
        ),
        guess=write_guess(trace.instance, trace.guess),
        santa=write_steps(trace.santa),
        blocks=(trace.draws[-1] if trace.draws else trace.assigned).blocks,
        solution=trace.policy,
    )
