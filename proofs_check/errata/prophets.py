"""Errata of Section 3."""

from collections.abc import Sequence

from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import ClaimViolation, Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.prophets import lemmas, reference, scheme
from exactstoch.prophets.paper import LOSS, Buckets, Guess, Placement, last_point
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.santa.problem import Assignment
from proofs_check.engine.erratum import Pair, Statement, compare, erratum

EPS = Rational(1, 10)


def constant(value: int) -> Distribution:
    return Distribution({value: 1})


def suffix_values(problem: Prophets, order: Sequence[int]) -> list[Rational]:
    """V[1] to V[n + 1], counted from 0."""
    values = [ZERO]
    for j in reversed(order):
        values.append(problem.variables[j].expected_max(values[-1]))
    return values[::-1]


def printed_buckets(problem: Prophets, eps: Rational) -> Buckets:
    """For the variables in their own order: t jumps when [V[t], V[t - 1]] holds a multiple of eps V[1]."""
    times = range(len(problem.variables))
    values = suffix_values(problem, times)
    members: list[tuple[int, ...]] = [()]
    base_values = [ZERO]
    for t in reversed(times):
        if t and round_down(values[t - 1], eps * values[0]) >= values[t]:
            members += [(t,), ()]
            base_values += [values[t + 1], values[t]]
        else:
            members[-1] = (t, *members[-1])
    return Buckets(tuple(members), (*base_values, values[0]))


def require(premise: bool) -> None:
    if not premise:
        raise ValueError("the example does not meet the paper's hypotheses")


@erratum(3, "claim-3.4")
def a_stable_bucket_can_rise_far() -> Pair:
    """The jump is marked one step late, so the variable that makes a large rise counts as stable."""
    problem = Prophets([Distribution({0: "1/2", 100: "1/2"}), constant(1)])
    printed, repaired = printed_buckets(problem, EPS), scheme.partition(problem, (0, 1), EPS)
    words, allowed = "a stable bucket rises by at most eps OPT", EPS * reference.optimum(problem)
    return Pair(
        printed=compare(words, max(printed.rises[::2]), "<=", allowed),
        repaired=compare(words, max(repaired.rises[::2]), "<=", allowed),
    )


@erratum(3, "theorem-3.1")
def the_late_jump_loses_half() -> Pair:
    """Constants can stand in for a long shot that counts as stable, and push it to the end of the order.

    The order is optimal, since it is worth E[max X]. The placement meets every demand in full.
    """
    eps, copies = Rational(1, 20), 192
    problem = Prophets([Distribution({0: "99/100", 19210: "1/100"}), *[constant(210)] * copies])
    buckets = printed_buckets(problem, eps)
    guess = Guess(eps, buckets.value, *(tuple(map(Rational, row)) for row in ((0, 210, 209), (210, 0, 190))))
    placement = ((1, 0), (2,), tuple(range(3, copies + 1)))
    require(lemmas.describes(buckets, guess))
    scheme.santa_instance(problem, guess).require_feasible(scheme.as_assignment(problem, placement), ZERO)
    printed = problem.value(StoppingPolicy(scheme.final_order(placement)))
    trace = scheme.from_reference(problem, range(copies + 1), scheme.Parameters(eps), Run())
    words, promised = "V >= (1 - 7 eps) OPT", (1 - LOSS * eps) * buckets.value
    return Pair(
        printed=compare(words, printed, ">=", promised),
        repaired=compare(words, problem.value(StoppingPolicy(trace.order)), ">=", promised),
    )


@erratum(4, "claim-3.5")
def closed_intervals_give_too_many_jumps() -> Pair:
    """A value that rests on a multiple of eps OPT jumps at every step."""
    problem = Prophets([constant(1)] * 12)
    return Pair(
        printed=compare("K <= 1 / eps", printed_buckets(problem, EPS).jumps, "<=", 1 / EPS),
        repaired=compare("K <= 1 / eps", scheme.partition(problem, range(12), EPS).jumps, "<=", 1 / EPS),
    )


