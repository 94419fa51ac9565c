"""The scheme as `solve` runs it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.errors import located
from exactstoch.guessing.audit import given_guess
from exactstoch.guessing.best import Output
from exactstoch.guessing.loop import Scheme, count_in_words, drive
from exactstoch.prophets.lemmas import theorem_3_1_on_the_grid
from exactstoch.prophets.lemmas.parameters import Parameters
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof
from exactstoch.prophets.scheme.grid import exhaustive, grid_size
from exactstoch.prophets.scheme.outputs import GuessRecord, as_output, outputs_for
from exactstoch.prophets.scheme.relaxed import RelaxedProphets
from exactstoch.prophets.scheme.runs import from_reference
from exactstoch.prophets.scheme.steps import santa_instance
from exactstoch.prophets.scheme.tracing import stated_guess
from exactstoch.prophets.search import search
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
    relax = partial(RelaxedProphets, problem, run)
    return drive(scheme, partial(search, problem), run, relax=relax, whole_grid=whole_grid)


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
            run.ledger.skip("theorem-3.1", "OPT > 0")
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
        best = ZERO
        for trace in exhaustive(self.problem, self.parameters, run):
            output = None if trace is None else as_output(self.problem, trace)
            best = best if output is None else max(best, self.value(output.solution))
            yield output
        if self.parameters.violation <= self.parameters.eps:
            theorem_3_1_on_the_grid(run.ledger, self.parameters.eps, best, best, self.problem)

    def grid_size(self) -> str:
        return count_in_words(grid_size(self.problem, self.parameters.eps))
