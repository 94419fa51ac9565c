"""A run of the four steps: its `Trace`, its record as the key `santa` of any trace, and its check.

Any numbering of the classes, any LP solution and any draw may be right, so the check repeats none of them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from msgspec import structs

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger, Promise
from exactstoch.core.records import Record
from exactstoch.errors import InputError, require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.guessing.best import Output, Work
from exactstoch.rounding.lemmas import p2
from exactstoch.santa import lemmas
from exactstoch.santa.paper import (
    Fractional,
    Guess,
    Parameters,
    Quota,
    Types,
    bipartite_graph,
    classify,
    indicator,
    within_capacities,
)
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.proof.checker import CHECKER, SantaRecord

S = TypeVar("S")


@dataclass(frozen=True)
class Trace:
    """One run of the four steps. The last draw is the output, and `coins` were flipped for it.

    `miss_chance` bounds the chance that a draw from this LP solution misses a demand by more than 2 eps.
    For `stood_in` jobs the simplex gave way to weights that were known to solve the LP. `settled` jobs were
    split by a relaxation, and then placed before the LP, when its counts were made whole.
    """

    types: Types
    guess: Guess
    lp_solution: Fractional
    draws: tuple[Assignment, ...]
    coins: int = 0
    miss_chance: Rational | None = None
    stood_in: int = 0
    settled: int = 0

    @property
    def delta(self) -> Rational:
        return self.types.parameters.delta

    @property
    def fractional(self) -> int:
        """How many entries of the LP solution lie strictly between 0 and 1."""
        return sum(0 < weight < 1 for weight in self.lp_solution.values())

    @property
    def assignment(self) -> Assignment:
        return self.draws[-1]


def meets_demands(trace: Trace) -> bool:
    """Whether the last draw is one that Theorem 2.1 counts as a success."""
    return trace.types.problem.coverage(trace.assignment) >= 1 - trace.types.parameters.violation


def missed_share(trace: Trace) -> Rational:
    """The greatest share of a demand that the last draw lacks."""
    return 1 - trace.types.problem.coverage(trace.assignment)


def work_of(trace: Trace) -> Work:
    return Work(
        delta=trace.delta,
        fractional=trace.fractional,
        coins=trace.coins,
        missed=missed_share(trace),
        miss_chance=trace.miss_chance,
        settled=trace.settled,
        stood_in=trace.stood_in,
    )


def output_of(
    solution: S, steps: Trace, record: Callable[[], Record], promise: Promise | None = None
) -> Output[S]:
    return Output(solution, work_of(steps), record, promise=promise)


def outputs_of(draws: Iterable[Trace], finish: Callable[[Trace], Output[S]]) -> Iterator[Output[S] | None]:
    """An output for each draw of one guess, or a single `None` if there is no draw.

    The trace that `finish` gets lists the earlier draws from the same LP solution too.
    """
    last = None
    for trace in draws:
        if last is not None and last.lp_solution is trace.lp_solution:
            trace = replace(trace, draws=(*last.draws, trace.assignment))
        yield replace(finish(trace), same_guess=last is not None)
        last = trace
    if last is None:
        yield None


# The records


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


class SantaParameters(Record, frozen=True):
    """The paper's eps, at which demands are met to 1 - 2 eps, and the largest small share."""

    eps: Rational
    delta: Rational


class SantaTrace(Record, frozen=True, kw_only=True):
    """One run of Section 2. `santa` is as in any other scheme's trace, so it repeats the guess."""

    parameters: SantaParameters
    guess: tuple[QuotaRecord, ...]
    santa: SantaSteps
    solution: Assignment


def write_trace(trace: Trace) -> SantaTrace:
    steps, parameters = write_steps(trace), trace.types.parameters
    return SantaTrace(
        parameters=SantaParameters(parameters.eps, parameters.delta),
        guess=steps.guess,
        santa=structs.replace(steps, instance=None),
        solution=trace.assignment,
    )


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


# The check


def require_same_instance(expected: SantaClaus, steps: SantaSteps) -> None:
    """Raise `InvalidProof` at the first number of `steps.instance`, if it has one, that differs."""
    if steps.instance is None:
        return
    stated = CHECKER.read(steps.instance, False)
    sizes, wanted = ((len(p.machines), len(p.jobs), p.dimensions) for p in (stated, expected))
    require(
        sizes == wanted, f"its machines, jobs and dimensions number {sizes}, but the guess gives {wanted}"
    )
    for i, (machine, true) in enumerate(zip(stated.machines, expected.machines, strict=True)):
        require(stated.capacities[i] == expected.capacities[i], f"machine {i} has the wrong capacity")
        _require_same(machine.demand, true.demand, f"the demand of machine {i}")
    for j, (job, true_job) in enumerate(zip(stated.jobs, expected.jobs, strict=True)):
        if job.loads != true_job.loads:
            for i, (loads, true_loads) in enumerate(zip(job.loads, true_job.loads, strict=True)):
                _require_same(loads, true_loads, f"the load of job {j} on machine {i}")


