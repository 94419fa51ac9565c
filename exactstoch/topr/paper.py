"""Section 6.2 for small r (Lemma 6.4): guess the laws of the best set, and let Santa Claus match them.

ProbeTop-r chooses k variables so as to maximise M, the expected sum of their r largest values. The *tail*
of a variable X at a level v is P(X >= v). The steps are:

1. Estimate the optimum, and put every variable on a common support (`estimate_grid`, `Grid.profile`).
2. Guess the tails of each variable of the best set S*. That is the paper's case 2, for small k
   (`read_guess`, `every_guess`). Its case 1, for large k, is wrong (erratum 13). In its place, only the few
   heavy variables are guessed singly, and the others by their sums (`read_pooled_guess`).
3. Ask Santa Claus for variables that cover the guess (`santa_instance`), and return them (`subset_of`).

`paper_algorithm` composes them. Large r has its own algorithm, in `paper_large_r`. The proofs are in
docs/schemes/top-r.md.

Examples
--------
>>> problem = TopR([Distribution({value: 1}) for value in (1, 4, 2)], k=1, r=1)
>>> paper_algorithm(problem, Parameters("1/2"), Run()).subset
(1,)

References
----------
D. Segev and S. Singla, "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping
Problems", arXiv:2007.13121, Section 6.2. The errata are in docs/errata.md.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import nlargest
from itertools import accumulate, combinations_with_replacement, pairwise, product, repeat
from typing import TypeAlias

from exactstoch.arithmetic.grid import floor, round_down
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError
from exactstoch.guessing.parameters import unit_fraction
from exactstoch.probemax.paper import greedy_estimate, inner_eps
from exactstoch.probemax.problem import Subset, probed
from exactstoch.probemax.proof.nodes import Node, threshold_bound
from exactstoch.probemax.relaxation.bound import best_threshold
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
from exactstoch.topr.paper_large_r import is_large, large_eps
from exactstoch.topr.problem import TopR

# Small r loses at most SMALL_LOSS * eps of the optimum.
SMALL_LOSS = 6
# A job's loads share their numbers, so each costs little more than its pointer.
_BYTES_PER_LOAD = 24
_BYTES_PER_VECTOR = 200


@dataclass(frozen=True, init=False)
class Parameters:
    """The paper's `eps`, and which lemma's algorithm runs: that of 6.5 if `large_r`, else that of 6.4.

    Raises
    ------
    InputError
        If eps is not one of 1/2, 1/3 and so on.

    Examples
    --------
    >>> [Parameters.for_epsilon("1/10", r).large_r for r in (1000, 1001)]
    [False, True]
    """

    eps: Rational
    large_r: bool

    def __init__(self, eps: Number, *, large_r: bool = False) -> None:
        object.__setattr__(self, "eps", unit_fraction(eps))
        object.__setattr__(self, "large_r", large_r)

    @classmethod
    def for_epsilon(cls, epsilon: Number, r: int) -> "Parameters":
        """The parameters that guarantee 1 - epsilon. The LP is its own bound, so large r may lose it all."""
        small = cls(inner_eps(epsilon, SMALL_LOSS))
        eps = large_eps(epsilon)
        return cls(eps, large_r=True) if is_large(r, eps) else small


# Step 1: the estimate and the common support.


@dataclass(frozen=True)
class Profile:
    """A variable cut at the top of the support: the law of what lies below, and the mean of the rest."""

    law: Distribution
    excess: Rational


@dataclass(frozen=True)
class Grid:
    """The support {0, step, ..., top} and the resolution of the guesses, for choosing k and keeping r.

    `estimate` is E, with E <= OPT <= 2 E. If the grid names its `problem`, the predicates hold the
    estimate, k, r and all variables to that instance.
    """

    estimate: Rational
    eps: Rational
    k: int
    r: int
    problem: TopR | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, problem: TopR, estimate: Rational, eps: Rational) -> "Grid":
        """The grid of an instance. No set has more than n variables, and none keeps more than it has."""
        k = min(problem.k, len(problem.variables))
        return cls(estimate, eps, k, min(problem.r, k), problem)

    @cached_property
    def flaw(self) -> str | None:
        """A condition that the grid breaks, if there is one."""
        if self.estimate <= 0 or min(self.k, self.r) < 1 or self.eps.numerator != 1 or self.eps == 1:
            return "E, k and r are positive, and eps is one of 1/2, 1/3 and so on"
        if (problem := self.problem) is None:
            return None
        true, root = Grid.of(problem, self.estimate, self.eps), Node.root(problem)
        if not (true.k <= self.k <= problem.k and true.r <= self.r <= problem.r):
            return "k and r are the instance's"
        bound = threshold_bound(problem, root, best_threshold(problem, root))[0]
        return None if self.estimate <= bound else "E <= OPT"

    @property
    def step(self) -> Rational:
        """eps E / r, so that rounding r values down costs less than eps E."""
        return self.eps * self.estimate / self.r

    @property
    def top(self) -> Rational:
        """E / eps. The paper's E / (r eps) can lie below E (erratum 14)."""
        return self.estimate / self.eps

    @property
    def delta(self) -> Rational:
        """The paper's delta^2. Tails are guessed in multiples of it, and excesses in those of delta top."""
        return self.eps**2 / self.k

    @property
    def crowd(self) -> int:
        """L, for guesses with a pool. A level is *crowded* if the tails of a set there add up to L."""
        return max(4 * self.r, floor(8 / self.eps)) + 1

    @property
    def machines(self) -> int:
        """The most machines of a guess with a pool: one for it, and at most L / eps for single variables."""
        return min(self.k, floor(self.crowd / self.eps)) + 1

    @property
    def unit(self) -> Rational:
        """What `delta` is to the paper's guesses, this is to those with a pool."""
        return self.eps**2 / (2 * self.machines)

    def profile(self, variable: Distribution) -> Profile:
        """The law of min(X, top), rounded down to the support, and the excess E (X - top)+."""
        if (known := self._profiles.get(variable.atoms)) is None:
            top, step = self.top, self.step
            law = Distribution((round_down(min(value, top), step), mass) for value, mass in variable.atoms)
            known = self._profiles[variable.atoms] = Profile(law, variable.excess(self.top))
        return known

    @cached_property
    def _profiles(self) -> dict[object, Profile]:
        return {}


