"""Section 3 of the paper: the scheme for Free-Order Prophets, step by step.

The variables are seen one at a time, in an order of our choice, and we may stop and take the one in view.
If X is the variable at time t, the order is worth V[t] = V[t + 1] + E[(X - V[t + 1])+] from then on, and
V[n + 1] = 0. OPT is the greatest V[1].

1. Estimate OPT by E, and cut the best order into *buckets* wherever V passes a multiple of eps OPT
   (Section 3.2).
2. Guess what is left after each bucket, and what the bucket adds. That names no variable (Section 3.3).
3. Let the Santa Claus scheme find variables that add as much to each bucket (Section 3.4).
4. See those buckets in turn (Section 3.5).

The algorithm does not know the best order, so it tries every guess. Only the proof takes step 1.
`paper_algorithm`, at the end, puts the steps together. `scheme` runs the same steps on far fewer guesses.

A variable at which V passes such a multiple is a bucket by itself, a *jump*. The K jumps lie between K + 1
*stable* buckets, which may be empty. Buckets are numbered from 0 and against time: bucket 0 is the paper's
B_1, which is seen last. A bucket's *BaseVal* is the value of all that is seen after it, and its *rise* is
what it adds to that. *BaseGuess* and *DeltaGuess* are the guesses of these two.

Examples
--------
Even a coarse grid holds millions of guesses, so this tries only the one that describes the best order.

>>> problem = Prophets([Distribution({2: 1}), Distribution({0: "1/2", 8: "1/2"})])
>>> parameters, run = Parameters("1/10"), Run()
>>> buckets = partition(problem, [1, 0], parameters.eps)
>>> buckets.members
((), (0,), (), (1,), ())
>>> guess = read_guess(buckets, parameters.eps)
>>> policy = paper_algorithm(problem, parameters, run, [guess], reference=[1, 0])
>>> print(policy.order, problem.value(policy), run.ledger.tallies()["theorem-3.1"].held > 0)
(1, 0) 5 True

References
----------
D. Segev and S. Singla, "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping
Problems", arXiv:2007.13121, Section 3. The errata are in docs/errata.md, and the constants are derived in
docs/schemes/prophets.md.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import TypeAlias

from exactstoch.arithmetic.grid import ceil, floor, log_size, round_down
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.errors import InputError, located
from exactstoch.guessing.parameters import end_to_end, unit_fraction
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus

# The scheme keeps 1 - LOSS * eps of the optimum.
LOSS = 7
_BYTES_PER_LOAD = 400


@dataclass(frozen=True, init=False)
class Parameters:
    """The paper's `eps`, and the `delta` of the Santa Claus scheme, which `None` leaves to that scheme.

    That scheme may miss a demand by the share `violation`, which is by default eps, as Corollary 3.3 needs.

    Raises
    ------
    InputError
        If eps is not one of 1/2, 1/3 and so on, or the violation is not above 0 and at most 1.

    Examples
    --------
    >>> print(Parameters.for_epsilon("1/10").eps)
    1/70
    """

    eps: Rational
    delta: Rational | None
    violation: Rational

    def __init__(self, eps: Number, delta: Number | None = None, violation: Number | None = None) -> None:
        object.__setattr__(self, "eps", unit_fraction(eps))
        object.__setattr__(self, "delta", None if delta is None else exact(delta))
        with located("the violation"):
            object.__setattr__(self, "violation", self.eps if violation is None else end_to_end(violation))

    @property
    def named(self) -> dict[str, Rational]:
        """Those that are set, under their names in `--parameter`."""
        return {"eps": self.eps, "violation": self.violation} | (
            {} if self.delta is None else {"delta": self.delta}
        )

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The coarsest eps that keeps 1 - epsilon of the optimum."""
        return cls(Rational(1, ceil(LOSS / end_to_end(epsilon))))


# Section 3.2, step 1: an estimate E of OPT, and the buckets of an order.


def read_estimate(value: Rational, eps: Rational) -> Rational:
    """A short number in ((1 - eps) value, value], for a positive value."""
    return round_down(value, eps * power_of_two_below(value))


def power_of_two_below(value: Rational) -> Rational:
    """The greatest power of 2 that is at most a positive `value`."""
    power = Rational(2) ** log_size(value)
    return power if power <= value else power / 2


def estimates(problem: Prophets, eps: Rational) -> Iterator[Rational]:
    """Every estimate that the optimum can have, from the top: any order is worth at least half of it.

    The last one is at most that order's value, or all of them could be above the optimum (erratum 15).

    Parameters
    ----------
    problem : Prophets
    eps : Rational
        One of 1/2, 1/3, 1/4 and so on.

    Returns
    -------
    iterator of Rational
        It is empty if the optimum is 0.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> print(*estimates(problem, Rational(1, 2)))
    8 6 4
    """
    if value := problem.value(StoppingPolicy(range(len(problem.variables)))):
        estimate = read_estimate(2 * value, eps)
        while estimate > value:
            yield estimate
            # The nudge makes a power of 2 take the shorter step of the octave below it.
            estimate -= eps * power_of_two_below((1 - eps / 2) * estimate)
        yield estimate


