"""The table row of dependent rounding."""

from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.rounding.problem import Draws, Rounding
from exactstoch.rounding.proof.rules import RoundingProof
from exactstoch.rounding.wording import describe_draws


class RoundingKind(Kind[Rounding, Draws, RoundingProof]):
    title = "Dependent rounding"

    def search(self, problem: Rounding, run: Run) -> Outcome[Draws, RoundingProof]:
        from exactstoch.rounding.search.driver import search

        return search(problem, run)

    def summarise(self, problem: Rounding) -> str:
        return f"{counted(len(problem.edges), 'edge')}, {counted(problem.draws, 'draw')}"

    def describe(self, problem: Rounding, outcome: Outcome[Draws, RoundingProof]) -> list[str]:
        return [] if outcome.solution is None else describe_draws(problem, outcome.solution)


KIND = RoundingKind()
