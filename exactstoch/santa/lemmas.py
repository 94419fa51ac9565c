"""The statements of Section 2 as predicates.

Each is stated in what a run has, at any delta: its guess, its LP solution and the loads of its draw. The
printed statement is the special case. A draw may be unlucky, so a chance is bounded for the LP solution at
hand, and that bound is held against the paper's and, where it can be listed, against the rounding's law.
A reference is the paper's x^IP; the statements hold for a fractional one too. docs/schemes/santa.md has the
proofs.

No object is taken on trust. Classes that are untrue to the instance are a violation, and a statement
is skipped if its reference, LP solution or draw is not what its hypothesis says.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import TypeAlias

from exactstoch.arithmetic.enclosures import exp_bounds
from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger, Promise
from exactstoch.lp.problem.model import dot
from exactstoch.moved import keep_old_names
from exactstoch.rounding.lemmas import EdgeSum
from exactstoch.rounding.search.dependent import MOST_EDGES_FOR_LAW, DependentRounding
from exactstoch.santa.paper import (
    Fractional,
    Guess,
    Portion,
    Quota,
    Types,
    Vertex,
    bipartite_graph,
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

# A pair-vertex and a dimension, which name one of the paper's sums (A) and (B).
_Term: TypeAlias = tuple[Vertex, int]
_NOTHING = Portion(ZERO, {})
_NO_QUOTA = Quota(0, 0)
_BY_THE_LAW = "the chance under the rounding's law <= its bound"
_COARSE = "the printed chances need a smaller delta"
_NO_SOLUTION = "y does not solve the LP of the guess"
_NOT_DESCRIBED = "the guess does not describe the reference"


def describes(types: Types, guess: Guess, reference: Fractional) -> bool:
    """Whether Step 2 allows this guess for this reference, with small loads capped at 1."""
    if types.flaw or not _is_guess(types, guess) or not _is_reference(types, reference):
        return False
    portions = types.portions(reference)
    return all(
        _fits(types, vertex, guess.get(vertex, _NO_QUOTA), portions.get(vertex, _NOTHING))
        for vertex in {*guess, *portions}
    )


def promised_loads(types: Types, guess: Guess, drawn: Assignment | None = None) -> dict[Pair, Rational]:
    """What each active pair is sure of, from a draw that has at least N-down jobs at each pair-vertex.

    A large class gives N-down times its least share. A small class gives what it reached in `drawn`, up to
    S-down. With no draw it gives (1 - eps) S-down, as it does if the event of Claim 2.4 occurs.
    """
    promised = dict.fromkeys(types.problem.active, ZERO)
    reached = None if drawn is None else _small_portions(types, guess, indicator(drawn))
    for (i, t), quota in guess.items():
        for d in types.problem.active_dimensions[i]:
            if not types.is_small((i, t), d):
                promised[i, d] += quota.lower * types.share_range((i, t), d)[0]
            elif guessed := quota.small_loads.get(d):
                if reached is None:
                    promised[i, d] += (1 - types.parameters.eps) * guessed
                else:
                    promised[i, d] += min(guessed, reached.get((i, t), _NOTHING).loads.get(d, ZERO))
    return promised


def promise(types: Types, guess: Guess, drawn: Assignment) -> Promise:
    """The share of every demand that Theorem 2.1 promises for this draw."""
    return Promise("theorem-2.1", min([ONE, *promised_loads(types, guess, drawn).values()]))


def promises_enough(types: Types, guess: Guess) -> bool:
    """Whether the guess promises 1 - 2 eps at every active pair."""
    return all(load >= 1 - types.parameters.violation for load in promised_loads(types, guess).values())


def lemma_2_2(ledger: Ledger, types: Types, guess: Guess, reference: Fractional) -> None:
    """The LP of a guess that describes the reference is feasible, as the proof's y-hat shows."""
    require_types(ledger, types)
    if not describes(types, guess, reference):
        ledger.skip("lemma-2.2", "the LP is feasible", because=_NOT_DESCRIBED)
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
    """Rounding the LP solution `y` leaves (A) below (1 - eps) S-down with probability <= 1/(2 m D T).

    At any delta that probability is at most exp(-lambda eps^2 / (8 delta)), where lambda is the mean of (A).
    """
    _claim_2_4(ledger, _Chances(ledger, types, guess, y))


