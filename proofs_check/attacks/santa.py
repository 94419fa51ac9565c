"""Section 2 on any valid guess and any solution of its LP, not only the ones that our code picks."""

from itertools import islice

from hypothesis import strategies as st

from exactstoch.arithmetic.grid import ceil, floor, round_down
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.santa import lemmas, scheme
from exactstoch.santa.paper import indicator
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
from exactstoch.santa.reference import is_feasible
from exactstoch.santa.scheme import Fractional, Guess, Quota, Types
from proofs_check.engine.attack import Draw, attack
from proofs_check.strategies import between, unit_fractions


def planted(draw: Draw, most_jobs: int) -> tuple[SantaClaus, Assignment]:
    """An assignment, and an instance whose capacities it fills and whose demands it meets."""
    machines, dimensions = range(draw(st.integers(1, 2))), range(draw(st.integers(1, 2)))
    kinds = [
        Job([[draw(st.integers(0, 12)) for _ in dimensions] for _ in machines])
        for _ in range(draw(st.integers(1, 4)))
    ]
    jobs = [draw(st.sampled_from(kinds)) for _ in range(draw(st.integers(1, most_jobs)))]
    places = [draw(st.sampled_from((*machines, None))) for _ in jobs]
    held = [[job.loads[i] for job, place in zip(jobs, places, strict=True) if place == i] for i in machines]
    part = draw(st.sampled_from((Rational(1), Rational(3, 4), Rational(1, 3))))
    demands = [[part * sum((vector[d] for vector in held[i]), ZERO) for d in dimensions] for i in machines]
    return SantaClaus([Machine(len(held[i]), demands[i]) for i in machines], jobs), Assignment(tuple(places))


def any_guess(draw: Draw, types: Types, reference: Fractional) -> Guess:
    """Step 2 fixes everything but N-up where there are many jobs."""
    guess = dict(scheme.read_guess(types, reference))
    for vertex, portion in types.portions(reference).items():
        if portion.count > types.parameters.few:
            upper = draw(st.integers(ceil((1 - types.parameters.xi) * portion.count), ceil(portion.count)))
            guess[vertex] = Quota(guess[vertex].lower, upper, guess[vertex].small_loads)
    return guess


def any_lp_solution(draw: Draw, types: Types, guess: Guess, reference: Fractional) -> Fractional:
    """A mixture of the simplex's solution and the proof's y-hat, moved onto other jobs if S4 allows."""
    y_hat = lemmas.y_hat(types, reference)
    shift = draw(st.integers(0, len(types.problem.jobs)))
    mate = {j: jobs[(k + shift) % len(jobs)] for jobs in types.classes for k, j in enumerate(jobs)}
    moved = {(i, mate[j]): weight for (i, j), weight in y_hat.items()}
    portions, xi = types.portions(moved), types.parameters.xi
    if any(portions[v].loads[d] < (1 - xi) * s for v in guess for d, s in guess[v].small_loads.items()):
        moved = dict(y_hat)
    ours, weight = scheme.solve_program(types, guess) or {}, draw(between(0, 1, steps=4))
    return {e: weight * ours.get(e, ZERO) + (1 - weight) * moved.get(e, ZERO) for e in {*ours, *moved}}


def check_the_steps(draw: Draw, ledger: Ledger, types: Types, reference: Fractional) -> None:
    guess = any_guess(draw, types, reference)
    lemmas.lemma_2_2(ledger, types, guess, reference)
    lemmas.lemma_2_3_promise(ledger, types, guess, reference)
    y = any_lp_solution(draw, types, guess, reference)
    lemmas.solves_program(ledger, types, guess, y)
    lemmas.claim_2_4(ledger, types, guess, y)
    lemmas.lemma_2_3(ledger, types, guess, y)
    for drawn in islice(scheme.roundings(types, y, Run(seed=draw(st.integers(0, 99)), ledger=ledger)), 2):
        lemmas.claim_2_5(ledger, types, reference, drawn)
        lemmas.theorem_2_1(ledger, types, guess, drawn)


