"""A problem's row in the table: its solvers and its wording. None of it is trusted."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Generic

from exactstoch.core.budget import Budget
from exactstoch.core.checker import P, Proof, S
from exactstoch.core.outcome import Outcome
from exactstoch.core.run import Run
from exactstoch.errors import InputError


class Kind(ABC, Generic[P, S, Proof]):
    """One kind of problem, with instances `P`, solutions `S` and proofs `Proof`.

    A row imports its solvers inside `search` and `scheme`, so that verifying loads none of them.
    """

    title: str
    scheme_parameters: tuple[str, ...] = ()
    """The names that `--parameter` may set."""

    @abstractmethod
    def search(self, problem: P, run: Run) -> Outcome[S, Proof]:
        """Solve. At a limit, return `undecided` with whatever is proved; never raise for it."""

    def scheme(self, problem: P, run: Run) -> Outcome[S, Proof]:
        """Solve by the paper's algorithm, for a positive epsilon."""
        raise InputError(f"{self.title} has no approximation scheme; use --method search")

    def trivial(self, problem: P, run: Run) -> Outcome[S, Proof]:
        """A true outcome that takes about as long to find and to check as the instance takes to read.

        It stands in when a search or its check is stopped by force, and nothing stops it in turn.
        Override this unless `search` is that quick when it has neither time nor memory.
        """
        return self.search(problem, replace(run, budget=Budget(0, 0)))

    def annotated(self, problem: P, outcome: Outcome[S, Proof], budget: Budget) -> Outcome[S, Proof]:
        """The outcome with any details that only a final result needs. The checker checks them too."""
        return outcome

    def upgraded(self, problem: P, outcome: Outcome[S, Proof]) -> Proof:
        """The proof, with any hints that an earlier version left out. The checker checks them too."""
        return outcome.proof

    def figures(self, problem: P, outcome: Outcome[S, Proof]) -> list[str] | None:
        """The value, the bound and their gap in words, where exact fractions would not do."""
        return None

    @abstractmethod
    def summarise(self, problem: P) -> str:
        """The instance's size in a few words, such as "3 variables, k = 2"."""

    @abstractmethod
    def describe(self, problem: P, outcome: Outcome[S, Proof]) -> list[str]:
        """The solution in words, line by line."""
