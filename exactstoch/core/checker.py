"""The trusted half of a problem: reading its instances, checking results and judging answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeAlias, TypeVar

from exactstoch.core.outcome import Outcome
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Answer, Verdict
from exactstoch.errors import InfeasibleSolution, InternalError, InvalidProof

P = TypeVar("P")
Stored = TypeVar("Stored", bound=Record)
S = TypeVar("S", bound=Record)
Proof = TypeVar("Proof", bound=Record)
Search: TypeAlias = Callable[[P, Run], Outcome[S, Proof]]


class Checker(ABC, Generic[P, Stored, S, Proof]):
    """For instances `P`, stored in files as `Stored`, with solutions `S` and proofs `Proof`."""

    record_type: type[Stored]
    solution_type: type[S]
    proof_type: type[Proof]

    @abstractmethod
    def read(self, record: Stored, normalize: bool) -> P:
        """The instance that a file's keys, apart from `format` and `problem`, describe."""

    @abstractmethod
    def write(self, problem: P) -> Stored: ...

    @abstractmethod
    def confirm(self, problem: P, outcome: Outcome[S, Proof]) -> None:
        """Raise `InvalidProof` or `InfeasibleSolution` unless everything stated is proved.

        The outcome may come from a hostile file: only its types have been checked.
        """

    @abstractmethod
    def judge(
        self, problem: P, answer: Answer[S], tolerance: Tolerance, run: Run, search: Search[P, S, Proof]
    ) -> Verdict[S]:
        """Judge an answer at `run.epsilon`. `search` is untrusted: its outcomes must pass `confirmed`."""

    def confirmed(self, problem: P, outcome: Outcome[S, Proof]) -> Outcome[S, Proof]:
        """One of our own outcomes, once its checker has passed it."""
        try:
            self.confirm(problem, outcome)
        except (InvalidProof, InfeasibleSolution) as error:
            raise InternalError(f"the checker refused our own result: {error}") from error
        return outcome
