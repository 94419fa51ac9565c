"""The table row of max-min allocation."""

from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.run import Run
from exactstoch.related.max_min.problem import MaxMin
from exactstoch.santa.kind import KIND as SANTA
from exactstoch.santa.problem import Assignment
from exactstoch.santa.proof.rules import SantaProof
from exactstoch.santa.wording import describe_assignment


class MaxMinKind(Kind[MaxMin, Assignment, SantaProof]):
    title = "Max-Min Allocation"

    def search(self, problem: MaxMin, run: Run) -> Outcome[Assignment, SantaProof]:
        from exactstoch.related.max_min.search import search

        return search(problem, run).outcome(run.epsilon)

    def summarise(self, problem: MaxMin) -> str:
        return SANTA.summarise(problem.santa)

    def describe(self, problem: MaxMin, outcome: Outcome[Assignment, SantaProof]) -> list[str]:
        solution = outcome.solution
        return [] if solution is None else describe_assignment(problem.santa, solution, ratios=True)


KIND = MaxMinKind()
