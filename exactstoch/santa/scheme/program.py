"""Step 3: the linear program S1 to S4 (Section 2.4)."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.santa.lemmas.objects import Fractional, Guess, Types
from exactstoch.santa.scheme.blocks import BlockProgram, Total


def solve_program(types: Types, guess: Guess, budget: Budget | None = None) -> Fractional | None:
    """A solution y of the guess's LP, or `None` if there is none.

    No constraint joins two classes, so each class has its own LP, over the machines that the
    guess gives some of it.
    """
    by_class: dict[int, list[Total]] = {}
    for (i, t), quota in guess.items():
        totals = by_class.setdefault(t, [])
        totals.append(Total(i, t, lower=Rational(quota.lower), upper=Rational(quota.upper)))
        for d, guessed in quota.small_loads.items():
            totals.append(Total(i, t, d, lower=(1 - types.parameters.xi) * guessed))
    y: dict[tuple[int, int], Rational] = {}
    for t, totals in by_class.items():
        machines = sorted({total.machine for total in totals})
        part = BlockProgram(types, [t], machines, budget or Budget()).solve(totals)
        if part is None:
            return None
        y.update(part)
    return y
