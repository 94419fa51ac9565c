"""The steps of Sections 3.2 to 3.5, one function each."""

from collections.abc import Sequence
from itertools import pairwise

from exactstoch.arithmetic.grid import floor, log_size, round_down
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.errors import InputError
from exactstoch.prophets.lemmas.objects import Buckets, Guess, Placement, is_jump
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus

_BYTES_PER_LOAD = 400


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


def read_estimate(value: Rational, eps: Rational) -> Rational:
    """A short number in ((1 - eps) value, value], for a positive value."""
    return round_down(value, eps * power_of_two_below(value))


def power_of_two_below(value: Rational) -> Rational:
    """The greatest power of 2 that is at most a positive `value`."""
    power = Rational(2) ** log_size(value)
    return power if power <= value else power / 2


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
    """A placement as a solution of the instance of step 3."""
    bucket_of = {j: i for i, members in enumerate(placement) for j in members}
    return Assignment(tuple(map(bucket_of.get, range(len(problem.variables)))))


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
