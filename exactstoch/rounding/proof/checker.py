"""The checker of dependent rounding: its file format, results and answers."""

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.checker import Checker, Search
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.records import Count, Record
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import NO_OPTIMUM, Answer, Verdict
from exactstoch.errors import InfeasibleSolution, LimitReached, located
from exactstoch.rounding.problem import Draws, Edge, Rounding
from exactstoch.rounding.proof.bias import FALSE_ALARM_RATE, BiasTests
from exactstoch.rounding.proof.rules import RoundingProof, check_draws


class EdgeRecord(Record, frozen=True):
    left: str | int
    right: str | int
    weight: Rational


class RoundingRecord(Record, frozen=True):
    edges: tuple[EdgeRecord, ...]
    # One draw if left out. With a default of 1, the key would also be left out when writing.
    draws: Count | None = None


class RoundingChecker(Checker[Rounding, RoundingRecord, Draws, RoundingProof]):
    record_type = RoundingRecord
    solution_type = Draws
    proof_type = RoundingProof

    def read(self, record: RoundingRecord, normalize: bool) -> Rounding:
        edges = []
        for index, edge in enumerate(record.edges):
            with located(f"edges[{index}]"):
                edges.append(Edge(edge.left, edge.right, edge.weight))
        return Rounding(edges, 1 if record.draws is None else int(record.draws))

    def write(self, problem: Rounding) -> RoundingRecord:
        edges = tuple(EdgeRecord(edge.left, edge.right, edge.weight) for edge in problem.edges)
        return RoundingRecord(edges, Count(problem.draws))

    def confirm_result(self, problem: Rounding, outcome: Outcome[Draws, RoundingProof]) -> None:
        check_draws(problem, outcome)

    def judge(
        self,
        problem: Rounding,
        answer: Answer[Draws],
        tolerance: Tolerance,
        run: Run,
        search: Search[Rounding, Draws, RoundingProof],
    ) -> Verdict[Draws]:
        if answer.status in NO_OPTIMUM:
            return Verdict("wrong-status", f"every instance can be rounded, so it is not {answer.status}")
        gave_up = answer.status == "undecided"
        if answer.solution is None:
            if gave_up:
                return Verdict("undecided", "the answer says only that it is undecided")
            return Verdict("malformed", 'the answer has no draws to check; give {"solution": {"draws": ...}}')
        try:
            problem.require_feasible(answer.solution, complete=not gave_up)
        except InfeasibleSolution as error:
            return Verdict("infeasible-solution", str(error))
        if answer.value is not None:
            return Verdict("wrong-value", "a rounding has no value; leave it out", answer.value)
        if len(answer.solution.draws) < problem.draws:
            return Verdict(
                "undecided", f"the answer stops after {counted(len(answer.solution.draws), 'draw')}"
            )
        return _test_for_bias(problem, answer.solution, tolerance, run)


def _test_for_bias(problem: Rounding, solution: Draws, tolerance: Tolerance, run: Run) -> Verdict[Draws]:
    tests = BiasTests(problem.graph, solution.draws, run.budget, pairs=not tolerance.no_correlation)
    rate = f"false-alarm rate at most {decimal(FALSE_ALARM_RATE)}"
    try:
        failure = tests.first_failure()
    except LimitReached:
        return Verdict(
            "undecided", f"every degree is kept, but the tests did not finish ({run.budget.limit})"
        )
    if failure is not None:
        return Verdict("biased", f"{failure} ({rate})")
    return Verdict(
        "accepted",
        f"every degree is kept in {counted(problem.draws, 'draw')}, "
        f"and exact tests of {tests.scope()} find no bias ({rate})",
    )


CHECKER = RoundingChecker()