def check_steps(
    problem: SantaClaus, violation: Rational, delta: Rational, steps: SantaSteps, audit: Audit
) -> Trace:
    """The four steps on `problem`, as a `Trace`. Raises `FailedStep`. `steps.instance` is not read."""
    ledger = audit.ledger
    with audit.step("santa.classes", "theorem-2.1"):
        types = stated_types(problem, violation, delta, steps.classes)
    with audit.step("santa.guess", "theorem-2.1"):
        guess = read_quotas(steps.guess)
        _require_form(types, guess)
        ledger.holds("theorem-2.1", "sum of N-up <= k_i", within_capacities(types, guess), vacuous=not guess)
    with audit.step("santa.lp_solution", "lemma-2.2"):
        y = stated_solution(types, guess, steps, ledger)
        chance = lemmas.miss_chance(ledger, types, guess, y)
    trace = Trace(types, guess, y, tuple(map(Assignment, steps.draws)), miss_chance=chance)
    with audit.step("santa.draws", "p2"):
        require(bool(trace.draws), "there is no draw")
        _check_draws(trace, ledger)
    with audit.step("santa.draws", "theorem-2.1"):
        # At the proofs' delta the scheme draws again until it succeeds. At a coarser one it may never.
        if types.calibrated and not steps.misses_demands:
            problem.require_feasible(trace.assignment, violation)
    audit.note_draw(work_of(trace))
    return trace


def stated_types(
    problem: SantaClaus, violation: Rational, delta: Rational, classes: Sequence[Sequence[int]]
) -> Types:
    """Step 1, with the classes numbered as stated. Raises `InvalidProof` unless they are the true ones."""
    true = classify(problem, violation, delta=delta)
    stated = tuple(tuple(sorted(jobs)) for jobs in classes)
    listed = sorted(j for jobs in stated for j in jobs)
    require(all(stated) and listed == list(range(len(problem.jobs))), "each job must be in exactly one class")
    for t, jobs in enumerate(stated):
        alike = true.classes[true.class_of[jobs[0]]]
        if differing := set(jobs) ^ set(alike):
            other = min(differing)
            fault = "has another type" if other in jobs else "has the same type and is left out"
            require(False, f"class {t} holds job {jobs[0]}, but job {other} {fault}")
    return Types(problem, true.parameters, stated)


def stated_solution(types: Types, guess: Guess, steps: SantaSteps, ledger: Ledger) -> Fractional:
    """The stated y, once it satisfies S1 to S4. Raises `InvalidProof` or `ClaimViolation`."""
    y, problem = read_entries(steps.lp_solution), types.problem
    for i, j in y:
        known = 0 <= i < len(problem.machines) and 0 <= j < len(problem.jobs)
        require(known, f"it names machine {i} and job {j}, of which one does not exist")
    lemmas.solves_program(ledger, types, guess, y)
    return y


def _require_same(stated: Sequence[Rational], true: Sequence[Rational], what: str) -> None:
    for d, (number, wanted) in enumerate(zip(stated, true, strict=True)):
        require(number == wanted, f"{what} in dimension {d} is {readable(number)}, not {readable(wanted)}")


def _require_form(types: Types, guess: Guess) -> None:
    """Section 2.3. Unlike our own guesses, another's S-down may pass 1."""
    problem, few, xi = types.problem, types.parameters.few, types.parameters.xi
    for (i, t), quota in guess.items():
        place = f"machine {i} and class {t}"
        require(0 <= i < len(problem.machines) and 0 <= t < len(types.classes), f"there is no {place}")
        exact = 0 <= quota.lower == quota.upper <= few
        rough = quota.lower == few // 2 and quota.upper >= (1 - xi) * (few + 1)
        require(
            exact or rough,
            f"{place} need N-down = N-up <= 2/delta, "
            "or else N-down = 1/delta and N-up >= (1 - xi)(2/delta + 1)",
        )
        for d, load in quota.small_loads.items():
            small = d in problem.active_dimensions[i] and types.is_small((i, t), d)
            require(small, f"{place} have an S-down in dimension {d}, where the class is not small")
            on_grid = load >= 0 and floor(load / types.step) * types.step == load
            require(on_grid, f"{place} have an S-down that is no multiple of eps/T = {readable(types.step)}")


def _check_draws(trace: Trace, ledger: Ledger) -> None:
    """One draw cannot show a marginal, except one of 0 or 1."""
    types, y = trace.types, trace.lp_solution
    edges = {edge: number for number, edge in enumerate(sorted(y))}
    graph = bipartite_graph(types, y)
    for number, draw in enumerate(trace.draws):
        jobs = len(types.problem.jobs)
        require(len(draw.assignment) == jobs, f"draw {number} must have one entry for each of {jobs} jobs")
        chosen = indicator(draw)
        for i, j in sorted({*chosen, *y}):
            if (weight := y.get((i, j), ZERO)) in (0, 1) and weight != ((i, j) in chosen):
                statement = f"draw {number} puts job {j} on machine {i} as often as its y says"
                ledger.equal("p1", statement, int((i, j) in chosen), weight)
        ledger.holds("p1", "an edge of weight 0 or 1 keeps it", True, vacuous=not y)
        p2(ledger, graph, sorted(edges[edge] for edge in chosen))
        lemmas.theorem_2_1(ledger, types, trace.guess, draw)


def _check(problem: SantaClaus, trace: SantaTrace, audit: Audit) -> None:
    with audit.step("parameters", "theorem-2.1"):
        parameters = Parameters(trace.parameters.eps, trace.parameters.delta)
    with audit.step("guess", "theorem-2.1"):
        require(read_quotas(trace.guess) == read_quotas(trace.santa.guess), "it differs from santa.guess")
    with audit.step("santa.instance", "theorem-2.1"):
        require_same_instance(problem, trace.santa)
    solved = check_steps(problem, parameters.violation, parameters.delta, trace.santa, audit)
    with audit.step("solution", "theorem-2.1"):
        require(trace.solution == solved.assignment, "it must be the last draw")
        promise = lemmas.promise(solved.types, solved.guess, solved.assignment)
        audit.keep(promise, problem.coverage(solved.assignment))
        audit.value = None  # An assignment has no value, so its promise is a share of the demands.


TRACING = Tracing(SantaTrace, _check)
