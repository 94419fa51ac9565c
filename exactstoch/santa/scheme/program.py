"""Step 3: the linear program S1 to S4 (Section 2.4)."""

from collections.abc import Mapping

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.budget import Budget
from exactstoch.santa.lemmas.objects import Fractional, Guess, Quota, Types
from exactstoch.santa.scheme.blocks import BlockProgram, Total

# The simplex takes ten seconds or more on a class whose LP has more entries than this.
_MOST_ENTRIES = 6000


def solve_program(
    types: Types, guess: Guess, budget: Budget | None = None, *, known: Fractional | None = None
) -> Fractional | None:
    """A solution y of the guess's LP, or `None` if there is none.

    No constraint joins two classes, so each class has its own LP, over the machines that the
    guess gives some of it.

    Parameters
    ----------
    types : Types
    guess : Guess
    budget : Budget, optional
    known : Fractional, optional
        A solution of the LP, which is kept for those classes whose own LP grows too large for the simplex.

    Returns
    -------
    Fractional or None
        The entries of y that are not 0, by (machine, job).

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> types = classify(SantaClaus([Machine(2, [10])], [Job([[5]])] * 3), Rational(1, 2))
    >>> print(sum(solve_program(types, {(0, 0): Quota(2, 2)}).values()))
    2
    >>> solve_program(types, {(0, 0): Quota(4, 4)}) is None
    True
    """
    by_class: dict[int, dict[int, Quota]] = {}
    for (i, t), quota in guess.items():
        by_class.setdefault(t, {})[i] = quota
    y: dict[tuple[int, int], Rational] = {}
    for t, quotas in by_class.items():
        part = _solve_class(types, t, quotas, budget or Budget(), None if known is None else _MOST_ENTRIES)
        if part is None and known is not None:
            part = {(i, j): known[i, j] for i in quotas for j in types.classes[t] if (i, j) in known}
        if part is None:
            return None
        y.update(part)
    return y


def _solve_class(
    types: Types, t: int, quotas: Mapping[int, Quota], budget: Budget, most_entries: int | None
) -> Fractional | None:
    budget.check()
    kept, jobs = 1 - types.parameters.xi, types.classes[t]
    (first, quota), *others = quotas.items()
    if not others and quota.lower == len(jobs) <= quota.upper:
        # One machine takes the whole class, so there is only one point to try.
        whole = {(first, j): ONE for j in jobs}
        loads = types.portions(whole)[first, t].loads if quota.small_loads else {}
        return whole if all(loads[d] >= kept * load for d, load in quota.small_loads.items()) else None
    totals = []
    for i, quota in quotas.items():
        totals.append(Total(i, t, lower=Rational(quota.lower), upper=Rational(quota.upper)))
        totals += [Total(i, t, d, lower=kept * load) for d, load in quota.small_loads.items()]
    return BlockProgram(types, [t], sorted(quotas), budget).solve(totals, most_entries)
