"""The trusted half of a problem: reading its instances, checking results and judging answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from typing import Generic, TypeAlias, TypeVar, final

from exactstoch.core.outcome import RUN_DETAILS, Details, Outcome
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
    def confirm_result(self, problem: P, outcome: Outcome[S, Proof]) -> None:
        """Raise `InvalidProof` or `InfeasibleSolution` unless status, solution, value and bound are proved.

        The outcome may come from a hostile file: only its types have been checked.
        """

    def confirm_details(self, problem: P, details: Details) -> Collection[str]:
        """Prove the facts about the instance that this problem's details may state, and return their keys.

        Raise `InvalidProof` for a false one. `confirm` refuses any other fact.
        """
        return ()

    @abstractmethod
    def judge(
        self, problem: P, answer: Answer[S], tolerance: Tolerance, run: Run, search: Search[P, S, Proof]
    ) -> Verdict[S]:
        """Judge an answer at `run.epsilon`. `search` is untrusted: its outcomes must pass `confirmed`."""

    @final
    def confirm(self, problem: P, outcome: Outcome[S, Proof]) -> None:
        """Raise `InvalidProof` or `InfeasibleSolution` unless every fact about the instance is proved."""
        self.confirm_facts(problem, outcome)
        self.confirm_result(problem, outcome)

    @final
    def confirm_facts(self, problem: P, outcome: Outcome[S, Proof]) -> None:
        """Raise `InvalidProof` unless every fact in the outcome's details is proved."""
        details = outcome.details
        proved = self.confirm_details(problem, details)
        for key in details.__struct_fields__:
            if getattr(details, key) is not None and key not in RUN_DETAILS and key not in proved:
                raise InvalidProof(f"the details state {key}, which is not proved for this problem")

    def confirmed(self, problem: P, outcome: Outcome[S, Proof]) -> Outcome[S, Proof]:
        """One of our own outcomes, once its checker has passed it."""
        try:
            self.confirm(problem, outcome)
        except (InvalidProof, InfeasibleSolution) as error:
            raise InternalError(f"the checker refused our own result: {error}") from error
        return outcome