def estimate_grid(problem: TopR, parameters: Parameters, budget: Budget | None = None) -> Grid | None:
    """The grid of the greedy estimate, or `None` if the optimum is 0.

    Parameters
    ----------
    problem : TopR
    parameters : Parameters
    budget : Budget, optional

    Returns
    -------
    Grid or None

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> print(grid.estimate, grid.step, grid.top)
    6 3/10 60
    """
    estimate = greedy_estimate(problem, budget)
    return Grid.of(problem, estimate, parameters.eps) if estimate else None


# Step 2, case 2: a guess of each variable's tails.

# One profile for each variable to be chosen.
Guess: TypeAlias = Sequence[Profile]


def law_of(tails: Mapping[Rational, Rational]) -> Distribution:
    """The law with P(X >= v) = tails[v] at its positive values. Raises `InputError` if there is none."""
    levels = sorted(tails)
    masses = [tail - above for tail, above in pairwise([ONE, *map(tails.__getitem__, levels), ZERO])]
    if min(masses) < 0 or min(levels, default=ONE) <= 0:
        raise InputError("a single's tails must fall from at most 1 to at least 0, on positive levels")
    return Distribution(zip([ZERO, *levels], masses, strict=True))


def rounded_profile(grid: Grid, profile: Profile, unit: Rational) -> Profile:
    """Each tail rounded down to a multiple of `unit`, and the excess to one of `unit` times the top."""
    tails = {level: round_down(profile.law.tail(level), unit) for level in profile.law.values if level}
    return Profile(law_of(tails), round_down(profile.excess, unit * grid.top))


def guess_for(grid: Grid, variable: Distribution) -> Profile:
    """The variable's profile, with its excess and every P(X >= v) rounded down."""
    return rounded_profile(grid, grid.profile(variable), grid.delta)


def read_guess(problem: TopR, grid: Grid, reference: Subset) -> Guess:
    """The guess that describes each variable of the reference, in its order.

    Parameters
    ----------
    problem : TopR
    grid : Grid
    reference : Subset

    Returns
    -------
    list of Profile

    Raises
    ------
    InfeasibleSolution
        If the set has more than k variables, repeats one, or names one that does not exist.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> guess = read_guess(problem, grid, Subset([0, 1]))
    >>> print(*(profile.law.mean for profile in guess))
    39/10 9/5
    """
    return [guess_for(grid, variable) for variable in probed(problem, reference)]


