"""The scheme as `solve` runs it."""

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
from exactstoch.probemax.lemmas.objects import Preprocessed
from exactstoch.probemax.lemmas.parameters import ESTIMATE_RATIO, Parameters
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.proof.rules import SubsetProof
from exactstoch.probemax.scheme.grid import exhaustive
from exactstoch.probemax.scheme.guesses import grid_size
from exactstoch.probemax.scheme.outputs import GuessRecord, as_output, outputs_for
from exactstoch.probemax.scheme.preprocessing import greedy_estimate, preprocess
from exactstoch.probemax.scheme.program import santa_instance
from exactstoch.probemax.scheme.relaxed import RelaxedProbeMax
from exactstoch.probemax.scheme.runs import from_reference
from exactstoch.probemax.scheme.tracing import stated_guess
from exactstoch.probemax.search import search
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
    scheme, relax = _ProbeMaxScheme(problem, parameters, run.budget), partial(RelaxedProbeMax, problem, run)
    return drive(scheme, partial(search, problem), run, relax=relax, whole_grid=whole_grid)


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
            run.ledger.skip("lemma-4.1", "OPT > 0")
            return Output(self.nothing())
        most = ESTIMATE_RATIO * self.instance.estimate
        run.ledger.at_most("lemma-4.1", "M(S*) <= 2 E", self.value(reference), most)
        return as_output(from_reference(self.problem, self.instance, reference, run), reference)

    def from_given(self, run: Run) -> Iterator[Output[Subset] | None]:
        record, parameters = given_guess(run, GuessRecord), self.parameters
        with located("guess"):
            instance = preprocess(self.problem.variables, record.estimate, parameters, run.budget)
            guess = stated_guess(record, instance)
        program = santa_instance(self.problem, instance, guess, run.budget)
        draws = given_draws(program, parameters.violation, parameters.santa_delta, run)
        return outputs_for(self.problem, instance, guess, draws, run)

    def from_grid(self, run: Run) -> Iterator[Output[Subset] | None]:
        for trace in exhaustive(self.problem, self.instance, run) if self.instance else ():
            yield None if trace is None else as_output(trace)

    def grid_size(self) -> str:
        return count_in_words(grid_size(self.problem, self.instance) if self.instance else 0)
