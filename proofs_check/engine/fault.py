"""A fault planted in a shipped algorithm, with the claim or checker that must catch it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import ClaimId, ClaimViolation, Ledger
from exactstoch.core.budget import Budget
from exactstoch.core.run import GuessSource, Run
from exactstoch.errors import InfeasibleSolution, InternalError, InvalidProof
from exactstoch.kinds import checker_of, kind_of
from proofs_check.engine.check import Check, Depth, Finding, summary_of
from proofs_check.engine.planting import Edit

Trial = Callable[[Ledger], None]
# A faulty search need not end by itself.
_TRIAL_SECONDS = 60


class _FocusedLedger(Ledger):
    """Enforces the given claims only. A theorem could never catch a fault if its lemmas spoke first."""

    def __init__(self, claims: tuple[ClaimId, ...]) -> None:
        super().__init__()
        self._claims = claims

    def _enter(
        self,
        claim: ClaimId,
        statement: str,
        true: bool,
        left: Rational | int,
        relation: str,
        right: Rational | int,
        vacuous: bool,
    ) -> None:
        if true or claim in self._claims:
            super()._enter(claim, statement, true, left, relation, right, vacuous)


@dataclass(frozen=True)
class Fault(Check):
    """With no claim named, a certificate checker must catch the fault."""

    edit: Edit
    trial: Trial

    def run(self, depth: Depth) -> Finding:
        self.trial(Ledger())  # An alarm means nothing unless the shipped code passes the same trial.
        with self.edit.planted():
            try:
                self.trial(_FocusedLedger(self.claims))
            except ClaimViolation as violation:
                return Finding(
                    "caught" if violation.claim in self.claims else "not caught", (str(violation),)
                )
            except (InvalidProof, InfeasibleSolution, InternalError) as error:
                refusal = error.__cause__ if isinstance(error, InternalError) else error
                if not isinstance(refusal, InvalidProof | InfeasibleSolution):
                    raise
                return Finding(
                    "not caught" if self.claims else "caught", (f"the checker refuses: {refusal}",)
                )
        return Finding("not caught", ("the trial passed with the fault in place",))


def fault(
    function: Callable[..., object], old: str, new: str, *, caught_by: ClaimId | Literal["checker"]
) -> Callable[[Trial], Fault]:
    """Make a fault of a trial that passes as shipped, and is caught once `function` has `new` for `old`."""
    claims = () if caught_by == "checker" else (caught_by,)
    return lambda trial: Fault(claims, summary_of(trial), trial.__module__, Edit(function, old, new), trial)


def run_search(problem: object, ledger: Ledger, epsilon: Rational = ZERO) -> None:
    """Search and check the certificate, as `solve` does."""
    run = Run(epsilon=epsilon, budget=Budget(_TRIAL_SECONDS), ledger=ledger)
    checker_of(problem).confirmed(problem, kind_of(problem).search(problem, run))


def run_scheme(
    problem: object,
    ledger: Ledger,
    epsilon: Rational,
    guesses: GuessSource = "optimum",
) -> None:
    """Run the scheme and check the certificate, as `solve` does."""
    run = Run(epsilon=epsilon, guesses=guesses, budget=Budget(_TRIAL_SECONDS), ledger=ledger)
    checker_of(problem).confirmed(problem, kind_of(problem).scheme(problem, run))