def _claim_2_4(ledger: Ledger, chances: "_Chances") -> None:
    statement = "P((A) < (1 - eps) S-down) <= exp(-lambda eps^2 / (8 delta))"
    printed = "lambda eps^2 / (8 delta) >= ln(2 m D T)"
    types = chances.types
    if not chances.has_counts or not (chances.has_loads or types.calibrated):
        ledger.skip("claim-2.4", statement, because=_NO_SOLUTION)
        return
    if not chances.guessed:
        ledger.holds("claim-2.4", statement, True, vacuous=True)
        return
    eps, delta = types.parameters.eps, types.parameters.delta
    m, dimensions, type_count = len(types.problem.machines), types.problem.dimensions, len(types.classes)
    for term, guessed in chances.guessed.items():
        mean, floor = chances.mean(term), (1 - eps) * guessed
        ledger.at_most("claim-2.4", "a small load <= delta", types.share_range(*term)[1], delta)
        ledger.at_least("claim-2.4", "(1 - eps/2) lambda >= (1 - eps) S-down", (1 - eps / 2) * mean, floor)
        bound, tail = chances.of_fall(term, mean - floor), chances.paper_tails[term]
        ledger.at_most("claim-2.4", statement, bound, tail, vacuous=tail == 1)
        if term in chances.sums and chances.law is not None:
            true = sum((mass for moved, mass in chances.law if mean + moved[term] < floor), ZERO)
            ledger.at_most("claim-2.4", _BY_THE_LAW, true, bound, vacuous=bound == 1)
        if types.calibrated:
            ledger.at_least("claim-2.4", "lambda >= eps / (2 T)", mean, types.step / 2)
            logarithm = log_of_events(m, dimensions, type_count)
            ledger.at_least("claim-2.4", printed, mean * eps**2 / (8 * delta), logarithm)
        elif bound * 2 * m * dimensions * type_count > 1:
            ledger.skip("claim-2.4", printed, because=_COARSE)


def claim_2_5(ledger: Ledger, types: Types, reference: Fractional, drawn: Assignment) -> None:
    """(B) >= min(the reference's load, 1) / (1 + eps), which is at least 1 - eps times that minimum.

    `drawn` must come from the LP of a guess that describes the reference.
    """
    statement = "(B) >= min(the reference's load, 1) / (1 + eps)"
    require_types(ledger, types)
    placed = _is_assignment(types, drawn) and _is_reference(types, indicator(drawn))
    if not placed or not _is_reference(types, reference):
        ledger.skip("claim-2.5", statement, because="the draw or the reference is no assignment")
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
    """With probability at least 1/2, rounding the LP solution `y` gives every promised load.

    At any delta, a demand that is promised 1 - 2 eps misses that with a probability of at most the sum of its
    tail bounds in Claim 2.4.
    """
    _lemma_2_3(ledger, _Chances(ledger, types, guess, y))


def miss_chance(ledger: Ledger, types: Types, guess: Guess, y: Fractional) -> Rational:
    """An upper bound on the chance that rounding `y` leaves some demand below 1 - 2 eps.

    Claim 2.4 and Lemma 2.3 are checked on the way.
    """
    chances = _Chances(ledger, types, guess, y)
    _claim_2_4(ledger, chances)
    return _lemma_2_3(ledger, chances)


def _lemma_2_3(ledger: Ledger, chances: "_Chances") -> Rational:
    statement = "P(a promised demand is missed) <= the sum of its tail bounds"
    printed = "the tail bounds of Claim 2.4 sum to at most 1/2"
    if not (chances.has_counts and chances.has_loads):
        ledger.skip("lemma-2.3", statement, because=_NO_SOLUTION)
        return ONE
    types, total = chances.types, ZERO
    for pair, promised in promised_loads(types, chances.guess).items():
        bound, terms = chances.of_miss(pair), chances.terms[pair]
        total += bound
        if promised >= 1 - types.parameters.violation:
            tails = sum((chances.paper_tails[term] for term in terms if term in chances.guessed), ZERO)
            ledger.at_most("lemma-2.3", statement, bound, tails, vacuous=tails >= 1)
        if (random := [term for term in terms if term in chances.sums]) and chances.law is not None:
            slack = chances.slack(pair)
            missing = (mass for moved, mass in chances.law if sum((moved[t] for t in random), slack) < 0)
            ledger.at_most("lemma-2.3", _BY_THE_LAW, sum(missing, ZERO), bound, vacuous=bound >= 1)
    if not chances.guessed or types.calibrated:
        tails = sum(chances.paper_tails.values(), ZERO)
        ledger.at_most("lemma-2.3", printed, tails, Rational(1, 2), vacuous=not tails)
    elif 2 * total > 1:
        ledger.skip("lemma-2.3", printed, because=_COARSE)
    return min(total, ONE)


