"""The checker of Multi-Dimensional Santa Claus: its file format, results and answers."""

from dataclasses import replace
from typing import TypeAlias

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.checker import Checker, Search
from exactstoch.core.outcome import Outcome
from exactstoch.core.records import Count, Record
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import NO_OPTIMUM, Answer, AnswerStatus, Verdict
from exactstoch.errors import InfeasibleSolution, InvalidProof, located
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
from exactstoch.santa.proof.rules import SantaProof, check_infeasible


class MachineRecord(Record, frozen=True, kw_only=True):
    name: str | None = None
    capacity: Count | None
    demand: tuple[Rational, ...]


class JobRecord(Record, frozen=True, kw_only=True):
    name: str | None = None
    loads: tuple[tuple[Rational, ...], ...]


class SantaRecord(Record, frozen=True):
    machines: tuple[MachineRecord, ...]
    jobs: tuple[JobRecord, ...]


_Search: TypeAlias = Search[SantaClaus, Assignment, SantaProof]


class SantaChecker(Checker[SantaClaus, SantaRecord, Assignment, SantaProof]):
    record_type = SantaRecord
    solution_type = Assignment
    proof_type = SantaProof

    def read(self, record: SantaRecord, normalize: bool) -> SantaClaus:
        machines, jobs = [], []
        for i, machine in enumerate(record.machines):
            with located(f"machines[{i}]"):
                machines.append(Machine(machine.capacity, machine.demand, machine.name))
        for j, job in enumerate(record.jobs):
            with located(f"jobs[{j}]"):
                jobs.append(Job(job.loads, job.name))
        return SantaClaus(machines, jobs)

    def write(self, problem: SantaClaus) -> SantaRecord:
        machines = tuple(
            MachineRecord(
                name=m.name, capacity=None if m.capacity is None else Count(m.capacity), demand=m.demand
            )
            for m in problem.machines
        )
        return SantaRecord(machines, tuple(JobRecord(name=job.name, loads=job.loads) for job in problem.jobs))

    def confirm_result(self, problem: SantaClaus, outcome: Outcome[Assignment, SantaProof]) -> None:
        status, solution = outcome.status, outcome.solution
        if status in ("optimal", "unbounded") or outcome.value is not None or outcome.bound is not None:
            raise InvalidProof("Santa Claus has no objective, so no value, bound or optimum")
        if (solution is not None) != (status in ("feasible", "approximate")):
            raise InvalidProof("an assignment must be given if, and only if, it is feasible or approximate")
        if solution is not None:
            problem.require_feasible(solution, outcome.epsilon if status == "approximate" else ZERO)
        if status == "infeasible":
            check_infeasible(problem, outcome.proof)
        elif outcome.proof != SantaProof():
            raise InvalidProof(f"the proof is one of infeasibility, but the status is {status}")

    def judge(
        self, problem: SantaClaus, answer: Answer[Assignment], tolerance: Tolerance, run: Run, search: _Search
    ) -> Verdict[Assignment]:
        """With no objective, `optimal` means `feasible`, and a value beside a claim cannot be checked."""
        verdict = self._judge_claim(problem, answer, run, search)
        if verdict and answer.value is not None:
            return replace(verdict, reason=f"{verdict.reason}; the value is not checked, as there is none")
        return verdict

    def _judge_claim(
        self, problem: SantaClaus, answer: Answer[Assignment], run: Run, search: _Search
    ) -> Verdict[Assignment]:
        if answer.status == "unbounded":
            return Verdict("wrong-status", "Santa Claus has no objective, so it is not unbounded")
        if answer.solution is not None and answer.status not in NO_OPTIMUM:
            return _judge_assignment(problem, answer.solution, answer.status, run.epsilon)
        if answer.status is None:
            return Verdict("malformed", "Santa Claus has no value; give a solution or a status")
        if answer.status == "undecided":
            return Verdict("undecided", "the answer says only that it is undecided")
        verdict = self._judge_status(problem, answer.status, run, search)
        if verdict and answer.solution is not None:
            return replace(verdict, reason=f"{verdict.reason}, so the answer's assignment is not checked")
        return verdict

    def _judge_status(
        self, problem: SantaClaus, status: AnswerStatus, run: Run, search: _Search
    ) -> Verdict[Assignment]:
        """`approximate` alone says that the demands, lowered by epsilon, can be met."""
        part = 1 - run.epsilon if status == "approximate" else Rational(1)
        lowered = [Machine(m.capacity, [part * amount for amount in m.demand]) for m in problem.machines]
        asked = SantaClaus(lowered, problem.jobs)
        truth = self.confirmed(asked, search(asked, replace(run, epsilon=ZERO)))
        if truth.status == "undecided":
            return Verdict(
                "undecided", f"feasibility was neither proved nor refuted ({truth.details.stopped})"
            )
        fact = f"{'no' if truth.solution is None else 'an'} assignment meets {_demands(part)}"
        if (status in NO_OPTIMUM) == (truth.solution is None):
            return Verdict("accepted", fact, best_solution=truth.solution)
        return Verdict("wrong-status", f"the answer says {status}, but {fact}", best_solution=truth.solution)


def _judge_assignment(
    problem: SantaClaus, solution: Assignment, status: AnswerStatus | None, epsilon: Rational
) -> Verdict[Assignment]:
    try:
        problem.require_feasible(solution, epsilon)
    except InfeasibleSolution as error:
        return Verdict("infeasible-solution", str(error))
    part = problem.coverage(solution)
    if part < 1 and status in ("feasible", "optimal"):
        return Verdict("wrong-status", f"the answer says {status}, but it meets only {_demands(part)}")
    return Verdict("accepted", f"the assignment keeps every capacity and meets {_demands(part)}")


def _demands(part: Rational) -> str:
    return "every demand" if part == 1 else f"{readable(part)} of every demand"


CHECKER = SantaChecker()
