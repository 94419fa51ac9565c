"""Lemma 6.4, case 2: from a guess to a set, through Santa Claus."""

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import Subset, probed
from exactstoch.probemax.scheme.runs import assigned
from exactstoch.santa import scheme as santa
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
from exactstoch.topr import lemmas
from exactstoch.topr.lemmas.objects import Grid, Guess, Profile, SmallTrace
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.guesses import read_guess

_BYTES_PER_LOAD = 200


def santa_instance(problem: TopR, grid: Grid, guess: Guess, budget: Budget | None = None) -> SantaClaus:
    """A job for each variable, and a machine of capacity 1 for each guessed profile.

    A machine's dimensions are the excess, and P(X >= v) at each positive value v of its guessed
    law. It takes a single job, so the probabilities need no logarithm to make them add up.
    """
    budget = budget or Budget()
    levels = [[value for value in guessed.law.values if value] for guessed in guess]
    width = max(map(len, levels), default=0)
    budget.reserve(_BYTES_PER_LOAD * len(problem.variables) * len(guess) * (width + 2))

    def figures(profile: Profile, slot: int) -> list[Rational]:
        tails = [profile.law.tail(level) for level in levels[slot]]
        return [profile.excess, *tails, *[ZERO] * (width - len(tails))]

    jobs = []
    for profile in map(grid.profile, problem.variables):
        budget.check()
        jobs.append(Job([figures(profile, slot) for slot in range(len(guess))]))
    return SantaClaus([Machine(1, figures(guessed, slot)) for slot, guessed in enumerate(guess)], jobs)


def from_guess(problem: TopR, grid: Grid, guess: Guess, run: Run) -> SmallTrace | None:
    """A set that covers the guess, found from the guess alone. `None` means that no set meets it."""
    trace = santa.exhaustive(santa_instance(problem, grid, guess, run.budget), grid.eps, run)
    if trace is None:
        return None
    chosen = _chosen(problem, grid, guess, trace.assignment, run)
    lemmas.lemma_6_4_cover(run.ledger, grid, guess, chosen)
    return SmallTrace(grid, guess, trace, assigned(trace.assignment))


def from_reference(problem: TopR, grid: Grid, reference: Subset, run: Run) -> SmallTrace:
    """Run on the guesses that describe `reference`, and check Lemma 6.4. The LP sees only the guesses."""
    guess, variables = read_guess(problem, grid, reference), probed(problem, reference)
    described = (lemmas.describes(grid, g, grid.profile(x)) for g, x in zip(guess, variables, strict=True))
    run.ledger.holds("lemma-6.4", "the guess describes the reference", all(described), vacuous=not guess)
    lemmas.lemma_6_4_discretisation(run.ledger, grid, variables)
    slot_of = {j: slot for slot, j in enumerate(reference.subset)}
    assignment = Assignment(tuple(map(slot_of.get, range(len(problem.variables)))))
    trace = santa.from_reference(santa_instance(problem, grid, guess, run.budget), assignment, grid.eps, run)
    lemmas.lemma_6_4(run.ledger, grid, variables, guess, _chosen(problem, grid, guess, trace.assignment, run))
    return SmallTrace(grid, guess, trace, assigned(trace.assignment))


def _chosen(problem: TopR, grid: Grid, guess: Guess, assignment: Assignment, run: Run) -> list[Distribution]:
    """The variable on each machine, checked to cover its guess. An empty machine holds the constant 0."""
    on_machine = dict(zip(assignment.assignment, problem.variables, strict=True))
    chosen = [on_machine.get(slot) or Distribution({0: 1}) for slot in range(len(guess))]
    covered = (lemmas.covers(grid, g, grid.profile(x)) for g, x in zip(guess, chosen, strict=True))
    nothing_asked = not any(guessed.law.mean or guessed.excess for guessed in guess)
    run.ledger.holds("lemma-6.4", "each variable covers its guess", all(covered), vacuous=nothing_asked)
    lemmas.lemma_6_4_discretisation(run.ledger, grid, chosen)
    return chosen
