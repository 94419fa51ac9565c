"""Section 6.2 on any guess and any variables that cover it, and on any solution of the LP."""

from collections.abc import Mapping
from itertools import accumulate, pairwise

from hypothesis import strategies as st

from exactstoch.arithmetic.grid import ceil, round_up
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import Subset, probed
from exactstoch.santa.problem import Assignment
from exactstoch.topr import lemmas, lemmas_large_r
from exactstoch.topr.paper import SMALL_LOSS, read_pooled_guess, santa_instance, subset_of
from exactstoch.topr.problem import TopR
from exactstoch.topr.reference import optimum
from exactstoch.topr.scheme import Grid, Pool, Profile, Relaxation, by_rounding, from_guess, from_reference
from proofs_check.attacks.probemax import any_set, variables
from proofs_check.engine.attack import Draw, attack
from proofs_check.strategies import between, laws, unit_fractions

_RARE = Rational(1, 10**6)


def with_tails(tails: Mapping[Rational, Rational]) -> Distribution:
    """The law with P(X >= v) = tails[v] at these positive values, which are in increasing order."""
    masses = (tail - above for tail, above in pairwise([ONE, *tails.values(), ZERO]))
    return Distribution(zip([ZERO, *tails], masses, strict=True))


def on_a_grid(draw: Draw) -> tuple[TopR, Grid]:
    """An instance, and the grid of any estimate from half its optimum to all of it."""
    k = draw(st.integers(1, 3))
    problem = TopR(variables(draw, 4), k, draw(st.integers(1, k)))
    estimate = optimum(problem) * (1 - draw(between(0, Rational(1, 2))))
    return problem, Grid(estimate, draw(unit_fractions(2, 40)), k, problem.r)


def any_guess(draw: Draw, grid: Grid, variable: Distribution, unit: Rational) -> Profile:
    """Each figure of the profile less anything up to one unit."""
    profile = grid.profile(variable)
    levels = [value for value in profile.law.values if value]
    lowered = [max(profile.law.tail(level) - draw(between(0, unit)), ZERO) for level in levels]
    excess = max(profile.excess - draw(between(0, unit * grid.top)), ZERO)
    return Profile(with_tails(dict(zip(levels, accumulate(lowered, min), strict=True))), excess)


def any_cover(draw: Draw, grid: Grid, guessed: Profile) -> Distribution:
    """A variable with as little as 1 - eps of each guessed figure. One prize carries all the excess."""
    share = 1 - grid.eps + draw(between(0, grid.eps))
    chance = max(share * guessed.law.tail(grid.top), _RARE)
    tails = {v: max(share * guessed.law.tail(v), chance) for v in guessed.law.values if 0 < v < grid.top}
    return with_tails({**tails, grid.top + share * guessed.excess / chance: chance})


@attack("lemma-6.4", cases=150)
def any_cover_of_any_guess(draw: Draw, ledger: Ledger) -> None:
    """Variables that barely cover a guess, whether or not the instance has them, keep the value."""
    problem, grid = on_a_grid(draw)
    reference = probed(problem, any_set(draw, problem))
    guess = [any_guess(draw, grid, variable, grid.delta) for variable in reference]
    chosen = [any_cover(draw, grid, guessed) for guessed in guess]
    for either in (reference, chosen):
        lemmas.lemma_6_4_discretisation(ledger, grid, either)
    lemmas.lemma_6_4(ledger, grid, reference, guess, chosen)


@attack("lemma-6.4", cases=50)
def any_guess_through_santa_claus(draw: Draw, ledger: Ledger) -> None:
    """The program of any guess that describes a set is solved, by variables that cover the guess."""
    problem, grid = on_a_grid(draw)
    guess = [
        any_guess(draw, grid, variable, grid.delta) for variable in probed(problem, any_set(draw, problem))
    ]
    trace = from_guess(problem, grid, guess, Run(ledger=ledger))
    ledger.holds("lemma-6.4", "the program is solved", trace is not None, vacuous=not guess)


def many_copies(draw: Draw) -> tuple[TopR, Grid, Subset]:
    """A set of up to 150 variables of a few kinds, some thinned until they are light, and its instance."""
    eps, members = draw(unit_fractions(2, 9)), []
    for _ in range(draw(st.integers(1, 3))):
        chance, copies = draw(st.sampled_from((ONE, eps, eps / 20))), draw(st.sampled_from((1, 2, 7, 50)))
        law, jackpot = draw(laws(low=1)), draw(st.sampled_from((ZERO, _RARE)))
        atoms = [(value, (chance - jackpot) * mass) for value, mass in law.atoms]
        members += [Distribution([(ZERO, 1 - chance), *atoms, (1 / _RARE, jackpot)])] * copies
    problem = TopR(members, len(members), draw(st.integers(1, 4)))
    whole = Subset(tuple(range(len(members))))
    estimate = round_up(problem.value(whole) * draw(between(Rational(1, 2), Rational(9, 10))), _RARE)
    return problem, Grid.of(problem, estimate, eps), whole


def any_pool_cover(draw: Draw, grid: Grid, pool: Pool, room: int) -> list[Distribution]:
    """Up to `room` equal variables with as little as 1 - eps of each sum. Many light ones are the worst."""
    fewest = max(ceil(pool.tail(grid.step)), 1)
    count = draw(st.sampled_from((room, room, fewest)))
    each = with_tails({level: total / count for level, total in sorted(pool.tails.items())})
    return [any_cover(draw, grid, Profile(each, pool.excess / count))] * count


