"""Checking the key `santa` of a trace. Any numbering of classes, LP solution and draw may be right."""

from collections.abc import Sequence

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.errors import require
from exactstoch.guessing.audit import Audit
from exactstoch.rounding.lemmas import p2
from exactstoch.rounding.problem.graph import Graph
from exactstoch.santa import lemmas
from exactstoch.santa.lemmas.objects import Fractional, Guess, Trace, Types, indicator
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.proof.checker import CHECKER
from exactstoch.santa.scheme.classes import classify
from exactstoch.santa.scheme.guesses import within_capacities
from exactstoch.santa.scheme.steps.record import SantaSteps, read_entries, read_quotas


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
        lemmas.claim_2_4(ledger, types, guess, y)
        lemmas.lemma_2_3(ledger, types, guess, y)
    trace = Trace(types, guess, y, tuple(map(Assignment, steps.draws)))
    with audit.step("santa.draws", "p2"):
        require(bool(trace.draws), "there is no draw")
        _check_draws(trace, ledger)
    with audit.step("santa.draws", "theorem-2.1"):
        # At the proofs' delta the scheme draws again until it succeeds. At a coarser one it may never.
        if types.calibrated and not steps.misses_demands:
            problem.require_feasible(trace.assignment, violation)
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
    graph = Graph((j, (i, types.class_of[j]), y[i, j]) for i, j in edges)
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