def every_guess(grid: Grid) -> Iterator[Guess]:
    """Every choice of k profiles in multiples of delta. A tail may be 0, unlike the paper's (erratum 18)."""
    levels = [i * grid.step for i in range(1, floor(grid.top / grid.step) + 1)]
    multiples = [i * grid.delta for i in range(floor(1 / grid.delta), -1, -1)]
    falling = combinations_with_replacement(multiples, len(levels))
    laws = (law_of(dict(zip(levels, tails, strict=True))) for tails in falling)
    profiles = (Profile(law, share * grid.top) for law, share in product(laws, multiples))
    return combinations_with_replacement(profiles, grid.k)


# Step 2, in place of case 1: a guess of a few single variables, and of one pool for all the others.


@dataclass(frozen=True)
class Pool:
    """Several variables, of which only sums are known.

    Parameters
    ----------
    tails
        The sum of P(X >= v) at some positive levels v. Any other level has that of the next one listed.
    excess
        The sum of their excesses over the top of the support.

    Examples
    --------
    >>> coin = Profile(Distribution({0: "1/2", 4: "1/2"}), Rational(0))
    >>> print(Pool.of([coin] * 3).tail(Rational(1)))
    3/2
    """

    tails: Mapping[Rational, Rational]
    excess: Rational

    @classmethod
    def of(cls, profiles: Iterable[Profile], weights: Iterable[Rational] = repeat(ONE)) -> "Pool":
        """The exact sums, in which each profile counts by its weight."""
        masses: dict[Rational, Rational] = {}
        excess = ZERO
        for profile, weight in zip(profiles, weights, strict=False):
            excess += weight * profile.excess
            for value, mass in profile.law.atoms:
                masses[value] = masses.get(value, ZERO) + weight * mass
        levels = sorted((level for level in masses if level > 0), reverse=True)
        return cls(dict(zip(levels, accumulate(map(masses.__getitem__, levels)), strict=True)), excess)

    def tail(self, level: Rational) -> Rational:
        """The sum at any positive level, which is that at the next level listed."""
        place = bisect_left(self._levels, level)
        return self.tails[self._levels[place]] if place < len(self._levels) else ZERO

    def highest_level(self, total: int) -> Rational:
        """The highest level at which the sum is `total` or more, or else 0."""
        return max((level for level, tail in self.tails.items() if tail >= total), default=ZERO)

    @cached_property
    def _levels(self) -> list[Rational]:
        return sorted(self.tails)


NO_POOL = Pool({}, ZERO)


def read_pooled_guess(
    problem: TopR, grid: Grid, weights: Mapping[int, Rational], most_singles: int | None = None
) -> tuple[list[int], Guess, Pool | None]:
    """The variables that are guessed singly, their guesses, and the pool, if any variable is left for it.

    `weights` is 1 on a set, or is a fractional point, whose partly chosen variables all join the pool.
    A member is *heavy*, and so a single, if its chance of passing the highest crowded level is above eps.
    With `most_singles`, only that many of the heaviest are.
    """
    profiles = {j: grid.profile(problem.variables[j]) for j, weight in weights.items() if weight}
    crowded = Pool.of(profiles.values(), [weights[j] for j in profiles]).highest_level(grid.crowd)
    chance = {j: 1 - profile.law.cdf(crowded) for j, profile in profiles.items()}
    heavy = [j for j in profiles if weights[j] == 1 and chance[j] > grid.eps]
    if most_singles is not None:
        heavy = sorted(nlargest(min(most_singles, len(heavy)), heavy, key=chance.__getitem__))
    guess = [rounded_profile(grid, profiles[j], grid.unit) for j in heavy]
    rest = sorted(profiles.keys() - set(heavy))
    if not rest:
        return heavy, guess, None
    return heavy, guess, rounded_pool(grid, Pool.of([profiles[j] for j in rest], [weights[j] for j in rest]))


def rounded_pool(grid: Grid, pool: Pool) -> Pool:
    """Each sum of tails cut off at L and rounded down to a multiple of the unit, and the excess likewise."""
    totals = {v: round_down(min(total, Rational(grid.crowd)), grid.unit) for v, total in pool.tails.items()}
    return Pool(falling_steps(totals), round_down(pool.excess, grid.unit * grid.top))