# The variables of each bucket, in the order in which they are seen: the earliest first.
Placement: TypeAlias = tuple[tuple[int, ...], ...]


def is_jump(bucket: int) -> bool:
    """Buckets alternate between stable and jump, and both ends are stable."""
    return bucket % 2 == 1


@dataclass(frozen=True)
class Buckets:
    """Step 1. `base_values` holds each bucket's BaseVal, and then the value of the whole order.

    `problem` is the instance that they were cut from. Predicates work the values out again from it.
    """

    members: Placement
    base_values: tuple[Rational, ...]
    problem: Prophets | None = field(default=None, compare=False, repr=False)

    @property
    def value(self) -> Rational:
        """OPT, if the order is optimal. The lemmas hold for any order, with its value as OPT."""
        return self.base_values[-1]

    @property
    def jumps(self) -> int:
        return len(self.members) // 2

    @property
    def rises(self) -> tuple[Rational, ...]:
        """What each bucket adds to the value."""
        return tuple(after - before for before, after in pairwise(self.base_values))


def partition(
    problem: Prophets, order: Sequence[int], eps: Rational, budget: Budget | None = None
) -> Buckets:
    """Step 1: at most 1 / eps jumps, between stable buckets that each rise by less than eps OPT.

    The variable at time t jumps when (V[t + 1], V[t]] holds a multiple of eps OPT (errata 3 and 4).

    Parameters
    ----------
    problem : Prophets
    order : sequence of int
    eps : Rational
        One of 1/2, 1/3, 1/4 and so on.
    budget : Budget, optional

    Returns
    -------
    Buckets
        The last seen comes first.

    Raises
    ------
    InputError
        If the order is worth 0.
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> partition(problem, [0, 1], Rational(1, 10)).members
    ((), (1,), (), (0,), ())
    """
    step = eps * problem.value(StoppingPolicy(tuple(order)))
    if not step:
        raise InputError("the order is worth 0, so it has no buckets; give one that is worth more")
    members: list[list[int]] = [[]]
    base_values = [ZERO]
    worth, next_multiple, budget = ZERO, step, budget or Budget()
    for j in reversed(order):
        budget.check()
        later, worth = worth, problem.variables[j].expected_max(worth)
        if worth >= next_multiple:
            next_multiple = (floor(worth / step) + 1) * step
            members += [[j], []]
            base_values += [later, worth]
        else:
            members[-1].append(j)
    return Buckets(tuple(tuple(reversed(bucket)) for bucket in members), (*base_values, worth), problem)


# Section 3.3, step 2: the guess.


@dataclass(frozen=True)
class Guess:
    """Step 2: the estimate E of the optimum, and each bucket's BaseGuess and DeltaGuess."""

    eps: Rational
    estimate: Rational
    bases: tuple[Rational, ...]
    deltas: tuple[Rational, ...]

    def __post_init__(self) -> None:
        if len(self.bases) != len(self.deltas) or len(self.bases) % 2 == 0:
            raise InputError(
                f"the guess has {len(self.bases)} bases and {len(self.deltas)} deltas; "
                "give one of each for 2K + 1 buckets"
            )

    @property
    def unit(self) -> Rational:
        """eps^2 E, the accuracy of the guesses."""
        return self.eps**2 * self.estimate


def read_guess(buckets: Buckets, eps: Rational) -> Guess:
    """Step 2: each BaseVal and each rise, rounded down to a multiple of eps^2 E.

    Parameters
    ----------
    buckets : Buckets
    eps : Rational
        One of 1/2, 1/3, 1/4 and so on.

    Returns
    -------
    Guess

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> guess = read_guess(partition(problem, [0, 1], eps), eps)
    >>> print(guess.estimate, *guess.deltas)
    24/5 0 246/125 0 372/125 0
    """
    return guess_for(buckets.base_values, eps)


def guess_for(base_values: Sequence[Rational], eps: Rational) -> Guess:
    """Step 2 from each bucket's BaseVal and then the value of them all."""
    estimate = read_estimate(base_values[-1], eps)
    unit = eps**2 * estimate
    bases = tuple(round_down(base, unit) for base in base_values[:-1])
    rises = (after - before for before, after in pairwise(base_values))
    return Guess(eps, estimate, bases, tuple(round_down(rise, unit) for rise in rises))


def last_point(eps: Rational) -> int:
    """The greatest guess, in units of eps^2 E. It reaches E / (1 - eps), as a BaseVal can (erratum 5)."""
    return floor(1 / (eps**2 * (1 - eps)))


