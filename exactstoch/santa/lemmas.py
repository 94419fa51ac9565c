"""The statements of Section 2 as predicates.

A draw may be unlucky, so Claim 2.4 and Lemma 2.3 are checked through the inequalities that imply
them. A reference is the paper's x^IP; the statements hold for a fractional one too.

No object is taken on trust. Classes that are untrue to the instance are a violation, and a statement
is skipped if its reference, LP solution or draw is not what its hypothesis says.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from exactstoch.arithmetic.enclosures import exp_bounds
from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.santa.paper import (
    Fractional,
    Guess,
    Portion,
    Quota,
    Types,
    Vertex,
    indicator,
    log_of_events,
)
from exactstoch.santa.problem import Assignment, Pair

__all__ = [
    "claim_2_4",
    "claim_2_5",
    "describes",
    "lemma_2_2",
    "lemma_2_3",
    "lemma_2_3_promise",
    "solves_program",
    "theorem_2_1",
]

_Term: TypeAlias = tuple[Vertex, int, Rational, Rational]
_NOTHING = Portion(ZERO, {})
_NO_QUOTA = Quota(0, 0)


def describes(types: Types, guess: Guess, reference: Fractional) -> bool:
    """Whether Step 2 allows this guess for this reference, with small loads capped at 1."""
    if types.flaw or not _is_guess(types, guess) or not _is_reference(types, reference):
        return False
    portions = types.portions(reference)
    return all(
        _fits(types, vertex, guess.get(vertex, _NO_QUOTA), portions.get(vertex, _NOTHING))
        for vertex in {*guess, *portions}
    )


def promised_loads(types: Types, guess: Guess) -> dict[Pair, Rational]:
    """What each active pair gets from any rounding in which every event of Claim 2.4 occurs."""
    promised = dict.fromkeys(types.problem.active, ZERO)
    for (i, t), quota in guess.items():
        for d in types.problem.active_dimensions[i]:
            if types.is_small((i, t), d):
                promised[i, d] += (1 - types.parameters.eps) * quota.small_loads.get(d, ZERO)
            else:
                promised[i, d] += quota.lower * types.share_range((i, t), d)[0]
    return promised


def promises_enough(types: Types, guess: Guess) -> bool:
    """Whether the guess promises 1 - 2 eps at every active pair."""
    return all(load >= 1 - types.parameters.violation for load in promised_loads(types, guess).values())


def lemma_2_2(ledger: Ledger, types: Types, guess: Guess, reference: Fractional) -> None:
    """The LP of a guess that describes the reference is feasible, as the proof's y-hat shows."""
    require_types(ledger, types)
    if not describes(types, guess, reference):
        ledger.skip("lemma-2.2", "the LP is feasible")
        return
    solves_program(ledger, types, guess, y_hat(types, reference))


def y_hat(types: Types, reference: Fractional) -> Fractional:
    """The reference, scaled by 1 - xi wherever its count is not guessed exactly."""
    few, xi = types.parameters.few, types.parameters.xi
    scale = {v: ONE if portion.count <= few else 1 - xi for v, portion in types.portions(reference).items()}
    return {(i, j): x * scale[i, types.class_of[j]] for (i, j), x in reference.items() if x}


def solves_program(ledger: Ledger, types: Types, guess: Guess, y: Fractional) -> None:
    """`y` satisfies S1 to S4. This is counted under Lemma 2.2."""
    require_types(ledger, types)
    if not _is_guess(types, guess) or not _names_pairs(types, y):
        ledger.holds("lemma-2.2", "the guess and y are for this instance and its classes", False)
    ledger.holds("lemma-2.2", "S1: 0 <= y <= 1", all(0 <= w <= 1 for w in y.values()), vacuous=not y)
    ledger.at_most("lemma-2.2", "S2: a job's degree <= 1", max(_degrees(y), default=0), 1, vacuous=not y)
    portions = types.portions(y)
    for vertex in sorted({*guess, *portions}):
        quota, portion = guess.get(vertex, _NO_QUOTA), portions.get(vertex, _NOTHING)
        ledger.at_least("lemma-2.2", "S3: count >= N-down", portion.count, quota.lower)
        ledger.at_most("lemma-2.2", "S3: count <= N-up", portion.count, quota.upper)
        for d, guessed in quota.small_loads.items():
            floor = (1 - types.parameters.xi) * guessed
            ledger.at_least("lemma-2.2", "S4: load >= (1 - xi) S-down", portion.loads.get(d, ZERO), floor)


