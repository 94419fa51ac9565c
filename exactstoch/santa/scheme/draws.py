"""Steps 3 and 4 on one guess, with the claims checked. Every source of guesses ends here."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.run import Run
from exactstoch.errors import InputError
from exactstoch.santa import lemmas
from exactstoch.santa.paper import (
    COIN_STREAM,
    MOST_DRAWS,
    Fractional,
    Guess,
    Types,
    read_guess,
    roundings_by,
    within_capacities,
)
from exactstoch.santa.scheme.program import solve_program
from exactstoch.santa.scheme.trace import Trace, meets_demands

NO_LUCK = f"none of {MOST_DRAWS} draws met the demands"


def from_solution(types: Types, reference: Fractional, run: Run) -> Trace | None:
    """Steps 2 to 4 for a solution of (II) to (IV) with whole counts, or `None` if every draw fails."""
    guess = read_guess(types, reference)
    check_guess(types, guess, reference, run)
    y = solve_program(types, guess, run.budget)
    run.ledger.holds("lemma-2.2", "the LP is feasible", y is not None, vacuous=not guess)
    return None if y is None else first_lucky(checked_draws(types, guess, y, run, reference))


def guess_draws(types: Types, guess: Guess, run: Run) -> Iterator[Trace]:
    """A trace for each draw from a given guess. There is none if it breaks a capacity or its LP fails."""
    require_guess(types, guess)
    if within_capacities(types, guess) and (y := solve_program(types, guess, run.budget)) is not None:
        yield from checked_draws(types, guess, y, run)


def check_guess(types: Types, guess: Guess, reference: Fractional, run: Run) -> None:
    """The claims about a guess that was read off `reference`."""
    lemmas.require_types(run.ledger, types)
    ledger, described = run.ledger, lemmas.describes(types, guess, reference)
    ledger.holds("lemma-2.2", "the guess describes the reference", described, vacuous=not reference)
    ledger.holds("theorem-2.1", "sum of N-up <= k_i", within_capacities(types, guess), vacuous=not guess)
    lemmas.lemma_2_2(ledger, types, guess, reference)
    lemmas.lemma_2_3_promise(ledger, types, guess, reference)


def checked_draws(
    types: Types, guess: Guess, y: Fractional, run: Run, reference: Fractional | None = None
) -> Iterator[Trace]:
    """A trace for each draw from the LP solution `y`, with its claims checked. A whole `y` gives one."""
    lemmas.solves_program(run.ledger, types, guess, y)
    chance = lemmas.miss_chance(run.ledger, types, guess, y)
    coins = _CountedCoins(run.seed, COIN_STREAM)
    for drawn in roundings_by(coins, types, y, run):
        if reference is not None:
            lemmas.claim_2_5(run.ledger, types, reference, drawn)
        lemmas.theorem_2_1(run.ledger, types, guess, drawn)
        trace = Trace(types, guess, y, (drawn,), coins.flipped, chance)
        coins.flipped = 0
        yield trace
        if not trace.fractional:
            return
        run.budget.check()


class _CountedCoins(Coins):
    flipped = 0

    def flip(self, probability: Rational) -> bool:
        self.flipped += 1
        return super().flip(probability)


def first_lucky(traces: Iterator[Trace]) -> Trace | None:
    """The first draw that meets the demands, with those before it, or `None` after `MOST_DRAWS` failures."""
    draws = []
    for trace in islice(traces, MOST_DRAWS):
        draws.append(trace.assignment)
        if meets_demands(trace):
            return replace(trace, draws=tuple(draws))
    return None


def require_guess(types: Types, guess: Guess) -> None:
    """Raise `InputError` unless `guess` has the form that Step 2 gives it, of which the claims speak."""
    for (i, t), quota in guess.items():
        place = f"the guess for machine {i} and class {t}"
        if not (0 <= i < len(types.problem.machines) and 0 <= t < len(types.classes)):
            raise InputError(f"{place} names a machine or a class that does not exist")
        if not 0 <= quota.lower <= quota.upper:
            raise InputError(f"{place} needs 0 <= lower <= upper")
        for d, load in quota.small_loads.items():
            if d not in types.problem.active_dimensions[i] or not types.is_small((i, t), d):
                raise InputError(f"{place} has a load in dimension {d}, where the class is not small")
            if not 0 <= load <= 1 or load % types.step:
                raise InputError(f"{place} needs loads from 0 to 1, in multiples of {readable(types.step)}")