def lemma_2_3_promise(ledger: Ledger, types: Types, guess: Guess, reference: Fractional) -> None:
    """A guess that describes the reference promises (1 - eps) (min(its load, 1) - eps) at each pair.

    That is above 1 - 2 eps even when the reference meets its demands only to 1 - eps^2.
    """
    statement = "promised load >= (1 - eps) (min(the reference's load, 1) - eps)"
    require_types(ledger, types)
    if not describes(types, guess, reference):
        ledger.skip("lemma-2.3", statement, because=_NOT_DESCRIBED)
        return
    eps, loads = types.parameters.eps, dict.fromkeys(types.problem.active, ZERO)
    for (i, _), portion in types.portions(reference).items():
        for d, load in portion.loads.items():
            loads[i, d] += load
    for pair, promised in promised_loads(types, guess).items():
        floor = (1 - eps) * (min(loads[pair], ONE) - eps)
        ledger.reaches("lemma-2.3", statement, promised, floor)


def theorem_2_1(ledger: Ledger, types: Types, guess: Guess, drawn: Assignment) -> None:
    """Every draw keeps the capacities, and meets every demand to the share that `promise` gives.

    That is at least 1 - 2 eps if the guess promises as much, and every event of Claim 2.4 occurs in the draw.
    """
    problem = types.problem
    require_types(ledger, types)
    if not _is_guess(types, guess) or not _is_assignment(types, drawn):
        ledger.holds("theorem-2.1", "the guess and the draw are for this instance and its classes", False)
    for i, count in _counts_of(drawn).items():
        room = problem.capacities[i]
        ledger.at_most("theorem-2.1", "(III): count <= k_i", count, room, vacuous=room == len(problem.jobs))
    statement, coverage = "(IV): load >= the promised load", problem.coverage(drawn)
    counts = Counter((i, types.class_of[j]) for i, j in indicator(drawn))
    if any(counts[vertex] < quota.lower for vertex, quota in guess.items()):
        ledger.skip("theorem-2.1", statement, because="the draw has fewer jobs than were guessed")
        return
    promised = promise(types, guess, drawn).value
    ledger.at_least("theorem-2.1", statement, coverage, promised, vacuous=not promised or not problem.active)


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


def _small_portions(types: Types, guess: Guess, x: Fractional) -> Mapping[Vertex, Portion]:
    """The totals of `x` at the pair-vertices that have an S-down."""
    small = {vertex for vertex, quota in guess.items() if quota.small_loads}
    return types.portions({(i, j): weight for (i, j), weight in x.items() if (i, types.class_of[j]) in small})


