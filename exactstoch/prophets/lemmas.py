"""The statements of Section 3, with errata 3 to 6 repaired, for anyone's buckets, guess and placement.

No number in these objects is believed. Buckets whose values are not those of the instance meet no
hypothesis, so the claims about them are skipped.
"""

from collections.abc import Sequence
from itertools import pairwise

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger, Promise
from exactstoch.moved import keep_old_names
from exactstoch.prophets.paper import (
    LOSS,
    Buckets,
    Guess,
    Placement,
    is_jump,
)
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import level_bound
from exactstoch.prophets.reference import optimum
from exactstoch.prophets.relaxation.level import best_level, order_at
from exactstoch.santa.paper import Fractional
from exactstoch.santa.problem import Assignment, SantaClaus

__all__ = [
    "claim_3_4",
    "claim_3_5",
    "corollary_3_3",
    "describes",
    "lemma_3_2",
    "meets",
    "schedule",
    "theorem_3_1",
    "theorem_3_1_on_the_grid",
]

ENOUGH_LOAD = "load >= (1 - eps) DeltaGuess"
ON_SCHEDULE = "R(t_min) >= BaseVal + (1 - eps) DeltaGuess - 2 eps OPT"
RISES_KEPT = "R(1) - R(t_min) >= (1 - eps) (the later buckets' rises) - 3 eps OPT"
GUARANTEE = "V >= (1 - 7 eps) OPT"
# The textbook DP takes about a tenth of a second on this many variables.
_FEW_VARIABLES = 11


def describes(buckets: Buckets, guess: Guess, problem: Prophets | None = None) -> bool:
    """Whether the guess is one that Sections 3.2 and 3.3 allow for these buckets.

    Their values must be true of `problem`, or else of the instance that they name, if they name one.
    """
    problem = problem or buckets.problem
    if not len(guess.bases) == len(buckets.members) == len(buckets.base_values) - 1:
        return False
    if problem is not None and false_buckets(problem, buckets):
        return False
    pairs = zip(guess.bases + guess.deltas, buckets.base_values[:-1] + buckets.rises, strict=True)
    return (1 - guess.eps) * buckets.value <= guess.estimate <= buckets.value and all(
        max(true - guess.unit, ZERO) <= guessed <= true for guessed, true in pairs
    )


def meets(problem: Prophets, guess: Guess, placement: Placement) -> bool:
    """Whether the placement is one that Corollary 3.3 may return."""
    return (
        _is_guess(guess)
        and _keeps_cardinalities(problem, guess, placement)
        and all(
            load >= (1 - guess.eps) * delta
            for load, delta in zip(_loads(problem, guess, placement), guess.deltas, strict=True)
        )
    )


def lemma_3_2(
    ledger: Ledger, buckets: Buckets, guess: Guess, instance: SantaClaus, problem: Prophets | None = None
) -> None:
    """The buckets themselves are a feasible assignment of the guess's Santa Claus instance.

    Every load, demand and capacity of `instance` must be the one that the guess gives on `problem`. That
    is by default the ledger's instance, or else the buckets'. With none of these, nothing is claimed.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    buckets : Buckets
    guess : Guess
    instance : SantaClaus
    problem : Prophets, optional

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> buckets, ledger = partition(problem, [0, 1], eps), Ledger()
    >>> guess = read_guess(buckets, eps)
    >>> lemma_3_2(ledger, buckets, guess, santa_instance(problem, guess))
    >>> ledger.tallies()["lemma-3.2"].held > 0
    True
    """
    problem = problem or _instance_of(ledger) or buckets.problem
    statement = "a bucket's own variables meet its demand"
    if problem is None or not describes(buckets, guess, problem):
        ledger.skip("lemma-3.2", statement)
        return
    if not is_instance_of(problem, guess, instance):
        ledger.holds("lemma-3.2", "the loads, demands and capacities are those of the guess", False)
    for i, (members, machine) in enumerate(zip(buckets.members, instance.machines, strict=True)):
        if machine.capacity is not None:
            ledger.at_most("lemma-3.2", "a bucket fits its machine", len(members), machine.capacity)
        load = sum((instance.jobs[j].loads[i][0] for j in members), ZERO)
        ledger.reaches("lemma-3.2", "a bucket's own load >= its rise", load, buckets.rises[i])
        ledger.reaches("lemma-3.2", statement, load, machine.demand[0])


