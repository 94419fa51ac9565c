"""The table row of linear programs."""

from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.lp.problem import LinearProgram, Point
from exactstoch.lp.proof.rules import LinearProof
from exactstoch.lp.wording import describe_outcome


class LinearProgramKind(Kind[LinearProgram, Point, LinearProof]):
    title = "Linear program"

    def search(self, problem: LinearProgram, run: Run) -> Outcome[Point, LinearProof]:
        from exactstoch.lp.search import search

        return search(problem, run)

    def summarise(self, problem: LinearProgram) -> str:
        sense = "maximise" if problem.sense == "max" else "minimise"
        return (
            f"{sense} over {counted(len(problem.columns), 'column')} and {counted(len(problem.rows), 'row')}"
        )

    def describe(self, problem: LinearProgram, outcome: Outcome[Point, LinearProof]) -> list[str]:
        return describe_outcome(problem, outcome)


KIND = LinearProgramKind()
