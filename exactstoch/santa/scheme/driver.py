"""The scheme as a method of `solve`, fed from any source of guesses, and its runs from one guess."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Details, Outcome
from exactstoch.core.run import Run
from exactstoch.errors import InputError, InvalidProof, LimitReached, located
from exactstoch.guessing.audit import given, given_guess
from exactstoch.guessing.best import NO_GUESS_LEFT, PROVED, described
from exactstoch.guessing.loop import count_in_words
from exactstoch.santa.lemmas import promise, promises_enough
from exactstoch.santa.paper import (
    MOST_DRAWS,
    Guess,
    Types,
    classify,
    indicator,
    read_guess,
)
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.proof.rules import SantaProof
from exactstoch.santa.scheme.draws import NO_LUCK, first_lucky, from_solution, guess_draws
from exactstoch.santa.scheme.from_point import refined_draws
from exactstoch.santa.scheme.guesses import GuessTree, grid_size, repeated_draws
from exactstoch.santa.scheme.trace import (
    QuotaRecord,
    SantaSteps,
    Trace,
    read_quotas,
    stated_types,
    work_of,
    write_trace,
)
from exactstoch.santa.search.decision import found, search, undecided


def approximate(problem: SantaClaus, run: Run) -> Outcome[Assignment, SantaProof]:
    """An assignment from the scheme's own LP and rounding that meets every demand to 1 - epsilon.

    The search supplies references and certificates of infeasibility, never the assignment returned.
    """
    driver = _Driver(problem, run)
    try:
        if run.guess is not None:
            return driver.from_given()
        if run.guesses == "relaxation":
            return driver.first_success(refined_draws(problem, driver.violation, run)) or driver.from_grid()
        return driver.from_grid() if run.guesses == "exhaustive" else driver.from_search()
    except LimitReached as limit:
        return undecided(run, driver.details(str(limit)))


def from_guess(types: Types, guess: Guess, run: Run) -> Trace | None:
    """Steps 3 and 4 on a guess alone, redrawing until every demand is met to 1 - 2 eps.

    Parameters
    ----------
    types : Types
    guess : Guess
    run : Run
        The seed, the budget and the ledger.

    Returns
    -------
    Trace or None
        `None` if the guess breaks a capacity, its LP is infeasible, or none of 100 draws met the demands.

    Raises
    ------
    InputError
        If the guess does not have the form that Step 2 gives it.
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> types = classify(SantaClaus([Machine(2, [10])], [Job([[5]])] * 3), Rational(1, 5))
    >>> from_guess(types, {(0, 0): Quota(2, 2)}, Run()).assignment.assignment.count(0)
    2
    >>> from_guess(types, {(0, 0): Quota(1, 1)}, Run()) is None
    True
    """
    return first_lucky(guess_draws(types, guess, run))


def from_reference(
    problem: SantaClaus, reference: Assignment, epsilon: Rational, run: Run, *, delta: Rational | None = None
) -> Trace:
    """An assignment that meets every demand to 1 - epsilon, from the guess that describes `reference`.

    The LP and the rounding see only the guess. Every claim of Section 2 is checked on the way.

    Parameters
    ----------
    problem, epsilon, delta
        As in `classify`.
    reference : Assignment
    run : Run
        The seed, the budget and the ledger. Its epsilon is not used.

    Returns
    -------
    Trace

    Raises
    ------
    InfeasibleSolution
        Unless the reference keeps the capacities and meets every demand to 1 - epsilon^2 / 4.
    LimitReached
        If the budget ends, or `delta` is so large that none of 100 draws meets the demands.

    Examples
    --------
    >>> problem = SantaClaus([Machine(2, [10])], [Job([[1]]), Job([[9]]), Job([[2]])])
    >>> from_reference(problem, Assignment([0, 0, None]), Rational(1, 5), Run()).assignment.assignment
    (0, 0, None)
    """
    types = classify(problem, epsilon, delta=delta, budget=run.budget)
    problem.require_feasible(reference, types.parameters.eps**2)
    trace = from_solution(types, indicator(reference), run)
    if trace is None:
        raise LimitReached(NO_LUCK)
    return trace


class _Driver:
    def __init__(self, problem: SantaClaus, run: Run) -> None:
        self.problem, self.run = problem, run
        eps = run.parameters.get("eps", run.epsilon / 2)
        if "eps" in run.parameters and not 0 < 2 * eps <= 1:
            raise InputError(f"eps is {eps}; give one above 0 and at most 1/2")
        self.violation = 2 * eps
        self.tried = 0
        self.size: str | None = None

    def details(self, stopped: str) -> Details:
        return Details(stopped=stopped, guesses_tried=self.tried, grid_size=self.size)

    def from_search(self) -> Outcome[Assignment, SantaProof]:
        """Only a guess that promises 1 - 2 eps is run, so one is enough.

        That of a reference short by at most eps^2 always does. `guided` first tries a rougher one, which
        is easier to find.
        """
        run, types = self.run, self._types()
        for shortfall in [ZERO] if run.guesses == "optimum" else [run.epsilon, types.parameters.eps**2]:
            known = search(self.problem, replace(run, epsilon=shortfall))
            if known.solution is None:
                details = self.details(known.details.stopped or "proved infeasible")
                return replace(known, epsilon=run.epsilon, details=details)
            reference, self.tried = known.solution, self.tried + 1
            if promises_enough(types, read_guess(types, reference)):
                break
        trace = from_solution(types, indicator(reference), run)
        return undecided(run, self.details(NO_LUCK)) if trace is None else self._result(trace, reference)

    def from_grid(self) -> Outcome[Assignment, SantaProof]:
        run, tree = self.run, GuessTree(self._types())
        self.size = count_in_words(grid_size(tree.types))
        run.budget.announce(f"the grid holds {self.size} guesses before pruning")
        try:
            trace = tree.explore(run)
        finally:
            self.tried += tree.tried
        if trace is not None:
            return self._result(trace)
        known = search(self.problem, replace(run, epsilon=ZERO))
        statement = "an instance with no good guess is infeasible"
        run.ledger.holds(
            "theorem-2.1", statement, known.solution is None, vacuous=known.status == "undecided"
        )
        return replace(
            known, epsilon=run.epsilon, details=self.details(known.details.stopped or NO_GUESS_LEFT)
        )

    def from_given(self) -> Outcome[Assignment, SantaProof]:
        """Classes are numbered as in the trace if it lists them, and otherwise by their first jobs."""
        run, types = self.run, self._types()
        guess, steps = read_quotas(given_guess(run, tuple[QuotaRecord, ...])), given(run, "santa", SantaSteps)
        if steps is not None:
            try:
                types = stated_types(self.problem, self.violation, types.parameters.delta, steps.classes)
            except InvalidProof as error:
                raise InputError(f"santa.classes do not fit these parameters: {error}") from None
        outcome = None
        if steps is not None and read_quotas(steps.guess) == guess:
            delta = types.parameters.delta
            outcome = self.first_success(repeated_draws(self.problem, self.violation, delta, steps, run))
        if not self.tried:
            with located("guess"):
                outcome = self.first_success(islice(guess_draws(types, guess, run), MOST_DRAWS))
        stopped = (
            "no draw met the demands"
            if self.tried
            else "the guess breaks a capacity, or its LP is infeasible"
        )
        self.tried = 1
        return outcome or undecided(run, self.details(stopped))

    def first_success(self, draws: Iterable[Trace]) -> Outcome[Assignment, SantaProof] | None:
        last = None
        for trace in draws:
            if last is not None and last.lp_solution is trace.lp_solution:
                last = replace(trace, draws=(*last.draws, trace.assignment))
            else:
                last, self.tried = trace, self.tried + 1
            if self.problem.coverage(last.assignment) >= 1 - self.run.epsilon:
                return self._result(last)
        return None

    def _types(self) -> Types:
        delta = self.run.parameters.get("delta")
        return classify(self.problem, self.violation, delta=delta, budget=self.run.budget)

    def _result(self, trace: Trace, reference: Assignment | None = None) -> Outcome[Assignment, SantaProof]:
        run = self.run
        if run.trace is not None:
            run.trace(write_trace(trace))
        if self.problem.coverage(trace.assignment) < 1 - run.epsilon:
            return undecided(run, self.details("the eps given is too coarse for epsilon"))
        details = Details(
            stopped=PROVED,
            guesses_tried=self.tried,
            grid_size=self.size,
            draws=len(trace.draws),
            equals_reference=None if reference is None else trace.assignment == reference,
        )
        details = described(details, work_of(trace), promise(trace.types, trace.guess, trace.assignment))
        return replace(found(self.problem, trace.assignment, run), details=details)