def lemma_3_2_relaxed(ledger: Ledger, instance: SantaClaus, shares: Fractional) -> None:
    """The shares of the fractional order that a guess was read off meet its demands, by the same proof."""
    if not is_fractional_assignment(instance, shares):
        ledger.holds("lemma-3.2", "the shares use each variable at most once, and keep the capacities", False)
    loads = [ZERO] * len(instance.machines)
    for (i, j), share in shares.items():
        loads[i] += share * instance.jobs[j].loads[i][0]
    for load, machine in zip(loads, instance.machines, strict=True):
        ledger.reaches("lemma-3.2", "a bucket's own shares meet its demand", load, machine.demand[0])


def corollary_3_3(ledger: Ledger, problem: Prophets, guess: Guess, placement: Placement) -> None:
    """The placement keeps the cardinality constraints, and gives each bucket 1 - eps of its DeltaGuess.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    problem : Prophets
    guess : Guess
    placement : Placement

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> buckets, ledger = partition(problem, [0, 1], eps), Ledger()
    >>> guess = read_guess(buckets, eps)
    >>> corollary_3_3(ledger, problem, guess, buckets.members)
    >>> ledger.tallies()["corollary-3.3"].held > 0
    True
    """
    if not _is_guess(guess):
        ledger.skip("corollary-3.3", ENOUGH_LOAD)
        return
    feasible = _keeps_cardinalities(problem, guess, placement)
    ledger.holds("corollary-3.3", "one bucket for a variable, one variable for a jump", feasible)
    for load, delta in zip(_loads(problem, guess, placement), guess.deltas, strict=True):
        ledger.reaches("corollary-3.3", ENOUGH_LOAD, load, (1 - guess.eps) * delta)


def claim_3_4(
    ledger: Ledger, problem: Prophets, buckets: Buckets, guess: Guess, placement: Placement
) -> None:
    """At the first time that it is ahead of schedule, the order has nearly all of that bucket's value.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    problem : Prophets
    buckets : Buckets
    guess : Guess
    placement : Placement
        The claim is skipped unless `describes` and `meets` accept these.

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> buckets, ledger = partition(problem, [0, 1], eps), Ledger()
    >>> guess = read_guess(buckets, eps)
    >>> claim_3_4(ledger, problem, buckets, guess, buckets.members)
    >>> ledger.tallies()["claim-3.4"].held > 0
    True
    """
    if not (describes(buckets, guess, problem) and meets(problem, guess, placement)):
        ledger.skip("claim-3.4", ON_SCHEDULE)
        return
    eps, optimum = guess.eps, buckets.value
    for members, rise in zip(buckets.members[::2], buckets.rises[::2], strict=True):
        ledger.at_most(
            "claim-3.4", "a stable bucket rises by <= eps OPT", rise, eps * optimum, vacuous=not members
        )
    i, reached, _ = schedule(problem, guess, placement)
    promised = (1 - eps) * guess.deltas[i]
    sharp = guess.bases[i] + (promised if is_jump(i) else 0)
    ledger.reaches("claim-3.4", "R(t_min) >= BaseGuess, + (1 - eps) DeltaGuess at a jump", reached, sharp)
    ledger.reaches("claim-3.4", ON_SCHEDULE, reached, buckets.base_values[i] + promised - 2 * eps * optimum)


def claim_3_5(
    ledger: Ledger, problem: Prophets, buckets: Buckets, guess: Guess, placement: Placement
) -> None:
    """While it is behind schedule, the order gains nearly all that those buckets add.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    problem : Prophets
    buckets : Buckets
    guess : Guess
    placement : Placement
        The claim is skipped unless `describes` and `meets` accept these.

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> buckets, ledger = partition(problem, [0, 1], eps), Ledger()
    >>> guess = read_guess(buckets, eps)
    >>> claim_3_5(ledger, problem, buckets, guess, buckets.members)
    >>> ledger.tallies()["claim-3.5"].held > 0
    True
    """
    if not (describes(buckets, guess, problem) and meets(problem, guess, placement)):
        ledger.skip("claim-3.5", RISES_KEPT)
        return
    eps, optimum = guess.eps, buckets.value
    ledger.at_most(
        "claim-3.5", "K <= 1 / eps", buckets.jumps, 1 / eps, vacuous=len(problem.variables) <= 1 / eps
    )
    ledger.reaches(
        "claim-3.5",
        "sum of DeltaGuess >= (1 - 3 eps) OPT",
        sum(guess.deltas, ZERO),
        (1 - 3 * eps) * optimum,
    )
    i, reached, final = schedule(problem, guess, placement)
    sharp = (1 - eps) * sum(guess.deltas[i + 1 :], ZERO)
    ledger.reaches("claim-3.5", "R(1) - R(t_min) >= (1 - eps) (their DeltaGuess)", final - reached, sharp)
    rises = optimum - buckets.base_values[i + 1]
    ledger.reaches("claim-3.5", RISES_KEPT, final - reached, (1 - eps) * rises - 3 * eps * optimum)


