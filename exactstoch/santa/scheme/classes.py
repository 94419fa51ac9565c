"""Step 1: segments, types and classes (Section 2.2)."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial

from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.parsing import exact
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.variables import copies
from exactstoch.santa.lemmas.objects import Types
from exactstoch.santa.lemmas.parameters import Parameters
from exactstoch.santa.problem import Pair, SantaClaus


def classify(
    problem: SantaClaus, epsilon: Rational, *, delta: Rational | None = None, budget: Budget | None = None
) -> Types:
    """The classes at which the scheme meets demands to 1 - epsilon.

    Claim 2.4 bounds delta by the number of types, which depends on delta. Unless `delta` is given,
    the number assumed is raised until it covers the number found. It need never pass n.

    Parameters
    ----------
    problem : SantaClaus
    epsilon : Rational
        Above 0 and at most 1. The paper's eps is half of it.
    delta : Rational, optional
        The largest small share, as 1/k.
    budget : Budget, optional

    Returns
    -------
    Types
        Its classes are numbered in the order of their first jobs.

    Raises
    ------
    InputError
        If `epsilon` or `delta` is not of that form.
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = SantaClaus([Machine(2, [10])], [Job([[1]]), Job([[9]]), Job([[2]])])
    >>> classify(problem, Rational(1, 2), delta=Rational(1, 5)).classes
    ((0, 2), (1,))
    """
    epsilon, budget = exact(epsilon), budget or Budget()
    if delta is not None:
        return _types(problem, Parameters(epsilon / 2, exact(delta)), budget)
    assumed = 1
    while True:
        types = _types(problem, Parameters.for_epsilon(problem, epsilon, assumed), budget)
        if types.calibrated:
            return types
        assumed = min(max(len(types.classes), assumed + assumed // 4), len(problem.jobs))


def segment(share: Rational, parameters: Parameters) -> int:
    """The least q >= 0 with share <= (1 + eps)^q delta.

    The power can have billions of digits, so it is formed only where it could equal share / delta.
    """
    ratio, growth = share / parameters.delta, 1 + parameters.eps
    if ratio <= 1:
        return 0
    bits = 64 + ceil(1 / parameters.eps).bit_length()
    while True:
        (low, high), (step_low, step_high) = log_bounds(ratio, bits), _log_of_growth(growth, bits)
        q, at_most = ceil(low / step_high), ceil(high / step_low)
        if q == at_most:
            return q
        if at_most == q + 1 and q * (growth.numerator.bit_length() - 1) <= ratio.numerator.bit_length():
            return q if ratio <= growth**q else at_most
        bits *= 2


def type_vector(types: Types, t: int) -> dict[Pair, int]:
    """The segment of class t at each active pair."""
    problem, job = types.problem, types.classes[t][0]
    return {pair: segment(problem.share(job, *pair), types.parameters) for pair in problem.active}


_log_of_growth = lru_cache(maxsize=16)(log_bounds)


def _types(problem: SantaClaus, parameters: Parameters, budget: Budget) -> Types:
    """Split the jobs pair by pair. A job that is alone in its class needs no more logarithms."""
    segment_of = cache(partial(segment, parameters=parameters))
    # Copies of a job never part, so one stands for all.
    alike = {jobs[0]: jobs for jobs in copies(job.loads for job in problem.jobs)}
    groups = [list(alike)] if alike else []
    for pair in problem.active:
        if len(groups) == len(alike):
            break
        budget.check()
        groups = [part for group in groups for part in _split(problem, group, pair, segment_of)]
    classes = sorted(tuple(sorted(j for first in group for j in alike[first])) for group in groups)
    return Types(problem, parameters, tuple(classes))


def _split(
    problem: SantaClaus, jobs: list[int], pair: Pair, segment_of: Callable[[Rational], int]
) -> Sequence[list[int]]:
    if len(jobs) == 1:
        return [jobs]
    return [[jobs[k] for k in part] for part in copies(segment_of(problem.share(j, *pair)) for j in jobs)]
