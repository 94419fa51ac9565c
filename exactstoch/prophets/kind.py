"""The table row of Free-Order Prophets."""

from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import ProphetsProof
from exactstoch.prophets.wording import describe_policy


class ProphetsKind(Kind[Prophets, StoppingPolicy, ProphetsProof]):
    title = "Free-Order Prophets"
    picture = "exactstoch.plots.thresholds:draw"
    generator = "exactstoch.fuzzing.generators.laws:STOPPING"
    scheme_parameters = ("eps", "delta")
    tracing = "exactstoch.prophets.scheme.tracing:TRACING"

    def search(self, problem: Prophets, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.prophets.search import search

        return search(problem, run).outcome(run.epsilon)

    def scheme(self, problem: Prophets, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.prophets.scheme import approximate

        return approximate(problem, run).outcome(run.epsilon)

    def trivial(self, problem: Prophets, run: Run) -> Outcome[StoppingPolicy, ProphetsProof]:
        from exactstoch.prophets.trivial import trivial_bracket

        return trivial_bracket(problem).outcome(run.epsilon)

    def summarise(self, problem: Prophets) -> str:
        return counted(len(problem.variables), "variable")

    def describe(self, problem: Prophets, outcome: Outcome[StoppingPolicy, ProphetsProof]) -> list[str]:
        return [] if outcome.solution is None else describe_policy(problem.variables, outcome.solution)


KIND = ProphetsKind()