def theorem_3_1(
    ledger: Ledger, problem: Prophets, buckets: Buckets, guess: Guess, order: Sequence[int]
) -> None:
    """The order that the scheme made from this guess is worth 1 - 7 eps of the buckets' order.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    problem : Prophets
    buckets : Buckets
    guess : Guess
        The claim is skipped unless it `describes` the buckets.
    order : sequence of int

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> buckets, ledger = partition(problem, [0, 1], eps), Ledger()
    >>> guess = read_guess(buckets, eps)
    >>> theorem_3_1(ledger, problem, buckets, guess, [0, 1])
    >>> ledger.tallies()["theorem-3.1"].held > 0
    True
    """
    if not describes(buckets, guess, problem):
        ledger.skip("theorem-3.1", GUARANTEE)
        return
    value, optimum = problem.value(StoppingPolicy(tuple(order))), buckets.value
    sharp = (1 - 2 * guess.eps) * optimum - (2 * buckets.jumps + 1) * guess.unit
    ledger.reaches("theorem-3.1", "V >= (1 - 2 eps) OPT - (2K + 1) eps^2 E", value, sharp)
    ledger.reaches("theorem-3.1", GUARANTEE, value, (1 - LOSS * guess.eps) * optimum)


def promise(problem: Prophets, guess: Guess, drawn: Assignment) -> Promise:
    """Theorem 3.1 for any guess and any draw: the least that an order made from them can be worth."""
    loads: list[list[Rational]] = [[] for _ in guess.bases]
    for variable, i in zip(problem.variables, drawn.assignment, strict=True):
        if i is not None:
            loads[i].append(variable.excess(guess.bases[i]))
    return promise_of_loads(guess.bases, loads)


def promise_of_loads(bases: Sequence[Rational], loads: Sequence[Sequence[Rational]]) -> Promise:
    """`promise` from each bucket's BaseGuess, and the load of each of its variables.

    Let the later buckets be worth V. A bucket with the BaseGuess b and the load L raises that to at least
    min(b, V + L), as in Claim 3.5, and a bucket of one variable to min(V, b) + L, as in Claim 3.4.
    """
    least = ZERO
    for base, each in zip(bases, loads, strict=True):
        load = sum(each, ZERO)
        least = max(least, min(least, base) + load if len(each) == 1 else min(base, least + load))
    return Promise("theorem-3.1", least)


def theorem_3_1_on_the_grid(
    ledger: Ledger, eps: Rational, best: Rational, reference: Rational, problem: Prophets | None = None
) -> None:
    """The `best` value over the whole grid is 1 - 7 eps of the value of any `reference` order.

    The numbers are held against `problem`, or else the ledger's instance. The reference is raised to the
    best value that is known with no search, and a value that no order can have is skipped.
    """
    if (problem := problem or _instance_of(ledger)) is not None:
        low, high = optimum_range(problem)
        if max(best, reference) > high:
            ledger.skip("theorem-3.1", "the grid's best V >= (1 - 7 eps) OPT")
            return
        reference = max(reference, low)
    sharp, promised = (1 - 4 * eps - eps**2) * reference, (1 - LOSS * eps) * reference
    ledger.reaches("theorem-3.1", "the grid's best V >= (1 - 4 eps - eps^2) OPT", best, sharp)
    ledger.reaches("theorem-3.1", "the grid's best V >= (1 - 7 eps) OPT", best, promised)


def schedule(problem: Prophets, guess: Guess, placement: Placement) -> tuple[int, Rational, Rational]:
    """The bucket at t_min, R(t_min) and R(1). An order that is never ahead has t_min = n + 1, in bucket 0."""
    bucket, reached, worth = 0, ZERO, ZERO
    for i, members in enumerate(placement):
        for j in reversed(members):
            ahead = worth >= guess.bases[i]
            worth = problem.variables[j].expected_max(worth)
            if ahead:
                bucket, reached = i, worth
    return bucket, reached, worth


