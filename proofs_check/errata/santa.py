"""Errata of Section 2."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.santa import scheme
from exactstoch.santa.lemmas.objects import indicator
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
from proofs_check.engine.erratum import Pair, compare, erratum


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
