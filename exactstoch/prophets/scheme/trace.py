"""One run of Section 3: its objects, their records, and the check of anyone's run.

Any estimate, guess and order within a bucket that the paper allows is right.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import NO_REFERENCE, Ledger, Promise
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.core.variables import require_distinct
from exactstoch.errors import InputError, require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.guessing.best import Output
from exactstoch.prophets import lemmas
from exactstoch.prophets.lemmas import false_buckets
from exactstoch.prophets.paper import (
    Buckets,
    Guess,
    Parameters,
    Placement,
    final_order,
    is_jump,
    place,
    santa_instance,
)
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.santa.paper import Parameters as SantaParameters
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.scheme.trace import (
    SantaSteps,
    check_steps,
    missed_share,
    output_of,
    outputs_of,
    require_same_instance,
    write_steps,
)
from exactstoch.santa.scheme.trace import Trace as SantaTrace

_MISSED = "a draw missed a demand by more than eps"


@dataclass(frozen=True)
class Trace:
    """One run. `santa` holds the LP solution and the draws. A guess from the grid has no `buckets`."""

    buckets: Buckets | None
    guess: Guess
    santa: SantaTrace
    placement: Placement
    order: tuple[int, ...]

    @property
    def instance(self) -> SantaClaus:
        """The Santa Claus instance of step 3."""
        return self.santa.types.problem


def finish(problem: Prophets, buckets: Buckets | None, guess: Guess, solved: SantaTrace, run: Run) -> Trace:
    """Section 3.5, with its claims checked."""
    placement = place(guess, solved.assignment)
    trace = Trace(buckets, guess, solved, placement, final_order(placement))
    check_claims(run.ledger, problem, trace)
    return trace


def check_claims(ledger: Ledger, problem: Prophets, trace: Trace) -> None:
    """The claims as printed. They need a draw that misses no demand by over eps, and most a reference."""
    buckets, guess, placement = trace.buckets, trace.guess, trace.placement
    met = missed_share(trace.santa) <= guess.eps
    if met:
        lemmas.corollary_3_3(ledger, problem, guess, placement)
    else:
        ledger.skip("corollary-3.3", lemmas.ENOUGH_LOAD, _MISSED)
    if met and buckets is not None:
        lemmas.claim_3_4(ledger, problem, buckets, guess, placement)
        lemmas.claim_3_5(ledger, problem, buckets, guess, placement)
        lemmas.theorem_3_1(ledger, problem, buckets, guess, trace.order)
    else:
        because = NO_REFERENCE if buckets is None else _MISSED
        ledger.skip("claim-3.4", lemmas.ON_SCHEDULE, because)
        ledger.skip("claim-3.5", lemmas.RISES_KEPT, because)
        ledger.skip("theorem-3.1", lemmas.GUARANTEE, because)


class ParametersRecord(Record, frozen=True):
    """The eps of Section 3, and the delta and violation of Santa Claus. The violation is by default eps."""

    eps: Rational
    delta: Rational
    violation: Rational | None = None


class BucketsRecord(Record, frozen=True):
    """The buckets of the reference order, the last seen first, with each BaseVal and then its value.

    Within a bucket, the members stand in the order in which they are seen: the earliest first.
    """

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


def as_output(problem: Prophets, trace: Trace) -> Output[StoppingPolicy]:
    policy = problem.best_policy(trace.order)
    promise = lemmas.promise(problem, trace.guess, trace.santa.assignment)
    return output_of(policy, trace.santa, partial(_record, trace, policy), promise)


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


def stated_guess(record: GuessRecord, eps: Rational) -> Guess:
    """Raises `InputError` unless the numbers could be those of a guess."""
    if record.estimate <= 0 or min(record.bases + record.deltas, default=0) < 0:
        raise InputError("the estimate must be positive, and no base or delta may be negative")
    return Guess(eps, record.estimate, record.bases, record.deltas)


def check_order(
    problem: Prophets, record: ProphetsTrace, order: Sequence[int], key: str, audit: Audit
) -> Promise:
    """Every step up to the order, which the trace holds under `key`. Returns the order's promise."""
    ledger, delta, buckets = audit.ledger, record.parameters.delta, None
    with audit.step("parameters", "theorem-3.1"):
        parameters = Parameters(record.parameters.eps, delta, record.parameters.violation)
        eps, violation = parameters.eps, parameters.violation
        SantaParameters(violation / 2, delta)
    if record.buckets is not None:
        with audit.step("buckets", "claim-3.4"):
            buckets = _stated_buckets(problem, record.buckets, eps)
    with audit.step("guess", "lemma-3.2"):
        guess = stated_guess(record.guess, eps)
        if buckets is None:
            _require_on_grid(guess)
        else:
            _require_description(buckets, guess)
    with audit.step("santa.instance", "lemma-3.2"):
        instance = santa_instance(problem, guess)
        require_same_instance(instance, record.santa)
        if buckets is not None:
            lemmas.lemma_3_2(ledger, buckets, guess, instance, problem)
    solved = check_steps(instance, violation, delta, record.santa, audit)
    with audit.step(key, "theorem-3.1"):
        placement = _placement(problem, guess, solved.assignment, order)
        check_claims(ledger, problem, Trace(buckets, guess, solved, placement, tuple(order)))
    return lemmas.promise(problem, guess, solved.assignment)


