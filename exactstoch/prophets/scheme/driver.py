"""The scheme as `solve` runs it, and its runs from one guess or from the grid."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import located
from exactstoch.guessing.audit import given_guess
from exactstoch.guessing.best import Output
from exactstoch.guessing.loop import Scheme, count_in_words, drive
from exactstoch.prophets import lemmas
from exactstoch.prophets.lemmas import theorem_3_1_on_the_grid
from exactstoch.prophets.paper import Guess, Parameters, as_assignment, partition, read_guess, santa_instance
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof
from exactstoch.prophets.scheme.from_point import ProphetsSource
from exactstoch.prophets.scheme.guesses import grid_size, walk_grid
from exactstoch.prophets.scheme.trace import GuessRecord, Trace, as_output, finish, outputs_for, stated_guess
from exactstoch.prophets.search import search
from exactstoch.santa import scheme as santa
from exactstoch.santa.scheme.guesses import given_draws


def approximate(
    problem: Prophets, run: Run, parameters: Parameters | None = None, *, whole_grid: bool = False
) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A policy worth 1 - `run.epsilon` of the optimum, unless a limit or coarser `parameters` prevent it.

    `run.parameters` may also set `eps`, `delta` and `violation`. With `relaxation`, one that is set is not
    refined.

    Parameters
    ----------
    problem : Prophets
    run : Run
        Its `guesses` names the source of the guesses.
    parameters : Parameters, optional
        By default those for `run.epsilon`.
    whole_grid : bool
        Whether to go on through the grid after an output is proved.

    Returns
    -------
    Bracket
        The policy as `solution`, its exact `value`, a `bound` and its `proof`. A limit leaves them true.

    Raises
    ------
    InputError
        If epsilon is 0 and either no `parameters` are given or the guesses come from the relaxation.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> print(approximate(problem, Run(epsilon=Rational(1, 10))).value)
    5
    """
    return approximate_for(lambda policy: policy, problem, run, parameters, whole_grid)


def approximate_for(
    convert: Callable[[StoppingPolicy], StoppingPolicy],
    problem: Prophets,
    run: Run,
    parameters: Parameters | None,
    whole_grid: bool,
) -> Bracket[StoppingPolicy, ProphetsProof]:
    """`approximate` for a caller who will `convert` the policy, which `equals_reference` must allow for."""
    if parameters is not None:
        run = replace(run, parameters={**run.parameters, **parameters.named})
    eps = run.parameters["eps"] if "eps" in run.parameters else Parameters.for_epsilon(run.epsilon).eps
    scheme = _ProphetsScheme(
        problem, Parameters(eps, run.parameters.get("delta"), run.parameters.get("violation")), convert
    )
    make_source = partial(ProphetsSource, problem, run)
    return drive(scheme, partial(search, problem), run, make_source=make_source, whole_grid=whole_grid)


def from_reference(problem: Prophets, reference: Sequence[int], parameters: Parameters, run: Run) -> Trace:
    """An order worth 1 - 7 eps of the `reference` order, from the guesses that describe it.

    The reference supplies this scheme's guess and that of the Santa Claus scheme, whose LP and
    rounding see nothing else. Every claim of Section 3 is checked.

    Parameters
    ----------
    problem : Prophets
    reference : sequence of int
        An order that is worth more than 0.
    parameters : Parameters
    run : Run
        It carries the seed, the budget and the ledger.

    Returns
    -------
    Trace
        Every intermediate object, and the `order`.

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> from_reference(problem, [0, 1], Parameters("1/10"), Run()).order
    (0, 1)
    """
    ledger, eps = run.ledger, parameters.eps
    buckets = partition(problem, reference, eps, run.budget)
    guess = read_guess(buckets, eps)
    ledger.holds("lemma-3.2", "the guess describes the buckets", lemmas.describes(buckets, guess, problem))
    instance = santa_instance(problem, guess, run.budget)
    lemmas.lemma_3_2(ledger, buckets, guess, instance, problem)
    witness = as_assignment(problem, buckets.members)
    solved = santa.from_reference(instance, witness, parameters.violation, run, delta=parameters.delta)
    return finish(problem, buckets, guess, solved, run)


