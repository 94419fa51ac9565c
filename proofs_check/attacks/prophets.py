"""Section 3 on any order, any valid guess and any placement that Corollary 3.3 allows."""

from hypothesis import strategies as st

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.prophets import lemmas, reference, scheme
from exactstoch.prophets.paper import Buckets, Guess, Parameters, Placement
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.santa.problem import Assignment
from proofs_check.engine.attack import Draw, attack
from proofs_check.strategies import between, laws, unit_fractions

# A rare prize adds little wherever it stands, so several share a stable bucket.
_LONG_SHOTS = st.builds(
    lambda prize, odds: Distribution({0: odds, prize: 1}, normalize=True),
    st.integers(1, 30),
    st.integers(5, 100),
)


_EPS = unit_fractions(8, 24) | unit_fractions(2, 8)


def variables(draw: Draw, most: int) -> Prophets:
    """Laws with negative values, long shots and copies. One is sure to be worth something."""
    drawn = [draw(laws(low=1) | _LONG_SHOTS)]
    for _ in range(draw(st.integers(0, most - 1))):
        drawn.append(draw(laws(low=-2) | _LONG_SHOTS | st.sampled_from(tuple(drawn))))
    return Prophets(drawn)


def guessed_order(draw: Draw, problem: Prophets, eps: Rational) -> tuple[Buckets, Guess]:
    """The buckets of any order, and any guess that describes them, on the grid or off it."""
    buckets = scheme.partition(problem, draw(st.permutations(range(len(problem.variables)))), eps)
    estimate = buckets.value * (1 - draw(between(0, eps, 4)))

    def lowered(true: Rational) -> Rational:
        return max(true - eps**2 * estimate * draw(between(1, 0, 4)), ZERO)

    bases, deltas = tuple(map(lowered, buckets.base_values[:-1])), tuple(map(lowered, buckets.rises))
    return buckets, Guess(eps, estimate, bases, deltas)


def any_placement(draw: Draw, problem: Prophets, guess: Guess, start: Placement) -> Placement:
    """A walk from a valid placement, by swaps and moves that keep every load at 1 - eps of its guess.

    A variable may be left out, and the order within a bucket is free.
    """
    bucket_of = list(scheme.as_assignment(problem, start).assignment)
    order = draw(st.permutations(range(len(bucket_of))))
    some_variable = st.sampled_from(order)

    def placement(choice: list[int | None]) -> Placement:
        return tuple(tuple(j for j in order if choice[j] == i) for i in range(len(guess.bases)))

    for j in order:
        swapped, moved, other = bucket_of.copy(), bucket_of.copy(), draw(some_variable)
        swapped[j], swapped[other] = swapped[other], swapped[j]
        moved[j] = draw(st.none() | st.integers(0, len(guess.bases) - 1))
        for candidate in (swapped, moved):
            if lemmas.meets(problem, guess, placement(candidate)):
                bucket_of = candidate
                break
    return placement(bucket_of)


def check_order(
    ledger: Ledger, problem: Prophets, buckets: Buckets, guess: Guess, placement: Placement
) -> None:
    lemmas.claim_3_4(ledger, problem, buckets, guess, placement)
    lemmas.claim_3_5(ledger, problem, buckets, guess, placement)
    lemmas.theorem_3_1(ledger, problem, buckets, guess, scheme.final_order(placement))
    if lemmas.describes(buckets, guess, problem) and lemmas.meets(problem, guess, placement):
        promised = lemmas.promise(problem, guess, scheme.as_assignment(problem, placement)).value
        printed = (1 - 2 * guess.eps) * buckets.value - (2 * buckets.jumps + 1) * guess.unit
        ledger.reaches("theorem-3.1", "the promise >= (1 - 2 eps) OPT - (2K + 1) eps^2 E", promised, printed)


@attack("lemma-3.2", "claim-3.4", "claim-3.5", "theorem-3.1", cases=150)
def any_guess_and_any_placement(draw: Draw, ledger: Ledger) -> None:
    """Whatever the Santa Claus scheme may return for a valid guess keeps the schedule and the value."""
    problem = variables(draw, 8)
    buckets, guess = guessed_order(draw, problem, draw(_EPS))
    lemmas.lemma_3_2(ledger, buckets, guess, scheme.santa_instance(problem, guess))
    check_order(ledger, problem, buckets, guess, any_placement(draw, problem, guess, buckets.members))


@attack("claim-3.5", "claim-3.4", "theorem-3.1", cases=100)
def a_placement_that_falls_behind(draw: Draw, ledger: Ledger) -> None:
    """Each variable gives way to a twin that has lost up to eps of its load, which Corollary 3.3 allows."""
    originals, eps = draw(st.lists(_LONG_SHOTS, min_size=2, max_size=6)), draw(_EPS)
    buckets, guess = guessed_order(draw, Prophets(originals), eps)
    twins = []
    for x in originals:
        lost = draw(between(eps, 0, 4))
        twins.append(Distribution([(ZERO, lost), *((value, (1 - lost) * p) for value, p in x.atoms)]))
    placement = tuple(tuple(j + len(originals) for j in members) for members in buckets.members)
    check_order(ledger, Prophets([*originals, *twins]), buckets, guess, placement)


@attack("theorem-3.1", cases=300)
def any_draw_keeps_its_promise(draw: Draw, ledger: Ledger) -> None:
    """With any bases and any loads, and the unassigned variables anywhere, the order is worth its promise."""
    problem, size = variables(draw, 7), 2 * draw(st.integers(0, 2)) + 1
    bases = tuple(draw(between(0, 8, 32)) for _ in range(size))
    guess = Guess(Rational(1, 2), Rational(1), bases, (ZERO,) * size)
    stands = [draw(st.integers(0, size - 1)) for _ in problem.variables]
    drawn = Assignment(draw(st.sampled_from((i, i, i, None))) for i in stands)
    order = sorted(draw(st.permutations(range(len(stands)))), key=lambda j: -stands[j])
    lemmas.promise(problem, guess, drawn).check(ledger, problem.value(StoppingPolicy(order)))


@attack("corollary-3.3", "theorem-3.1", cases=80)
def any_guess_alone(draw: Draw, ledger: Ledger) -> None:
    """The Santa Claus scheme places the variables for any valid guess, with no order to go by."""
    problem = variables(draw, 5)
    buckets, guess = guessed_order(draw, problem, draw(_EPS))
    trace = scheme.from_guess(problem, guess, Run(seed=draw(st.integers(0, 9)), ledger=ledger))
    ledger.holds("corollary-3.3", "a valid guess gets a placement", trace is not None)
    if trace is not None:
        lemmas.theorem_3_1(ledger, problem, buckets, guess, trace.order)


@attack("theorem-3.1", cases=6)
def the_whole_grid(draw: Draw, ledger: Ledger) -> None:
    """The pruned grid keeps its share of the true optimum, at an eps where that is more than half."""
    problem, parameters = variables(draw, 2), Parameters(draw(unit_fractions(9, 12)))
    traces = scheme.exhaustive(problem, parameters, Run(ledger=ledger))
    best = max((problem.value(StoppingPolicy(trace.order)) for trace in traces if trace), default=ZERO)
    lemmas.theorem_3_1_on_the_grid(ledger, parameters.eps, best, reference.optimum(problem))
