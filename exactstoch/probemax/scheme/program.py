"""Section 4.4: the Santa Claus instance of a guess, and the set that an assignment stands for."""

from collections.abc import Sequence

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.probemax.lemmas.objects import Guess, Preprocessed
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.scheme.loads import demand, load_vector
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus

_BYTES_PER_LOAD = 200


def santa_instance(
    problem: ProbeMax,
    instance: Preprocessed,
    guess: Guess,
    budget: Budget | None = None,
    levels: Sequence[Rational] | None = None,
) -> SantaClaus:
    """One machine of capacity k. At value v it demands ln(1 / p), and X weighs ln(1 / P(X <= v)).

    Its dimensions are the increasing critical `levels`, by default those that imply the others.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    guess : Guess
    budget : Budget, optional
    levels : sequence of Rational, optional

    Returns
    -------
    SantaClaus
        Its loads are rounded up, and its demands down.

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> guess = read_guess(problem, instance, Subset([0]))
    >>> program = santa_instance(problem, instance, guess)
    >>> program.capacities, program.dimensions
    ((1,), 1)
    """
    budget = budget or Budget()
    levels, delta = guess.dimensions if levels is None else levels, instance.parameters.delta
    budget.reserve(_BYTES_PER_LOAD * len(instance.variables) * len(levels))
    jobs = []
    for variable in instance.variables:
        budget.check()
        jobs.append(Job([load_vector(variable, levels, delta)]))
    return SantaClaus([Machine(problem.k, [demand(guess.estimates[v], delta) for v in levels])], jobs)


def assigned(solution: Assignment) -> Subset:
    """The variables whose jobs have a machine."""
    return Subset(tuple(j for j, machine in enumerate(solution.assignment) if machine is not None))