def all_guesses(problem: Prophets, eps: Rational) -> Iterator[Guess]:
    """The whole grid: an estimate, a number K of jumps, and two numbers for each of 2K + 1 buckets."""
    for estimate in estimates(problem, eps):
        points = [units * eps**2 * estimate for units in range(last_point(eps) + 1)]
        for jumps in range(1, min(len(problem.variables), floor(1 / eps)) + 1):
            for bases in product(points, repeat=2 * jumps + 1):
                for deltas in product(points, repeat=2 * jumps + 1):
                    yield Guess(eps, estimate, bases, deltas)


# Section 3.4, step 3: the Santa Claus instance.


def santa_instance(problem: Prophets, guess: Guess, budget: Budget | None = None) -> SantaClaus:
    """Step 3: a machine for each bucket, on which variable X weighs E[(X - BaseGuess)+].

    Parameters
    ----------
    problem : Prophets
    guess : Guess
    budget : Budget, optional

    Returns
    -------
    SantaClaus
        Each machine demands its bucket's DeltaGuess, and that of a jump has capacity 1.

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> guess = read_guess(partition(problem, [0, 1], eps), eps)
    >>> [machine.capacity for machine in santa_instance(problem, guess).machines]
    [None, 1, None, 1, None]
    """
    budget = budget or Budget()
    budget.reserve(_BYTES_PER_LOAD * len(problem.variables) * len(guess.bases))
    machines = [Machine(1 if is_jump(i) else None, [delta]) for i, delta in enumerate(guess.deltas)]
    jobs = []
    for variable in problem.variables:
        budget.check()
        jobs.append(Job([variable.excess(base)] for base in guess.bases))
    return SantaClaus(machines, jobs)


def as_assignment(problem: Prophets, placement: Placement) -> Assignment:
    """A placement as a solution of the instance of step 3. Lemma 3.2 takes the best order's buckets."""
    bucket_of = {j: i for i, members in enumerate(placement) for j in members}
    return Assignment(tuple(map(bucket_of.get, range(len(problem.variables)))))


# Section 3.5: the final order.


def place(guess: Guess, solution: Assignment) -> Placement:
    """The variables of each bucket. Bucket 0 has no capacity, so it takes the unassigned ones (erratum 6).

    Parameters
    ----------
    guess : Guess
    solution : Assignment
        A solution of the instance of step 3.

    Returns
    -------
    Placement

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> guess = read_guess(partition(problem, [0, 1], eps), eps)
    >>> placement = place(guess, Assignment([3, None]))
    >>> placement, final_order(placement)
    (((1,), (), (), (0,), ()), (0, 1))
    """
    members: list[list[int]] = [[] for _ in guess.bases]
    for j, bucket in enumerate(solution.assignment):
        members[bucket or 0].append(j)
    return tuple(map(tuple, members))


def final_order(placement: Placement) -> tuple[int, ...]:
    """Section 3.5: the last bucket is seen first."""
    return tuple(j for members in reversed(placement) for j in members)


def paper_algorithm(
    problem: Prophets,
    parameters: Parameters,
    run: Run,
    guesses: Iterable[Guess] | None = None,
    *,
    reference: Sequence[int] | None = None,
) -> StoppingPolicy:
    """Theorem 3.1: the best order that the guesses give. That of the whole grid is worth (1 - 7 eps) OPT.

    The lemmas compare each order with a `reference`, and skip a guess that does not describe it. In the paper
    that is the best order, and here by default the variables as listed. It has no say in the result.
    """
    # The lemmas speak of the objects above, so they load after them.
    from exactstoch.prophets import lemmas
    from exactstoch.santa import scheme as santa

    eps, ledger, best = parameters.eps, run.ledger, problem.best_policy([])
    if not any(estimates(problem, eps)):
        return best  # OPT is 0.
    buckets = partition(problem, range(len(problem.variables)) if reference is None else reference, eps)
    for guess in all_guesses(problem, eps) if guesses is None else guesses:
        instance = santa_instance(problem, guess)
        lemmas.lemma_3_2(ledger, buckets, guess, instance, problem)
        solved = santa.exhaustive(instance, parameters.violation, run, delta=parameters.delta)  # Theorem 2.1
        if solved is None:
            continue
        placement = place(guess, solved.assignment)
        order = final_order(placement)
        lemmas.promise(problem, guess, solved.assignment).check(ledger, problem.value(StoppingPolicy(order)))
        if parameters.violation <= guess.eps:  # The printed claims need loads that are this close.
            lemmas.corollary_3_3(ledger, problem, guess, placement)
            lemmas.claim_3_4(ledger, problem, buckets, guess, placement)
            lemmas.claim_3_5(ledger, problem, buckets, guess, placement)
            lemmas.theorem_3_1(ledger, problem, buckets, guess, order)
        best = max(best, problem.best_policy(order), key=problem.value)
    return best