@attack("lemma-6.4", cases=80)
def any_cover_of_any_pool(draw: Draw, ledger: Ledger) -> None:
    """Variables that barely cover a guess with a pool keep the value, at crowded levels and above them."""
    problem, true, whole = many_copies(draw)
    grid = Grid(true.estimate, true.eps, true.k + draw(st.sampled_from((0, 100))), true.r)
    singles, _, _ = read_pooled_guess(problem, grid, dict.fromkeys(whole.subset, ONE))
    pooled = [x for j, x in enumerate(problem.variables) if j not in singles]
    reference = lemmas.Split([problem.variables[j] for j in singles], pooled)
    guess = [any_guess(draw, grid, x, grid.unit) for x in reference.singles]
    sums, short = Pool.of(map(grid.profile, pooled)), draw(between(0, grid.unit, steps=2))
    tails = {v: max(min(total, Rational(grid.crowd)) - short, ZERO) for v, total in sums.tails.items()}
    pool = Pool(tails, max(sums.excess - short * grid.top, ZERO))
    others = any_pool_cover(draw, grid, pool, grid.k - len(guess)) if pooled else []
    chosen = lemmas.Split([any_cover(draw, grid, guessed) for guessed in guess], others)
    lemmas.pooled_guarantee(ledger, grid, reference, guess, pool, chosen)


@attack("lemma-6.4", cases=25)
def any_pool_through_santa_claus(draw: Draw, ledger: Ledger) -> None:
    """The whole scheme with a pool, from a set with heavy, light and crowded parts."""
    problem, grid, whole = many_copies(draw)
    promise = from_reference(problem, grid, whole, Run(ledger=ledger), pooled=True).promise
    printed = (1 - SMALL_LOSS * grid.eps) * problem.value(whole)
    ledger.reaches("lemma-6.4", "the promise is at least the printed bound", promise.value, printed)


@attack("lemma-6.4", cases=150)
def any_draw_for_any_guess(draw: Draw, ledger: Ledger) -> None:
    """A set keeps what its loads promise, however low the estimate is, and whatever the draw missed."""
    listed = variables(draw, 6)
    problem = TopR(listed, len(listed), draw(st.integers(1, 3)))
    estimate = optimum(problem) * draw(st.sampled_from((ONE, Rational(1, 3), Rational(1, 50))))
    grid = Grid.of(problem, estimate, draw(unit_fractions(2, 9)))
    profiles = st.sampled_from([grid.profile(x) for x in listed])
    guess = draw(st.lists(profiles, max_size=min(len(listed), 2)))
    pool = Pool.of(draw(st.lists(profiles, max_size=6)))
    places = [*range(len(guess)), *(draw(st.sampled_from((len(guess), None))) for _ in listed[len(guess) :])]
    drawn = Assignment(tuple(draw(st.permutations(places))))
    program = santa_instance(problem, grid, guess, pool=pool)
    promise = lemmas.promise(grid, guess, pool, program.loads(drawn))
    promise.check(ledger, problem.value(subset_of(drawn)))


def for_rounding(draw: Draw) -> TopR:
    problem_variables = draw(st.lists(laws(), min_size=2, max_size=12))
    k = draw(st.integers(1, len(problem_variables)))
    return TopR(problem_variables, k, k + 1 - draw(st.integers(0, k)))


@attack("lemma-6.5", cases=120)
def any_solution_of_the_program(draw: Draw, ledger: Ledger) -> None:
    """Independent rounding keeps the value of any feasible (x, y) on average, not only of the optimum."""
    problem, eps = for_rounding(draw), draw(unit_fractions(2, 6))
    n, k = len(problem.variables), problem.k
    if k < n and draw(st.booleans()):
        split = draw(between(0, 1))
        x = [*[ONE] * (k - 1), split, 1 - split, *[ZERO] * (n - k - 1)]
    else:
        x = [1 - draw(between(0, 1)) for _ in range(n)]
        x = [share * k / max(sum(x, ZERO), Rational(k)) for share in x]
    atoms = [
        (value, i, mass) for i, variable in enumerate(problem.variables) for value, mass in variable.atoms
    ]
    taken, room = {}, Rational(problem.r)
    for value, i, mass in sorted(atoms, reverse=True):
        taken[i, value] = min(mass * x[i], room)
        room -= taken[i, value]
    y = tuple(tuple(taken[i, value] for value in law.values) for i, law in enumerate(problem.variables))
    solution = Relaxation(tuple(x), y, sum((value * amount for (_, value), amount in taken.items()), ZERO))
    lemmas.lemma_6_5_levels(ledger, problem, solution)
    lemmas.lemma_6_5(ledger, problem, solution, eps, [(1 - eps) * share for share in x])


@attack("lemma-6.5", cases=80)
def the_optimum_of_the_program(draw: Draw, ledger: Ledger) -> None:
    """Any set lies between what its tails promise and LP. Some draw is within 2 eps of LP if r is large."""
    problem = for_rounding(draw)
    trace = by_rounding(
        problem, draw(unit_fractions(2, 4)), Run(seed=draw(st.integers(0, 99)), ledger=ledger)
    )
    other = any_set(draw, problem)
    lemmas_large_r.any_draw(ledger, problem, trace.relaxation, other, problem.value(other))
    lemmas_large_r.promise(problem, trace.relaxation, other).check(ledger, problem.value(other))
