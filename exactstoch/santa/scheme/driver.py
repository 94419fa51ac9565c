"""The scheme as a method of `solve`, fed from any of the three sources of guesses."""

from dataclasses import replace

from exactstoch.arithmetic.rational import ZERO
from exactstoch.core.outcome import Details, Outcome
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.santa.lemmas import promises_enough
from exactstoch.santa.lemmas.objects import Trace, indicator
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.proof.rules import SantaProof
from exactstoch.santa.scheme.classes import classify
from exactstoch.santa.scheme.guesses import grid_size, read_guess
from exactstoch.santa.scheme.runs import NO_LUCK, from_solution
from exactstoch.santa.scheme.tree import GuessTree
from exactstoch.santa.search.decision import found, search, undecided
from exactstoch.schemes.guessing import count_in_words

_SUCCESS = "proved within epsilon"


def approximate(problem: SantaClaus, run: Run) -> Outcome[Assignment, SantaProof]:
    """An assignment from the scheme's own LP and rounding that meets every demand to 1 - epsilon.

    The search supplies references and certificates of infeasibility, never the assignment returned.
    """
    return _from_grid(problem, run) if run.guesses == "exhaustive" else _from_search(problem, run)


def _from_search(problem: SantaClaus, run: Run) -> Outcome[Assignment, SantaProof]:
    """Only a guess that promises 1 - 2 eps is run, so one is enough.

    That of a reference short by at most eps^2 always does. `guided` first tries a rougher one, which
    is easier to find.
    """
    shortfalls = [ZERO] if run.guesses == "optimum" else [run.epsilon, (run.epsilon / 2) ** 2]
    tried = 0
    try:
        types = classify(problem, run.epsilon, budget=run.budget)
        for shortfall in shortfalls:
            known = search(problem, replace(run, epsilon=shortfall))
            if known.solution is None:
                details = Details(stopped=known.details.stopped or "proved infeasible", guesses_tried=tried)
                return replace(known, epsilon=run.epsilon, details=details)
            reference, tried = indicator(known.solution), tried + 1
            if promises_enough(types, read_guess(types, reference)):
                break
        trace = from_solution(types, reference, run)
    except LimitReached as limit:
        return undecided(run, Details(stopped=str(limit), guesses_tried=tried))
    if trace is None:
        return undecided(run, Details(stopped=NO_LUCK, guesses_tried=tried))
    return _success(trace, run, tried, None)


def _from_grid(problem: SantaClaus, run: Run) -> Outcome[Assignment, SantaProof]:
    tree = size = None
    try:
        tree = GuessTree(classify(problem, run.epsilon, budget=run.budget))
        size = count_in_words(grid_size(tree.types))
        run.budget.announce(f"the grid holds {size} guesses before pruning")
        trace = tree.explore(run)
    except LimitReached as limit:
        return undecided(
            run, Details(stopped=str(limit), guesses_tried=tree.tried if tree else 0, grid_size=size)
        )
    if trace is not None:
        return _success(trace, run, tree.tried, size)
    known = search(problem, replace(run, epsilon=ZERO))
    refuted = known.solution is None
    run.ledger.holds(
        "theorem-2.1",
        "an instance with no good guess is infeasible",
        refuted,
        vacuous=known.status == "undecided",
    )
    details = Details(
        stopped=known.details.stopped or "no guess is left", guesses_tried=tree.tried, grid_size=size
    )
    return replace(known, epsilon=run.epsilon, details=details)


def _success(trace: Trace, run: Run, tried: int, size: str | None) -> Outcome[Assignment, SantaProof]:
    details = Details(stopped=_SUCCESS, guesses_tried=tried, grid_size=size, draws=len(trace.draws))
    return replace(found(trace.types.problem, trace.assignment, run), details=details)
