"""Errata of Section 2, and of what Section 7 says about it."""

from itertools import product

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.santa import scheme
from exactstoch.santa.paper import indicator
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
from exactstoch.santa.reference import is_feasible
from proofs_check.engine.erratum import Pair, Statement, compare, erratum


@erratum(1, "lemma-2.2")
def the_small_load_has_no_cap() -> Pair:
    """One dimension needs all n small jobs, so their load in another, and its guess, grow with n."""
    eps = Rational(1, 2)
    delta = scheme.needed_delta(eps, 1, 2, 1)
    n = 10 * int(delta.denominator)
    problem = SantaClaus([Machine(n, [1, 1])], [Job([[delta, Rational(1, n)]])] * n)
    types, only_solution = scheme.classify(problem, 2 * eps), indicator(Assignment((0,) * n))
    uncapped = types.portions(only_solution)[0, 0].loads[0]
    capped = scheme.read_guess(types, only_solution)[0, 0].small_loads[0]
    steps = len(types.classes) / eps
    return Pair(
        printed=compare("S-down is at most T/eps steps of the grid", uncapped / types.step, "<=", steps),
        repaired=compare("capped at 1, S-down is at most T/eps steps", capped / types.step, "<=", steps),
    )


@erratum(2, "theorem-2.1")
def the_violation_is_twice_eps() -> Pair:
    """Small and large jobs each lose nearly all that they may, so every draw falls below 1 - eps.

    The small jobs' load is under one step of its grid, so the LP may take idle jobs in their place.
    The two large jobs share a segment, so it may take the lighter.
    """
    eps, small, count = Rational(1, 4), Rational(1, 3500), 420
    loads = [Rational(71, 100), Rational(88, 100), *[0 * small] * count, *[small] * count]
    problem = SantaClaus([Machine(count + 1, [1])], [Job([[load]]) for load in loads])
    reference = Assignment((None, 0) + (None,) * count + (0,) * count)
    # Claim 2.4 needs delta <= 1/2840 here. `from_reference` runs at half the epsilon that it is given.
    printed = scheme.from_reference(problem, reference, 2 * eps, Run(), delta=small)
    repaired = scheme.from_reference(problem, reference, eps, Run())
    return Pair(
        printed=compare(
            "run at eps, the load reaches 1 - eps", problem.coverage(printed.draws[0]), ">=", 1 - eps
        ),
        repaired=compare("run at eps/2, it does", problem.coverage(repaired.draws[0]), ">=", 1 - eps),
    )


def by_table(problem: SantaClaus, eps: Rational) -> tuple[Assignment | None, int]:
    """Erratum 19's FPTAS: an assignment within eps, or `None` if there is no exact one; and its states.

    A state holds each machine's count, and each share in units of at most eps / n, cut off at 1.
    """
    whole, machines = ceil(len(problem.jobs) / eps), range(len(problem.machines))
    start = tuple((0, *[0] * len(problem.active_dimensions[i])) for i in machines)
    table: dict[tuple[tuple[int, ...], ...], tuple[int | None, ...]] = {start: ()}
    for j in range(len(problem.jobs)):
        before, table = table, {state: (*placed, None) for state, placed in table.items()}
        for (state, placed), i in product(before.items(), machines):
            count, *loads = state[i]
            if count < problem.capacities[i]:
                added = (ceil(problem.share(j, i, d) * whole) for d in problem.active_dimensions[i])
                own = (count + 1, *(min(load + more, whole) for load, more in zip(loads, added, strict=True)))
                table.setdefault((*state[:i], own, *state[i + 1 :]), (*placed, i))
    met = (placed for state, placed in table.items() if all(x == whole for own in state for x in own[1:]))
    return next(map(Assignment, met), None), len(table)


def _table_is_right(problem: SantaClaus, eps: Rational) -> bool:
    found, states = by_table(problem, eps)
    n, m = len(problem.jobs), len(problem.machines)
    right = not is_feasible(problem) if found is None else problem.coverage(found) >= 1 - eps
    return right and states <= (n + 1) ** m * (ceil(n / eps) + 1) ** (m * problem.dimensions)


def _three_machines(seed: int) -> SantaClaus:
    """Six jobs in two dimensions, with demands at which about half of the instances are feasible."""
    coins = Coins(seed, "erratum 19")
    jobs = [Job([[coins.below(100), coins.below(100)] for _ in range(3)]) for _ in range(6)]
    return SantaClaus([Machine(2 + i % 2, [90, 90]) for i in range(3)], jobs)


@erratum(19, "theorem-2.1")
def three_machines_have_an_fptas() -> Pair:
    """Nine 10s and nine 12s make no triple of 33, yet they fill three machines, as the table finds."""
    sizes = [10, 12] * 9
    triples = any(sum(triple) == 33 for triple in product(set(sizes), repeat=3))
    three = SantaClaus([Machine(6, [66])] * 3, [Job([[size]] * 3) for size in sizes])
    found, _ = by_table(three, Rational(1, 67))
    filled = found is not None and three.coverage(found) == 1
    cases = list(product(map(_three_machines, range(10)), (Rational(1, 3), Rational(1, 100))))
    outcomes = {by_table(*case)[0] is None for case in cases}
    return Pair(
        printed=Statement(
            "three machines can be filled only if the numbers form triples", triples or not filled
        ),
        repaired=Statement(
            f"in {len(cases)} runs on three machines, feasible and not, a table of polynomial size is right",
            len(outcomes) == 2 and all(_table_is_right(*case) for case in cases),
        ),
    )