@erratum(5, "lemma-3.2")
def the_grid_ends_too_low() -> Pair:
    """A BaseVal can be OPT, and then no point below E is within eps^2 E of it."""
    problem, estimate = Prophets([constant(1)] * 2), 1 - EPS
    unit = EPS**2 * estimate
    least = max(printed_buckets(problem, EPS).base_values[:-1]) - unit
    words = "the last point of the grid >= BaseVal - eps^2 E"
    return Pair(
        printed=compare(words, (1 - EPS**2) * estimate, ">=", least),
        repaired=compare(words, last_point(EPS) * unit, ">=", least),
    )


def a_guess_that_needs_one_variable() -> tuple[Prophets, Buckets, Guess]:
    """OPT is 100, and the constant rises by just eps^2 E, so its bucket may demand nothing."""
    problem = Prophets([Distribution({0: "1/2", 199: "1/2"}), constant(1)])
    buckets = scheme.partition(problem, (0, 1), EPS)
    guess = Guess(EPS, buckets.value, buckets.base_values[:-1], (ZERO, Rational(99), ZERO))
    require(lemmas.describes(buckets, guess))
    return problem, buckets, guess


@erratum(6, "theorem-3.1")
def unassigned_variables_get_no_place() -> Pair:
    """The program may leave a variable out, and then the buckets do not make a permutation."""
    problem, _, guess = a_guess_that_needs_one_variable()
    placement: Placement = ((), (0,), ())
    require(lemmas.meets(problem, guess, placement))
    completed = scheme.place(guess, Assignment((1, None)))
    words, n = "the order has all n variables", len(problem.variables)
    return Pair(
        printed=compare(words, len(scheme.final_order(placement)), "==", n),
        repaired=compare(words, len(scheme.final_order(completed)), "==", n),
    )


@erratum(6, "claim-3.4")
def t_min_need_not_exist() -> Pair:
    """With the first bucket empty, an order of all the variables can be behind schedule at every time."""
    problem, buckets, guess = a_guess_that_needs_one_variable()
    placement: Placement = ((), (0,), (1,))
    require(lemmas.meets(problem, guess, placement))
    order, bucket_of = scheme.final_order(placement), (1, 2)
    later = suffix_values(problem, order)[1:]
    lead = max(value - guess.bases[bucket_of[j]] for j, value in zip(order, later, strict=True))
    try:
        lemmas.claim_3_4(Ledger(), problem, buckets, guess, placement)
        lemmas.claim_3_5(Ledger(), problem, buckets, guess, placement)
        kept = True
    except ClaimViolation:
        kept = False
    return Pair(
        printed=compare("R[t + 1] - BaseGuess >= 0 at some time", lead, ">=", 0),
        repaired=Statement("Claims 3.4 and 3.5 with t_min = n + 1", kept),
    )


@erratum(15, "theorem-3.1")
def every_estimate_can_be_too_high() -> Pair:
    """If the first order is already optimal, each power of 1 + eps in [V, 2V] may lie above OPT."""
    problem = Prophets([constant(3)])
    value, optimum = problem.value(StoppingPolicy((0,))), reference.optimum(problem)
    powers = [power for k in range(20) if value <= (power := (1 + EPS) ** k) <= 2 * value]
    high_enough = [x for x in scheme.estimates(problem, EPS) if x >= (1 - EPS) * optimum]
    words = "the least estimate that reaches (1 - eps) OPT is at most OPT"
    return Pair(
        printed=compare(words, min(powers), "<=", optimum),
        repaired=compare(words, min(high_enough), "<=", optimum),
    )


@erratum(15, "theorem-3.1")
def powers_that_start_at_the_first_value() -> Pair:
    """The slip vanishes if the candidates are V (1 + eps)^i, wherever OPT lies in [V, 2V]."""
    value = Rational(3)
    optima = [value * (1 + Rational(step, 100)) for step in range(101)]

    def serves(first: Rational) -> bool:
        candidates = [x for i in range(20) if value <= (x := first * (1 + EPS) ** i) <= 2 * value]
        return all(any((1 - EPS) * optimum <= x <= optimum for x in candidates) for optimum in optima)

    return Pair(
        printed=Statement("some (1 + eps)^i in [V, 2V] estimates each of 101 optima", serves(Rational(1))),
        repaired=Statement("some V (1 + eps)^i does", serves(value)),
    )