def _check(problem: Prophets, record: ProphetsTrace, audit: Audit) -> None:
    policy = record.solution
    promise = check_order(problem, record, policy.order, "solution", audit)
    with audit.step("solution", "theorem-3.1"):
        value, best = problem.value(policy), problem.value(StoppingPolicy(policy.order))
        require(value == best, f"its thresholds earn {readable(value)}, and the best ones {readable(best)}")
        audit.keep(promise, value)


def _stated_buckets(problem: Prophets, record: BucketsRecord, eps: Rational) -> Buckets:
    """The proofs need only short stable buckets and few jumps, wherever the cuts are."""
    buckets = Buckets(record.members, record.base_values)
    fault = false_buckets(problem, buckets)
    require(fault is None, fault or "")
    require(buckets.jumps <= 1 / eps, f"there are {buckets.jumps} jumps, which is more than 1 / eps")
    for i, (members, rise) in enumerate(zip(buckets.members, buckets.rises, strict=True)):
        if is_jump(i):
            require(len(members) <= 1, f"bucket {i} is a jump, and holds more than one variable")
        else:
            require(rise <= eps * buckets.value, f"bucket {i} is stable, and rises by more than eps OPT")
    return buckets


def _require_description(buckets: Buckets, guess: Guess) -> None:
    require(len(guess.bases) == len(buckets.members), "it must have one base and one delta for each bucket")
    value = buckets.value
    require(
        (1 - guess.eps) * value <= guess.estimate <= value,
        f"the estimate must be from 1 - eps to 1 times the order's value, which is {readable(value)}",
    )
    for name, guessed, true in (
        ("bases", guess.bases, buckets.base_values),
        ("deltas", guess.deltas, buckets.rises),
    ):
        for i, (number, target) in enumerate(zip(guessed, true, strict=False)):
            if not target - guess.unit <= number <= target:
                require(
                    False, f"{name}[{i}] must be at most eps^2 E below {readable(target)}, and not above it"
                )


def _require_on_grid(guess: Guess) -> None:
    """With no buckets to describe, a guess is right if the paper would try it."""
    require(len(guess.bases) // 2 <= 1 / guess.eps, "it has more than 1 / eps jumps")
    require(guess.bases[0] == 0, "bases[0] must be 0, since nothing is seen after bucket 0")
    for name, numbers in (("bases", guess.bases), ("deltas", guess.deltas)):
        for i, number in enumerate(numbers):
            on_grid = round_down(number, guess.unit) == number <= guess.estimate / (1 - guess.eps)
            require(on_grid, f"{name}[{i}] must be a multiple of eps^2 E, and at most E / (1 - eps)")


def _placement(problem: Prophets, guess: Guess, drawn: Assignment, order: Sequence[int]) -> Placement:
    """The assigned variables by bucket. The others may stand anywhere in the order, or be left out."""
    require_distinct(order, len(problem.variables), "order")
    bucket_of = {j: i for j, i in enumerate(drawn.assignment) if i is not None}
    if missing := bucket_of.keys() - set(order):
        require(False, f"variable {min(missing)} has a bucket, but no place in the order")
    placed = [j for j in order if j in bucket_of]
    for j, later in pairwise(placed):
        if bucket_of[j] < bucket_of[later]:
            require(False, f"variable {later} is in a higher bucket than variable {j}, so it must come first")
    members: list[list[int]] = [[] for _ in guess.bases]
    for j in placed:
        members[bucket_of[j]].append(j)
    return tuple(map(tuple, members))


TRACING = Tracing(ProphetsTrace, _check)
