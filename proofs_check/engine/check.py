"""What the five methods share: a check is run at a depth and gives a finding."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.claims import ClaimId, Tally

Outcome: TypeAlias = Literal[
    "no counterexample", "violated", "never held",  # attacks
    "confirmed", "not confirmed",  # errata
    "proved", "not proved",  # inequalities
    "caught", "not caught",  # faults
    "confirmed over all paths", "not refuted", "refuted",  # kernels
    "error",
]  # fmt: skip
FAILURES: tuple[Outcome, ...] = (
    "violated", "never held", "not confirmed", "not proved", "not caught", "refuted", "error",
)  # fmt: skip


@dataclass(frozen=True)
class Depth:
    """`budget` multiplies the number of cases of each attack and the effort spent on each kernel."""

    budget: Rational = ONE
    seed: int = 0


@dataclass(frozen=True)
class Evidence:
    """How a claim's checks came out, and the least relative slack among those that held."""

    tally: Tally = field(default_factory=Tally)
    slack: Rational | None = None

    def __add__(self, other: "Evidence") -> "Evidence":
        slacks = [slack for slack in (self.slack, other.slack) if slack is not None]
        return Evidence(self.tally + other.tally, min(slacks, default=None))


@dataclass(frozen=True)
class Finding:
    outcome: Outcome
    details: tuple[str, ...] = ()
    evidence: Mapping[ClaimId, Evidence] = field(default_factory=dict)
    violated: ClaimId | None = None

    @property
    def failed(self) -> bool:
        return self.outcome in FAILURES


@dataclass(frozen=True)
class Check(ABC):
    """`claims` are the results that the check bears on, and `module` is where it was written."""

    claims: tuple[ClaimId, ...]
    summary: str
    module: str

    @abstractmethod
    def run(self, depth: Depth) -> Finding:
        """Any exception means that the check itself is broken."""


def summary_of(function: Callable[..., object]) -> str:
    """The first paragraph of a function's docstring, or else its name in words."""
    text = inspect.getdoc(function) or function.__name__.replace("_", " ")
    return " ".join(text.split("\n\n")[0].split())
