"""From the Santa Claus scheme's draws to policies, and to the record of a run."""

from collections.abc import Iterable, Iterator
from functools import partial

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.guessing.best import Output
from exactstoch.prophets import lemmas
from exactstoch.prophets.lemmas.objects import Buckets, Guess, Trace
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.scheme.steps import final_order, place
from exactstoch.santa.scheme.trace import SantaSteps, output_of, outputs_of, write_steps
from exactstoch.santa.scheme.trace import Trace as SantaTrace


class ParametersRecord(Record, frozen=True):
    """The eps of Section 3, and the delta and violation of Santa Claus. The violation is by default eps."""

    eps: Rational
    delta: Rational
    violation: Rational | None = None


class BucketsRecord(Record, frozen=True):
    """The buckets of the reference order, the last seen first, with each BaseVal and then its value."""

    members: tuple[tuple[int, ...], ...]
    base_values: tuple[Rational, ...]


class GuessRecord(Record, frozen=True):
    """The estimate E, and each bucket's BaseGuess and DeltaGuess."""

    estimate: Rational
    bases: tuple[Rational, ...]
    deltas: tuple[Rational, ...]


class ProphetsTrace(Record, frozen=True, kw_only=True):
    """One run of Section 3. `buckets` is there if the guess was read off an order."""

    parameters: ParametersRecord
    buckets: BucketsRecord | None = None
    guess: GuessRecord
    santa: SantaSteps
    solution: StoppingPolicy


def finish(problem: Prophets, buckets: Buckets | None, guess: Guess, solved: SantaTrace, run: Run) -> Trace:
    """Section 3.5, with its claims checked."""
    placement = place(guess, solved.assignment)
    trace = Trace(buckets, guess, solved, placement, final_order(placement))
    check_claims(run.ledger, problem, trace)
    return trace


def check_claims(ledger: Ledger, problem: Prophets, trace: Trace) -> None:
    """They need a draw that misses no demand by more than eps, which a working delta does not promise."""
    buckets, guess, placement = trace.buckets, trace.guess, trace.placement
    promised = trace.instance.coverage(trace.santa.assignment) >= 1 - guess.eps
    if promised:
        lemmas.corollary_3_3(ledger, problem, guess, placement)
    else:
        ledger.skip("corollary-3.3", lemmas.ENOUGH_LOAD)
    if promised and buckets is not None:
        lemmas.claim_3_4(ledger, problem, buckets, guess, placement)
        lemmas.claim_3_5(ledger, problem, buckets, guess, placement)
        lemmas.theorem_3_1(ledger, problem, buckets, guess, trace.order)
    else:
        ledger.skip("theorem-3.1", lemmas.GUARANTEE)


def as_output(problem: Prophets, trace: Trace) -> Output[StoppingPolicy]:
    policy = problem.best_policy(trace.order)
    return output_of(policy, trace.santa, partial(_record, trace, policy))


def outputs_for(
    problem: Prophets, guess: Guess, draws: Iterable[SantaTrace], run: Run
) -> Iterator[Output[StoppingPolicy] | None]:
    return outputs_of(draws, lambda drawn: as_output(problem, finish(problem, None, guess, drawn, run)))


def _record(trace: Trace, policy: StoppingPolicy) -> ProphetsTrace:
    guess, buckets = trace.guess, trace.buckets
    return ProphetsTrace(
        parameters=ParametersRecord(guess.eps, trace.santa.delta, trace.santa.types.parameters.violation),
        buckets=None if buckets is None else BucketsRecord(buckets.members, buckets.base_values),
        guess=GuessRecord(guess.estimate, guess.bases, guess.deltas),
        santa=write_steps(trace.santa),
        solution=policy,
    )