def from_guess(
    problem: Prophets,
    guess: Guess,
    run: Run,
    *,
    delta: Rational | None = None,
    violation: Rational | None = None,
) -> Trace | None:
    """The order for a guess alone. `None` proves its instance infeasible.

    Parameters
    ----------
    problem : Prophets
    guess : Guess
    run : Run
        It carries the seed, the budget and the ledger.
    delta, violation : Rational, optional
        As in `Parameters`.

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
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> eps = Rational(1, 10)
    >>> guess = read_guess(partition(problem, [0, 1], eps), eps)
    >>> from_guess(problem, guess, Run()).order
    (0, 1)
    """
    trace = _attempt(problem, run, delta, violation or guess.eps, guess)
    if trace is not None:
        worth = problem.value(StoppingPolicy(trace.order))
        lemmas.promise(problem, guess, trace.santa.assignment).check(run.ledger, worth)
    return trace


def _attempt(
    problem: Prophets, run: Run, delta: Rational | None, violation: Rational, guess: Guess
) -> Trace | None:
    """`from_guess`, for a caller who holds the output to its promise."""
    solved = santa.exhaustive(santa_instance(problem, guess, run.budget), violation, run, delta=delta)
    return None if solved is None else finish(problem, None, guess, solved, run)


def exhaustive(problem: Prophets, parameters: Parameters, run: Run) -> Iterator[Trace | None]:
    """Try the grid, with `None` for an infeasible guess. The best order is worth 1 - 7 eps of the optimum.

    Parameters
    ----------
    problem : Prophets
    parameters : Parameters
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
    >>> problem = Prophets([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})])
    >>> (0, 1) in {trace.order for trace in exhaustive(problem, Parameters("1/2"), Run()) if trace}
    True
    """
    attempt = partial(from_guess, problem, run=run, delta=parameters.delta, violation=parameters.violation)
    return walk_grid(problem, parameters.eps, run.budget, attempt)


@dataclass(frozen=True)
class _ProphetsScheme(Scheme[StoppingPolicy]):
    problem: Prophets
    parameters: Parameters
    convert: Callable[[StoppingPolicy], StoppingPolicy]

    def same(self, solution: StoppingPolicy, other: StoppingPolicy) -> bool:
        return self.convert(solution) == self.convert(other)

    def nothing(self) -> StoppingPolicy:
        return StoppingPolicy((), ())

    def value(self, solution: StoppingPolicy) -> Rational:
        return self.problem.value(solution)

    def from_reference(self, reference: StoppingPolicy, run: Run) -> Output[StoppingPolicy]:
        if self.value(reference) <= 0:
            run.ledger.skip("theorem-3.1", "OPT > 0", "the optimum is 0")
            return Output(self.nothing())
        return as_output(self.problem, from_reference(self.problem, reference.order, self.parameters, run))

    def from_given(self, run: Run) -> Iterator[Output[StoppingPolicy] | None]:
        record = given_guess(run, GuessRecord)
        with located("guess"):
            guess = stated_guess(record, self.parameters.eps)
        instance = santa_instance(self.problem, guess, run.budget)
        return outputs_for(
            self.problem,
            guess,
            given_draws(instance, self.parameters.violation, self.parameters.delta, run),
            run,
        )

    def from_grid(self, run: Run) -> Iterator[Output[StoppingPolicy] | None]:
        best, parameters = ZERO, self.parameters
        attempt = partial(_attempt, self.problem, run, parameters.delta, parameters.violation)
        for trace in walk_grid(self.problem, parameters.eps, run.budget, attempt):
            output = None if trace is None else as_output(self.problem, trace)
            best = best if output is None else max(best, self.value(output.solution))
            yield output
        if self.parameters.violation <= self.parameters.eps:
            theorem_3_1_on_the_grid(run.ledger, self.parameters.eps, best, best, self.problem)

    def grid_size(self) -> str:
        return count_in_words(grid_size(self.problem, self.parameters.eps))