def claim_2_4(ledger: Ledger, types: Types, guess: Guess, y: Fractional) -> None:
    """Rounding the LP solution `y` leaves (A) below (1 - eps) S-down with probability <= 1/(2 m D T)."""
    statement = "lambda eps^2 / (8 delta) >= ln(2 m D T)"
    eps, delta, problem = types.parameters.eps, types.parameters.delta, types.problem
    logarithm = log_of_events(len(problem.machines), problem.dimensions, len(types.classes))
    terms = _concentrated_terms(ledger, types, guess, y)
    if terms is None:
        ledger.skip("claim-2.4", statement)
    elif not terms:
        ledger.holds("claim-2.4", statement, True, vacuous=True)
    for vertex, d, guessed, mean in terms or ():
        ledger.at_most("claim-2.4", "a small load <= delta", types.share_range(vertex, d)[1], delta)
        cutoff = (1 - eps / 2) * mean
        ledger.at_least("claim-2.4", "(1 - eps/2) lambda >= (1 - eps) S-down", cutoff, (1 - eps) * guessed)
        ledger.at_least("claim-2.4", "lambda >= eps / (2 T)", mean, types.step / 2)
        ledger.at_least("claim-2.4", statement, mean * eps**2 / (8 * delta), logarithm)


def claim_2_5(ledger: Ledger, types: Types, reference: Fractional, drawn: Assignment) -> None:
    """(B) >= min(the reference's load, 1) / (1 + eps), which is at least 1 - eps times that minimum.

    `drawn` must come from the LP of a guess that describes the reference.
    """
    statement = "(B) >= min(the reference's load, 1) / (1 + eps)"
    require_types(ledger, types)
    placed = _is_assignment(types, drawn) and _is_reference(types, indicator(drawn))
    if not placed or not _is_reference(types, reference):
        ledger.skip("claim-2.5", statement)
        return
    growth, got = 1 + types.parameters.eps, types.portions(indicator(drawn))
    large = [
        (vertex, d, load)
        for vertex, portion in types.portions(reference).items()
        for d, load in portion.loads.items()
        if not types.is_small(vertex, d)
    ]
    if not large:
        ledger.holds("claim-2.5", statement, True, vacuous=True)
    for vertex, d, load in large:
        if len(types.classes[vertex[1]]) > 1:
            least, greatest = types.share_range(vertex, d)
            spread = "large loads of one type differ by a factor <= 1 + eps"
            ledger.at_most("claim-2.5", spread, greatest, growth * least)
        drawn_load = got.get(vertex, _NOTHING).loads.get(d, ZERO)
        ledger.at_least("claim-2.5", statement, drawn_load, min(load, ONE) / growth)


def lemma_2_3(ledger: Ledger, types: Types, guess: Guess, y: Fractional) -> None:
    """With probability at least 1/2, rounding the LP solution `y` gives every promised load."""
    statement = "the tail bounds of Claim 2.4 sum to at most 1/2"
    rate = types.parameters.eps**2 / (8 * types.parameters.delta)
    terms, kept = _concentrated_terms(ledger, types, guess, y), 1 - types.parameters.xi
    if terms is None or any(mean < kept * guessed for *_, guessed, mean in terms):
        ledger.skip("lemma-2.3", statement)
    else:
        tails = [exp_bounds(-rate * mean)[1] for *_, mean in terms]
        ledger.at_most("lemma-2.3", statement, sum(tails, ZERO), Rational(1, 2), vacuous=not tails)


def lemma_2_3_promise(ledger: Ledger, types: Types, guess: Guess, reference: Fractional) -> None:
    """A guess that describes the reference promises (1 - eps) (min(its load, 1) - eps) at each pair.

    That is above 1 - 2 eps even when the reference meets its demands only to 1 - eps^2.
    """
    statement = "promised load >= (1 - eps) (min(the reference's load, 1) - eps)"
    require_types(ledger, types)
    if not describes(types, guess, reference):
        ledger.skip("lemma-2.3", statement)
        return
    eps, loads = types.parameters.eps, dict.fromkeys(types.problem.active, ZERO)
    for (i, _), portion in types.portions(reference).items():
        for d, load in portion.loads.items():
            loads[i, d] += load
    for pair, promised in promised_loads(types, guess).items():
        floor = (1 - eps) * (min(loads[pair], ONE) - eps)
        ledger.reaches("lemma-2.3", statement, promised, floor)


def theorem_2_1(ledger: Ledger, types: Types, guess: Guess, drawn: Assignment) -> None:
    """Every draw keeps the capacities, and a lucky one meets every demand to 1 - 2 eps.

    A draw is lucky if every event of Claim 2.4 occurs in it. The guess must promise 1 - 2 eps.
    """
    problem, eps = types.problem, types.parameters.eps
    require_types(ledger, types)
    if not _is_guess(types, guess) or not _is_assignment(types, drawn):
        ledger.holds("theorem-2.1", "the guess and the draw are for this instance and its classes", False)
    for i, count in _counts_of(drawn).items():
        room = problem.capacities[i]
        ledger.at_most("theorem-2.1", "(III): count <= k_i", count, room, vacuous=room == len(problem.jobs))
    statement, floor = "(IV): load >= 1 - 2 eps", 1 - 2 * eps
    terms = _small_terms(guess, types.portions(indicator(drawn)))
    lucky = all(load >= (1 - eps) * guessed for _, _, guessed, load in terms)
    if lucky and promises_enough(types, guess):
        vacuous = floor <= 0 or not problem.active
        ledger.at_least("theorem-2.1", statement, problem.coverage(drawn), floor, vacuous=vacuous)
    else:
        ledger.skip("theorem-2.1", statement)