# Whether the objects that a predicate is given belong to the instance. Each is worked out again.


def false_buckets(problem: Prophets, buckets: Buckets) -> str | None:
    """What is wrong, unless the buckets are an order of the problem's variables with its true values."""
    members, listed = buckets.members, [j for bucket in buckets.members for j in bucket]
    if len(members) % 2 == 0 or len(buckets.base_values) != len(members) + 1:
        return "there must be 2K + 1 buckets, and one base value more"
    if len(set(listed).intersection(range(len(problem.variables)))) != len(listed):
        return "a variable is in two buckets, or does not exist"
    if buckets.base_values[0]:
        return "base_values[0] must be 0, since nothing is seen after bucket 0"
    for i, (bucket, (base, stated)) in enumerate(zip(members, pairwise(buckets.base_values), strict=True)):
        if (worth := _worth(problem, bucket, base)) == stated:
            continue
        if _worth(problem, bucket[::-1], base) == stated:
            return f"the members of bucket {i} are in the wrong order; list them as seen, the earliest first"
        fault = (
            f"base_values[{i + 1}] is {readable(stated)}, but the buckets below are worth {readable(worth)}"
        )
        return fault + (f" if the members of bucket {i} are seen in the order listed" if bucket[1:] else "")
    return None


def _worth(problem: Prophets, order: Sequence[int], later: Rational) -> Rational:
    """The value of seeing `order`, and then something that is worth `later`."""
    for j in reversed(order):
        later = problem.variables[j].expected_max(later)
    return later


def is_instance_of(problem: Prophets, guess: Guess, instance: SantaClaus) -> bool:
    """Whether `instance` is the Santa Claus instance that Section 3.4 makes of the guess."""
    n = len(problem.variables)
    machines = [(min(n, 1) if is_jump(i) else n, (delta,)) for i, delta in enumerate(guess.deltas)]
    return (
        len(instance.jobs) == n
        and list(zip(instance.capacities, (m.demand for m in instance.machines), strict=True)) == machines
        and all(
            job.loads == tuple((variable.excess(base),) for base in guess.bases)
            for job, variable in zip(instance.jobs, problem.variables, strict=True)
        )
    )


def is_fractional_assignment(instance: SantaClaus, shares: Fractional) -> bool:
    """Whether the shares, by machine and job, use each job at most once and keep the capacities."""
    room = dict(enumerate(map(Rational, instance.capacities)))
    left = dict.fromkeys(range(len(instance.jobs)), ONE)
    for (i, j), share in shares.items():
        if share < 0 or i not in room or j not in left:
            return False
        room[i] -= share
        left[j] -= share
    return all(rest >= 0 for rest in (*room.values(), *left.values()))


def optimum_range(problem: Prophets) -> tuple[Rational, Rational]:
    """Bounds on the optimum that need no search. On a few variables both are the optimum itself."""
    if len(problem.variables) <= _FEW_VARIABLES:
        return (exact := optimum(problem)), exact
    level = best_level(problem.variables)
    quick = StoppingPolicy(tuple(order_at(problem.variables, level)))
    return problem.value(quick), level_bound(problem.variables, level)


def _instance_of(ledger: Ledger) -> Prophets | None:
    return ledger.instance if isinstance(ledger.instance, Prophets) and ledger.instance._is_finite else None


def _is_guess(guess: Guess) -> bool:
    """A negative base would add to every load what no variable pays."""
    return 0 < guess.eps < 1 and min(guess.bases + guess.deltas) >= 0


def _loads(problem: Prophets, guess: Guess, placement: Placement) -> list[Rational]:
    return [
        sum((problem.variables[j].excess(base) for j in members), ZERO)
        for members, base in zip(placement, guess.bases, strict=True)
    ]


def _keeps_cardinalities(problem: Prophets, guess: Guess, placement: Placement) -> bool:
    placed = [j for members in placement for j in members]
    return (
        len(placement) == len(guess.bases)
        and len(set(placed).intersection(range(len(problem.variables)))) == len(placed)
        and all(len(members) <= 1 for members in placement[1::2])
    )


keep_old_names(__name__)
