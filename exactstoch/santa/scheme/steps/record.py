"""The key `santa` of a trace: the four steps of one run of the Santa Claus scheme."""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.errors import InputError
from exactstoch.guessing.best import Work
from exactstoch.santa.lemmas.objects import Fractional, Guess, Quota, Trace
from exactstoch.santa.proof.checker import CHECKER, SantaRecord


class SmallLoad(Record, frozen=True):
    """S-down in one dimension."""

    dimension: int
    load: Rational


class QuotaRecord(Record, frozen=True, rename={"job_class": "class"}):
    """N-down, N-up and S-down for one machine and one class. A pair that is absent gets no job."""

    machine: int
    job_class: int
    lower: int
    upper: int
    small_loads: tuple[SmallLoad, ...] = ()


class Entry(Record, frozen=True):
    """One y of the LP solution. An entry that is absent is 0."""

    machine: int
    job: int
    y: Rational


class SantaSteps(Record, frozen=True, kw_only=True):
    """The Santa Claus instance, its classes, the guess, the LP solution, and each draw of the rounding.

    The last draw is the one that is used. `misses_demands` admits that it falls short of some demand by
    more than the violation, and was kept all the same.
    """

    instance: SantaRecord | None = None
    classes: tuple[tuple[int, ...], ...]
    guess: tuple[QuotaRecord, ...]
    lp_solution: tuple[Entry, ...]
    draws: tuple[tuple[int | None, ...], ...]
    misses_demands: bool = False


def work_of(trace: Trace) -> Work:
    return Work(trace.types.parameters.delta, trace.fractional, trace.coins)


def meets_demands(trace: Trace) -> bool:
    """Whether the last draw is one that Theorem 2.1 counts as a success."""
    return trace.types.problem.coverage(trace.assignment) >= 1 - trace.types.parameters.violation


def write_steps(trace: Trace) -> SantaSteps:
    return SantaSteps(
        instance=CHECKER.write(trace.types.problem),
        classes=trace.types.classes,
        guess=write_quotas(trace.guess),
        lp_solution=tuple(Entry(i, j, y) for (i, j), y in sorted(trace.lp_solution.items()) if y),
        draws=tuple(draw.assignment for draw in trace.draws),
        misses_demands=not meets_demands(trace),
    )


def write_quotas(guess: Guess) -> tuple[QuotaRecord, ...]:
    return tuple(
        QuotaRecord(i, t, q.lower, q.upper, tuple(SmallLoad(*item) for item in sorted(q.small_loads.items())))
        for (i, t), q in sorted(guess.items())
    )


def read_quotas(records: Sequence[QuotaRecord]) -> Guess:
    """Raises `InputError` if anything is listed twice."""
    guess = {}
    for record in records:
        vertex, loads = (record.machine, record.job_class), {s.dimension: s.load for s in record.small_loads}
        if vertex in guess or len(loads) < len(record.small_loads):
            raise InputError(f"machine {vertex[0]} and class {vertex[1]} have a guess twice; keep one")
        guess[vertex] = Quota(record.lower, record.upper, {d: load for d, load in loads.items() if load})
    return guess


def read_entries(entries: Sequence[Entry]) -> Fractional:
    """Raises `InputError` if an entry is listed twice."""
    y = {}
    for entry in entries:
        if (entry.machine, entry.job) in y:
            raise InputError(f"machine {entry.machine} and job {entry.job} have two entries; keep one")
        y[entry.machine, entry.job] = entry.y
    return {edge: weight for edge, weight in y.items() if weight}