def _fits(types: Types, vertex: Vertex, quota: Quota, portion: Portion) -> bool:
    few, count = types.parameters.few, portion.count
    if count <= few:
        counted = quota.lower == count == quota.upper
    else:
        counted = quota.lower == few // 2 and (1 - types.parameters.xi) * count <= quota.upper <= count
    small = {d: load for d, load in portion.loads.items() if types.is_small(vertex, d)}
    return counted and all(
        quota.small_loads.get(d, ZERO) == round_down(min(small.get(d, ZERO), ONE), types.step)
        for d in {*small, *quota.small_loads}
    )


def _concentrated_terms(ledger: Ledger, types: Types, guess: Guess, y: Fractional) -> list[_Term] | None:
    """The `_small_terms` of `y`, or `None` unless it satisfies S1 to S3 and delta is small enough."""
    require_types(ledger, types)
    if not types.calibrated and any(any(quota.small_loads.values()) for quota in guess.values()):
        return None
    if not _is_guess(types, guess) or not _is_fractional_assignment(types, y):
        return None
    portions = types.portions(y)
    counts = ((guess.get(v, _NO_QUOTA), portions.get(v, _NOTHING).count) for v in {*guess, *portions})
    return list(_small_terms(guess, portions)) if all(q.lower <= n <= q.upper for q, n in counts) else None


def _small_terms(guess: Guess, portions: Mapping[Vertex, Portion]) -> Iterator[_Term]:
    """Each positive S-down with its pair-vertex and dimension, and the load that `portions` put there."""
    for vertex, quota in guess.items():
        for d, guessed in quota.small_loads.items():
            if guessed:
                yield vertex, d, guessed, portions.get(vertex, _NOTHING).loads.get(d, ZERO)


# Whether the objects that a predicate is given belong to its instance. Anyone may have built them.


def require_types(ledger: Ledger, types: Types) -> None:
    """Raise `ClaimViolation` unless the classes are those of a Step 1. Success is not counted."""
    if (flaw := types.flaw) is not None:
        ledger.holds(*flaw, False)


def _names_pairs(types: Types, y: Fractional) -> bool:
    """Whether each entry of `y` is for a machine and a job that exist."""
    machines, jobs = len(types.problem.machines), len(types.problem.jobs)
    return all(0 <= i < machines and 0 <= j < jobs for i, j in y)


def _degrees(y: Fractional) -> list[Rational]:
    """How much `y` uses of each job that it names."""
    used: dict[int, Rational] = {}
    for (_, j), weight in y.items():
        used[j] = used.get(j, ZERO) + weight
    return list(used.values())


def _is_fractional_assignment(types: Types, y: Fractional) -> bool:
    """S1 and S2."""
    return _names_pairs(types, y) and min(y.values(), default=0) >= 0 and max(_degrees(y), default=0) <= 1


def _is_reference(types: Types, x: Fractional) -> bool:
    """Constraints (II) and (III), on weights that are not negative."""
    counts: dict[int, Rational] = {}
    for (i, _), weight in x.items():
        counts[i] = counts.get(i, ZERO) + weight
    room = types.problem.capacities
    return _is_fractional_assignment(types, x) and all(count <= room[i] for i, count in counts.items())


def _is_assignment(types: Types, drawn: Assignment) -> bool:
    """Whether `drawn` gives each job a machine that exists, or none."""
    return len(drawn.assignment) == len(types.problem.jobs) and _names_pairs(types, indicator(drawn))


def _counts_of(drawn: Assignment) -> Counter[int]:
    return Counter(i for i in drawn.assignment if i is not None)


def _is_guess(types: Types, guess: Guess) -> bool:
    """Whether the guess names real machines and classes, and has small loads only where a class is small."""
    problem = types.problem
    return all(
        0 <= i < len(problem.machines)
        and 0 <= t < len(types.classes)
        and 0 <= quota.lower <= quota.upper
        and quota.small_loads.keys() <= set(problem.active_dimensions[i])
        and all(
            load >= 0 and (not load or types.is_small((i, t), d)) for d, load in quota.small_loads.items()
        )
        for (i, t), quota in guess.items()
    )