@attack("theorem-2.1", "lemma-2.2", "lemma-2.3", "claim-2.5", cases=200)
def any_guess_at_any_delta(draw: Draw, ledger: Ledger) -> None:
    """What needs no concentration holds at any delta. A coarse one gives few jobs every kind of class."""
    problem, reference = planted(draw, most_jobs=24)
    types = scheme.classify(problem, 2 * draw(unit_fractions(3, 8)), delta=draw(unit_fractions(1, 12)))
    check_the_steps(draw, ledger, types, indicator(reference))


@attack("claim-2.4", "lemma-2.3", "lemma-2.2", "theorem-2.1", cases=30)
def truly_small_jobs(draw: Draw, ledger: Ledger) -> None:
    """Hundreds of jobs at or below the delta that Claim 2.4 needs, with a large one to fill the demand."""
    eps, dimensions = draw(between(Rational(2, 5), Rational(1, 2), steps=4)), draw(st.integers(1, 2))
    delta = scheme.needed_delta(eps, 1, dimensions, 2)
    kinds = [[delta * draw(between(Rational(1, 2), 1, steps=2)) for _ in range(dimensions)] for _ in range(2)]
    taken = ceil(draw(between(eps, Rational(3, 5), steps=8)) / delta)
    small = [kinds[j % 2] for j in range(taken + draw(st.integers(0, 40)))]
    large = [1 - sum((vector[d] for vector in small[:taken]), ZERO) for d in range(dimensions)]
    problem = SantaClaus([Machine(taken + 1, [1] * dimensions)], [Job([v]) for v in (large, *small)])
    reference = Assignment((0,) * (taken + 1) + (None,) * (len(small) - taken))
    check_the_steps(draw, ledger, scheme.classify(problem, 2 * eps, delta=delta), indicator(reference))


@attack("claim-2.4", "lemma-2.3", "theorem-2.1", cases=200)
def any_weights_against_their_law(draw: Draw, ledger: Ledger) -> None:
    """With so few edges that the rounding's law is listed, no chance passes its bound, at any delta.

    The weights come first, and the guess is any that they solve. No draw falls short of its promise.
    """
    m = draw(st.integers(1, 2))
    n, dimensions = draw(st.integers(2, 6 // m)), draw(st.integers(1, 2))
    jobs = [Job([[draw(between(0, 1, 6)) for _ in range(dimensions)] for _ in range(m)]) for _ in range(n)]
    problem = SantaClaus([Machine(None, [1] * dimensions)] * m, jobs)
    types = scheme.classify(problem, 2 * draw(unit_fractions(3, 12)), delta=draw(unit_fractions(1, 2)))
    y = {(i, j): draw(between(0, 1, 6)) / m for i in range(m) for j in range(n)}
    guess = {}
    for vertex, portion in types.portions(y).items():
        most = {
            d: x / (1 - types.parameters.xi) for d, x in portion.loads.items() if types.is_small(vertex, d)
        }
        loads = {d: round_down(x * (1 - draw(between(0, 1, 4))), types.step) for d, x in most.items()}
        guess[vertex] = Quota(floor(portion.count), ceil(portion.count), loads)
    lemmas.miss_chance(ledger, types, guess, y)
    for drawn in islice(scheme.roundings(types, y, Run(seed=draw(st.integers(0, 99)), ledger=ledger)), 3):
        lemmas.theorem_2_1(ledger, types, guess, drawn)


@attack("theorem-2.1", cases=100)
def the_grid_alone(draw: Draw, ledger: Ledger) -> None:
    """With no solution to read a guess from, the tree of guesses fails only on infeasible instances."""
    problem, _ = planted(draw, most_jobs=5)
    raised = [Machine(m.capacity, [x + draw(st.integers(0, 1)) for x in m.demand]) for m in problem.machines]
    problem = SantaClaus(raised, problem.jobs)
    if scheme.exhaustive(problem, draw(unit_fractions(2, 20)), Run(ledger=ledger)) is None:
        ledger.holds("theorem-2.1", "an instance with no good guess is infeasible", not is_feasible(problem))
