"""The scheme as `solve` runs it, and its runs from one guess or from the grid."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import located
from exactstoch.guessing.audit import given_guess
from exactstoch.guessing.best import Output
from exactstoch.guessing.loop import Scheme, count_in_words, drive
from exactstoch.probemax import lemmas
from exactstoch.probemax.paper import (
    ESTIMATE_RATIO,
    Guess,
    Parameters,
    Preprocessed,
    assigned,
    greedy_estimate,
    preprocess,
    read_guess,
    santa_instance,
)
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.probemax.scheme.from_point import ProbeMaxSource
from exactstoch.probemax.scheme.guesses import grid_size, walk_grid
from exactstoch.probemax.scheme.trace import (
    GuessRecord,
    Trace,
    as_output,
    check_cover,
    checked_promise,
    finish,
    outputs_for,
    stated_guess,
)
from exactstoch.probemax.search import search
from exactstoch.santa import scheme as santa
from exactstoch.santa.problem import Assignment
from exactstoch.santa.scheme.guesses import given_draws


def approximate(
    problem: ProbeMax, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[Subset, SubsetProof]:
    """A set worth 1 - `run.epsilon` of the optimum, unless a limit or coarser `parameters` prevent it.

    `run.parameters` may also set `eps`, `delta` and `violation`. With `relaxation`, one that is set is not
    refined.

    Parameters
    ----------
    problem : ProbeMax
    run : Run
        Its `guesses` names the source of the guesses.
    parameters : Parameters, optional
        By default those for `run.epsilon`.
    whole_grid : bool
        Whether to go on through the grid after an output is proved.

    Returns
    -------
    Bracket
        The set as `solution`, its exact `value`, a `bound` and its `proof`. A limit leaves them true.

    Raises
    ------
    InputError
        If epsilon is 0 and either no `parameters` are given or the guesses come from the relaxation.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> print(approximate(problem, Run(epsilon=Rational(1, 10))).value)
    4
    """
    if parameters is not None:
        run = replace(run, parameters={**run.parameters, **parameters.named})
    given = run.parameters
    eps = given["eps"] if "eps" in given else Parameters.for_epsilon(run.epsilon).eps
    parameters = Parameters(eps, santa_delta=given.get("delta"), violation=given.get("violation"))
    scheme, make_source = (
        _ProbeMaxScheme(problem, parameters, run.budget),
        partial(ProbeMaxSource, problem, run),
    )
    return drive(scheme, partial(search, problem), run, make_source=make_source, whole_grid=whole_grid)


def from_reference(problem: ProbeMax, instance: Preprocessed, reference: Subset, run: Run) -> Trace:
    """A set within 16 eps OPT of `reference`, from the guesses that describe it.

    The reference supplies this scheme's guess and that of the Santa Claus scheme, whose LP and
    rounding see nothing else. Every claim of Section 4 is checked.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    reference : Subset
    run : Run
        It carries the seed, the budget and the ledger.

    Returns
    -------
    Trace
        Every intermediate object, and the `subset`.

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> from_reference(problem, instance, Subset([0]), Run()).subset.subset
    (0,)
    """
    ledger, guess = run.ledger, read_guess(problem, instance, reference)
    lemmas.preprocessing_losses(ledger, instance, reference)
    described = lemmas.describes(instance, guess, instance.maximum(reference))
    ledger.holds("lemma-4.2", "the guess describes the reference", described)
    program = santa_instance(problem, instance, guess, run.budget)
    lemmas.lemma_4_2(ledger, instance, guess, reference, program, problem.k)
    machine_of = dict.fromkeys(reference.subset, 0)
    assignment = Assignment(tuple(map(machine_of.get, range(len(program.jobs)))))
    solved = santa.from_reference(
        program, assignment, instance.parameters.violation, run, delta=instance.parameters.santa_delta
    )
    trace = Trace(instance, guess, solved, assigned(solved.assignment))
    check_cover(ledger, problem, trace)
    lemmas.preprocessing_losses(ledger, instance, trace.subset)
    lemmas.guarantee(ledger, instance, guess, reference, trace.subset)
    return trace


def from_guess(problem: ProbeMax, instance: Preprocessed, guess: Guess, run: Run) -> Trace | None:
    """A CDF-equivalent set for a guess alone, or `None` if no set meets it.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    guess : Guess
    run : Run
        It carries the seed, the budget and the ledger.

    Returns
    -------
    Trace or None

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> guess = read_guess(problem, instance, Subset([0]))
    >>> from_guess(problem, instance, guess, Run()).subset.subset
    (0,)
    """
    trace = _attempt(problem, instance, run, guess)
    if trace is not None:
        checked_promise(run.ledger, trace).check(run.ledger, problem.value(trace.subset))
    return trace


def _attempt(problem: ProbeMax, instance: Preprocessed, run: Run, guess: Guess) -> Trace | None:
    """`from_guess`, for a caller who holds the output to its promise."""
    program = santa_instance(problem, instance, guess, run.budget)
    solved = santa.exhaustive(
        program, instance.parameters.violation, run, delta=instance.parameters.santa_delta
    )
    return None if solved is None else finish(problem, instance, guess, solved, run)


def exhaustive(problem: ProbeMax, instance: Preprocessed, run: Run) -> Iterator[Trace | None]:
    """Try the grid, with `None` for an infeasible guess. The best set is within 16 eps OPT of the optimum.

    Every guess that some set meets has an output that is CDF-equivalent for it.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    run : Run
        It carries the seed, the budget and the ledger.

    Returns
    -------
    iterator of Trace or None
        One for each guess that is tried.

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> print(max(problem.value(trace.subset) for trace in exhaustive(problem, instance, Run()) if trace))
    4
    """
    return walk_grid(problem, instance, run.budget, partial(from_guess, problem, instance, run=run))


@dataclass(frozen=True)
class _ProbeMaxScheme(Scheme[Subset]):
    problem: ProbeMax
    parameters: Parameters
    budget: Budget

    @cached_property
    def instance(self) -> Preprocessed | None:
        """`None` if the optimum is 0, which leaves nothing to guess."""
        estimate = greedy_estimate(self.problem, self.budget)
        return (
            preprocess(self.problem.variables, estimate, self.parameters, self.budget) if estimate else None
        )

    def nothing(self) -> Subset:
        return Subset(())

    def value(self, solution: Subset) -> Rational:
        return self.problem.value(solution)

    def from_reference(self, reference: Subset, run: Run) -> Output[Subset]:
        if self.instance is None:
            run.ledger.skip("lemma-4.1", "OPT > 0", "the optimum is 0")
            return Output(self.nothing())
        most = ESTIMATE_RATIO * self.instance.estimate
        run.ledger.at_most("lemma-4.1", "M(S*) <= 2 E", self.value(reference), most)
        return as_output(from_reference(self.problem, self.instance, reference, run), run.ledger, reference)

    def from_given(self, run: Run) -> Iterator[Output[Subset] | None]:
        record, parameters = given_guess(run, GuessRecord), self.parameters
        with located("guess"):
            instance = preprocess(self.problem.variables, record.estimate, parameters, run.budget)
            guess = stated_guess(record, instance)
        program = santa_instance(self.problem, instance, guess, run.budget)
        draws = given_draws(program, parameters.violation, parameters.santa_delta, run)
        return outputs_for(self.problem, instance, guess, draws, run)

    def from_grid(self, run: Run) -> Iterator[Output[Subset] | None]:
        if self.instance is None:
            return
        attempt = partial(_attempt, self.problem, self.instance, run)
        for trace in walk_grid(self.problem, self.instance, run.budget, attempt):
            yield None if trace is None else as_output(trace, run.ledger)

    def grid_size(self) -> str:
        return count_in_words(grid_size(self.problem, self.instance) if self.instance else 0)
