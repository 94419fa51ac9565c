"""The draws of the Santa Claus scheme for `--guess`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimViolation, Ledger
from exactstoch.core.run import Run
from exactstoch.errors import InputError, InvalidProof
from exactstoch.guessing.audit import given
from exactstoch.santa.lemmas.objects import Fractional, Guess, Trace, Types
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.scheme.classes import classify
from exactstoch.santa.scheme.guesses import require_guess, within_capacities
from exactstoch.santa.scheme.program import solve_program
from exactstoch.santa.scheme.runs import checked_draws
from exactstoch.santa.scheme.steps.checking import require_same_instance, stated_solution, stated_types
from exactstoch.santa.scheme.steps.record import SantaSteps, read_quotas
from exactstoch.santa.scheme.tree import exhaustive
from exactstoch.santa.scheme.working import from_relaxation, nearest_point

_MOST_REDRAWS = 16


def given_draws(
    problem: SantaClaus, violation: Rational, delta: Rational | None, run: Run
) -> Iterator[Trace]:
    """Draws for the Santa Claus instance that another scheme made of the guess in `run.guess`.

    They repeat that trace's own steps if those fit this instance. Otherwise a Santa Claus guess is sought.
    """
    steps = given(run, "santa", SantaSteps)
    if steps is not None and delta is not None:
        draws = repeated_draws(problem, violation, delta, steps, run)
        if (first := next(draws, None)) is not None:
            yield first
            yield from draws
            return
    if steps is not None:
        run.budget.announce("the trace's Santa Claus steps do not fit this run, so they are made afresh")
    if delta is not None and not classify(problem, violation, delta=delta, budget=run.budget).calibrated:
        if (point := nearest_point(problem, violation, run.budget)) is not None:
            yield from from_relaxation(problem, violation, delta, run, point=point)
    elif (found := exhaustive(problem, violation, run, delta=delta)) is not None:
        yield found


def repeated_draws(
    problem: SantaClaus, violation: Rational, delta: Rational, steps: SantaSteps, run: Run
) -> Iterator[Trace]:
    """Draws from the guess in `steps`, or none unless those steps fit the instance.

    The first one yielded is the one at which they ended, so the same seed gives the same solution.
    """
    if (fitting := _fitting(problem, violation, delta, steps)) is None:
        return
    types, guess, known = fitting
    if (y := solve_program(types, guess, run.budget, known=known)) is not None:
        draws = checked_draws(types, guess, y, run)
        earlier = list(islice(draws, max(len(steps.draws), 1)))
        yield replace(earlier[-1], draws=tuple(trace.assignment for trace in earlier))
        yield from islice(draws, _MOST_REDRAWS)


def _fitting(
    problem: SantaClaus, violation: Rational, delta: Rational, steps: SantaSteps
) -> tuple[Types, Guess, Fractional] | None:
    try:
        require_same_instance(problem, steps)
        types, guess = stated_types(problem, violation, delta, steps.classes), read_quotas(steps.guess)
        require_guess(types, guess)
        known = stated_solution(types, guess, steps, Ledger())
    except (InputError, InvalidProof, ClaimViolation):
        return None
    return (types, guess, known) if within_capacities(types, guess) else None