def falling_steps(totals: Mapping[Rational, Rational]) -> dict[Rational, Rational]:
    """A level is listed only if its sum is above the next one's, since that demand implies the others."""
    ladder = [*sorted(totals.items()), (ZERO, ZERO)]
    return {level: total for (level, total), (_, above) in pairwise(ladder) if total > above}


# Step 3: the Santa Claus instance, and the set that its assignment gives.


def demands_of(guess: Guess, pool: Pool | None) -> list[Pool]:
    """The figures that each machine demands: first those of the singles, and then the pool's."""
    return [Pool.of([single]) for single in guess] + ([] if pool is None else [pool])


def santa_instance(
    problem: TopR, grid: Grid, guess: Guess, budget: Budget | None = None, *, pool: Pool | None = None
) -> SantaClaus:
    """A job for each variable, a machine of capacity 1 for each profile, and a last one for the pool.

    A machine's dimensions are the excess, and P(X >= v) at each positive level v of its guess. These
    add up as they are, so the loads need no logarithm.

    Parameters
    ----------
    problem : TopR
    grid : Grid
    guess : sequence of Profile
    budget : Budget, optional
    pool : Pool, optional
        The sums for the variables that `guess` has no profile for.

    Returns
    -------
    SantaClaus

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = TopR([Distribution({value: 1}) for value in (4, 2, 1)], k=2, r=2)
    >>> grid = estimate_grid(problem, Parameters("1/10"))
    >>> guess = read_guess(problem, grid, Subset([0, 1]))
    >>> santa_instance(problem, grid, guess).capacities
    (1, 1)
    """
    budget = budget or Budget()
    demands = demands_of(guess, pool)
    capacities = [1] * len(guess) + ([] if pool is None else [max(grid.k - len(guess), 0)])
    levels = [sorted(demand.tails) for demand in demands]
    width = max(map(len, levels), default=0) + 1
    budget.reserve(len(problem.variables) * len(demands) * (_BYTES_PER_VECTOR + _BYTES_PER_LOAD * width))
    jobs = []
    for variable in problem.variables:
        budget.check()
        profile = grid.profile(variable)
        tails = [(value, profile.law.tail(value)) for value in profile.law.values]
        jobs.append(Job([_figures(profile.excess, tails, listed, width) for listed in levels]))
    vectors = (
        _figures(d.excess, sorted(d.tails.items()), listed, width)
        for d, listed in zip(demands, levels, strict=True)
    )
    return SantaClaus(map(Machine, capacities, vectors), jobs)


def _figures(
    excess: Rational, tails: Sequence[tuple[Rational, Rational]], levels: Sequence[Rational], width: int
) -> list[Rational]:
    """The excess, and then the tail at each of the rising `levels`, padded with zeros."""
    figures = [excess]
    for value, tail in tails:
        figures += [tail] * (bisect_right(levels, value) + 1 - len(figures))
    return figures + [ZERO] * (width - len(figures))


def subset_of(assignment: Assignment) -> Subset:
    """The variables that are on some machine."""
    return Subset(tuple(j for j, machine in enumerate(assignment.assignment) if machine is not None))


def paper_algorithm(
    problem: TopR,
    parameters: Parameters,
    run: Run,
    guesses: Iterable[tuple[Guess, Pool | None]] | None = None,
) -> Subset:
    """The best set that the guesses give. It is worth (1 - 6 eps) OPT if one of them describes S*.

    This is the algorithm for small r, whatever `parameters.large_r` says. Each guess comes with its pool. By
    default they are all those of case 2, which has none. Each set is held to what its guess promises. The
    other half of the proof, that the right guess promises nearly M(S*), is in `scheme.from_reference`.
    """
    # The lemmas speak of the objects above, so they load after them.
    from exactstoch.santa import scheme as santa
    from exactstoch.topr import lemmas

    best = Subset(())
    if (grid := estimate_grid(problem, parameters, run.budget)) is None:
        return best  # OPT is 0.
    for guess, pool in ((guess, None) for guess in every_guess(grid)) if guesses is None else guesses:
        program = santa_instance(problem, grid, guess, run.budget, pool=pool)
        if (solved := santa.exhaustive(program, grid.eps, run)) is None:
            continue
        promise = lemmas.promise(grid, guess, pool, program.loads(solved.assignment))
        lemmas.after_assigning(run.ledger, problem, grid, guess, pool, program, solved.assignment, promise)
        best = max(best, subset_of(solved.assignment), key=problem.value)
    return best
