"""An inequality proved over its whole range, as a chain of steps that the provers establish."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from exactstoch.claims import ClaimId
from proofs_check.engine.check import Check, Depth, Finding, summary_of


class NotProved(Exception):
    """A step is false, or beyond the provers."""


@dataclass(frozen=True)
class Step:
    """A statement that a prover has established."""

    statement: str
    method: str


Argument = Callable[[], Iterator[Step]]


@dataclass(frozen=True)
class Inequality(Check):
    argument: Argument

    def run(self, depth: Depth) -> Finding:
        try:
            steps = tuple(f"{step.statement} [{step.method}]" for step in self.argument())
        except NotProved as gap:
            return Finding("not proved", (str(gap),))
        return Finding("proved" if steps else "not proved", steps)


def inequality(claim: ClaimId, *others: ClaimId) -> Callable[[Argument], Inequality]:
    """Make an inequality of a function that yields its steps. Its docstring says how they combine."""
    return lambda argument: Inequality((claim, *others), summary_of(argument), argument.__module__, argument)
