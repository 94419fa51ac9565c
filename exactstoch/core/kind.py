"""A row of the table through which the oracle and the command line reach a problem."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Outcome
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.core.verdict import Answer, Verdict
from exactstoch.errors import InfeasibleSolution, InputError, InternalError, InvalidProof

P = TypeVar("P")
Stored = TypeVar("Stored", bound=Record)
S = TypeVar("S", bound=Record)
Proof = TypeVar("Proof", bound=Record)


class Kind(ABC, Generic[P, Stored, S, Proof]):
    """One problem: instance `P`, stored as `Stored`, with solution `S` and proof `Proof`.

    A row imports its solvers inside `search` and `scheme`, so that verifying loads none of them.
    """

    title: str
    record_type: type[Stored]
    solution_type: type[S]
    proof_type: type[Proof]

    @abstractmethod
    def read(self, record: Stored, normalize: bool) -> P:
        """The instance that a file's keys, apart from `format` and `problem`, describe."""

    @abstractmethod
    def write(self, problem: P) -> Stored: ...

    @abstractmethod
    def search(self, problem: P, run: Run) -> Outcome[S, Proof]:
        """Solve. At a limit, return `undecided` with whatever is proved; never raise for it."""

    def scheme(self, problem: P, run: Run) -> Outcome[S, Proof]:
        """Solve by the paper's algorithm, for a positive epsilon."""
        raise InputError(f"{self.title} has no approximation scheme; use --method search")

    @abstractmethod
    def confirm(self, problem: P, outcome: Outcome[S, Proof]) -> None:
        """Raise `InvalidProof` or `InfeasibleSolution` unless everything stated is proved.

        The outcome may come from a hostile file: only its types have been checked.
        """

    @abstractmethod
    def judge(self, problem: P, answer: Answer[S], tolerance: Rational, run: Run) -> Verdict[S]:
        """Judge an answer at `run.epsilon`, relying only on outcomes that passed `confirmed`."""

    @abstractmethod
    def summarise(self, problem: P) -> str:
        """The instance's size in a few words, such as "3 variables, k = 2"."""

    @abstractmethod
    def describe(self, problem: P, outcome: Outcome[S, Proof]) -> list[str]:
        """The solution in words, line by line."""

    def confirmed(self, problem: P, outcome: Outcome[S, Proof]) -> Outcome[S, Proof]:
        """One of our own outcomes, once its checker has passed it."""
        try:
            self.confirm(problem, outcome)
        except (InvalidProof, InfeasibleSolution) as error:
            raise InternalError(f"the checker refused our own result: {error}") from error
        return outcome
