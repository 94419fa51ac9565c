"""The checker of linear programs: its file format, results and answers."""

import msgspec

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.checker import Checker, Search
from exactstoch.core.outcome import Outcome
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Answer, Verdict
from exactstoch.errors import LimitReached
from exactstoch.lp.problem import Column, LinearProgram, Point, Row, Sense
from exactstoch.lp.proof.judging import Judge
from exactstoch.lp.proof.points import judge_solution
from exactstoch.lp.proof.rules import LinearProof, check_outcome


# Every key of a column or a row is written, so that a program under test needs to know no defaults.
class ColumnRecord(Record, frozen=True, omit_defaults=False):
    name: str
    objective: Rational = msgspec.field(default_factory=Rational)
    lower: Rational | None = msgspec.field(default_factory=Rational)
    upper: Rational | None = None


class RowRecord(Record, frozen=True, omit_defaults=False):
    name: str
    coefficients: dict[str, Rational]
    lower: Rational | None = None
    upper: Rational | None = None


class LinearProgramRecord(Record, frozen=True):
    sense: Sense
    columns: tuple[ColumnRecord, ...]
    rows: tuple[RowRecord, ...]
    offset: Rational | None = None


class LinearProgramChecker(Checker[LinearProgram, LinearProgramRecord, Point, LinearProof]):
    record_type = LinearProgramRecord
    solution_type = Point
    proof_type = LinearProof

    def read(self, record: LinearProgramRecord, normalize: bool) -> LinearProgram:
        columns = (Column(c.name, c.objective, c.lower, c.upper) for c in record.columns)
        rows = (Row(r.name, r.coefficients, r.lower, r.upper) for r in record.rows)
        return LinearProgram(record.sense, columns, rows, record.offset or 0)

    def write(self, problem: LinearProgram) -> LinearProgramRecord:
        columns = tuple(ColumnRecord(c.name, c.objective, c.lower, c.upper) for c in problem.columns)
        rows = tuple(RowRecord(r.name, dict(r.coefficients), r.lower, r.upper) for r in problem.rows)
        return LinearProgramRecord(problem.sense, columns, rows, problem.offset or None)

    def confirm_result(self, problem: LinearProgram, outcome: Outcome[Point, LinearProof]) -> None:
        check_outcome(problem, outcome)

    def judge(
        self,
        problem: LinearProgram,
        answer: Answer[Point],
        tolerance: Tolerance,
        run: Run,
        search: Search[LinearProgram, Point, LinearProof],
    ) -> Verdict[Point]:
        def solve(program: LinearProgram) -> Outcome[Point, LinearProof]:
            hint = answer.solution if program is problem else None
            return self.confirmed(program, search(program, run.hinted(hint)))

        judge = Judge(problem, answer, tolerance, run, solve)
        try:
            if answer.solution is None:
                return judge.without_solution()
            return judge_solution(judge, answer.solution)
        except LimitReached:
            return Verdict("undecided", f"the answer was not judged ({run.budget.limit})", answer.value)


CHECKER = LinearProgramChecker()