class _Chances:
    """What rounding `y` can make of each term, which is the share that one class gives to one active pair.

    `has_counts` says that `y` satisfies S1 to S3, and `has_loads` that it satisfies S4. `guessed` has the
    terms with a positive S-down, and `sums` those with a fractional edge. No other term is random.
    """

    def __init__(self, ledger: Ledger, types: Types, guess: Guess, y: Fractional) -> None:
        require_types(ledger, types)
        self.types, self.guess, self._y = types, guess, y
        well_formed = _is_guess(types, guess) and _is_fractional_assignment(types, y)
        self._portions = types.portions(y) if well_formed else {}
        self.guessed = {(v, d): s for v, quota in guess.items() for d, s in quota.small_loads.items() if s}
        self.has_counts = well_formed and all(
            (quota := guess.get(v, _NO_QUOTA)).lower <= self._portions.get(v, _NOTHING).count <= quota.upper
            for v in {*guess, *self._portions}
        )
        kept = 1 - types.parameters.xi
        self.has_loads = all(self.mean(term) >= kept * guessed for term, guessed in self.guessed.items())
        self._fractional = {edge: weight for edge, weight in y.items() if 0 < weight < 1}

    def mean(self, term: _Term) -> Rational:
        vertex, d = term
        return self._portions.get(vertex, _NOTHING).loads.get(d, ZERO)

    def slack(self, pair: Pair) -> Rational:
        """By how much the pair's mean share passes 1 - 2 eps."""
        return sum(map(self.mean, self.terms[pair]), ZERO) - (1 - self.types.parameters.violation)

    def of_fall(self, term: _Term, gap: Rational) -> Rational:
        """An upper bound on the chance that the term is more than `gap` below its mean."""
        if term not in self.sums:
            return ONE if gap < 0 else ZERO
        return self.sums[term].chance_of_fall(gap * self._demand(term))

    def of_miss(self, pair: Pair) -> Rational:
        """An upper bound on the chance that the pair gets less than 1 - 2 eps.

        A term with no S-down is taken at its worst. The others share the slack that is left, by their means,
        and a miss needs one of them to fall by more than its part.
        """
        random = [term for term in self.terms[pair] if term in self.sums]
        falls = {term: self.sums[term].greatest_fall / self._demand(term) for term in random}
        slack = self.slack(pair)
        if slack >= sum(falls.values(), ZERO):
            return ZERO
        slack -= sum((fall for term, fall in falls.items() if term not in self.guessed), ZERO)
        if slack < 0:
            return ONE
        means = {term: self.mean(term) for term in random if term in self.guessed}
        total = sum(means.values(), ZERO)
        return min(sum((self.of_fall(term, slack * mean / total) for term, mean in means.items()), ZERO), ONE)

    @cached_property
    def terms(self) -> Mapping[Pair, list[_Term]]:
        terms: dict[Pair, list[_Term]] = {pair: [] for pair in self.types.problem.active}
        for (i, t), portion in self._portions.items():
            for d in portion.loads:
                terms[i, d].append(((i, t), d))
        return terms

    @cached_property
    def sums(self) -> Mapping[_Term, EdgeSum]:
        """These are in loads and not in shares, since demands can be long numbers."""
        problem, sums = self.types.problem, {}
        for (i, t), star in self.types.stars(self._fractional).items():
            for d in problem.active_dimensions[i]:
                demand = problem.machines[i].demand[d]
                loads = {y: [min(problem.jobs[j].loads[i][d], demand) for j in star[y]] for y in star}
                sums[(i, t), d] = EdgeSum(loads)
        return sums

    @cached_property
    def paper_tails(self) -> Mapping[_Term, Rational]:
        """exp(-lambda eps^2 / (8 delta)) for each term with an S-down, rounded up."""
        rate = self.types.parameters.eps**2 / (8 * self.types.parameters.delta)
        return {term: exp_bounds(-rate * self.mean(term))[1] for term in self.guessed}

    @cached_property
    def law(self) -> list[tuple[Mapping[_Term, Rational], Rational]] | None:
        """For each result of the rounding, how far each random term ends above its mean, and its probability.

        It is `None` if there are too many to list.
        """
        if len(self._fractional) > MOST_EDGES_FOR_LAW:
            return None
        problem, edges = self.types.problem, sorted(self._y)
        rounding = DependentRounding(bipartite_graph(self.types, self._y))
        shares: dict[_Term, dict[int, Rational]] = {term: {} for term in self.sums}
        for edge in rounding.graph.fractional:
            i, j = edges[edge]
            for d in problem.active_dimensions[i]:
                shares[(i, self.types.class_of[j]), d][edge] = problem.share(j, i, d)
        means = {term: dot(shares[term], rounding.graph.weights) for term in shares}

        def moved(chosen: tuple[int, ...]) -> Mapping[_Term, Rational]:
            return {t: sum((s for e, s in shares[t].items() if e in chosen), -means[t]) for t in shares}

        return [(moved(chosen), mass) for chosen, mass in rounding.remembered_outcomes().items()]

    def _demand(self, term: _Term) -> Rational:
        (i, _), d = term
        return self.types.problem.machines[i].demand[d]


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


keep_old_names(__name__)
