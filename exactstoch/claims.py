"""The ledger of the paper's claims, checked as the code runs.

Checks are ordinary calls, so `python -O` keeps them. A step inside a proof, or a loss that a
result relies on, is filed under that result with a statement of its own.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.errors import ExactstochError
from exactstoch.pickles import public

ClaimId: TypeAlias = Literal[
    "theorem-2.1", "lemma-2.2", "lemma-2.3", "claim-2.4", "claim-2.5", "p1", "p2", "p3",
    "theorem-3.1", "lemma-3.2", "corollary-3.3", "claim-3.4", "claim-3.5",
    "lemma-4.1", "lemma-4.2", "corollary-4.3",
    "lemma-5.1", "lemma-5.2", "corollary-5.3",
    "theorem-6.1", "claim-6.2", "claim-6.3", "lemma-6.4", "lemma-6.5",
]  # fmt: skip
CLAIM_IDS: tuple[ClaimId, ...] = get_args(ClaimId)

# Why a guarantee that compares the output with another solution is skipped, on most runs.
NO_REFERENCE = "the guess describes no known solution"


@public
class ClaimViolation(ExactstochError):
    """`left relation right` is false on `instance`, so either our code or the paper is wrong."""

    def __init__(
        self, claim: ClaimId, statement: str, left: Rational, relation: str, right: Rational, instance: object
    ) -> None:
        super().__init__(claim, statement, left, relation, right, instance)
        self.claim = claim
        self.statement = statement
        self.left = left
        self.relation = relation
        self.right = right
        self.instance = instance

    def __str__(self) -> str:
        sides = f"{readable(self.left)} {self.relation} {readable(self.right)}"
        return f"{self.claim} is violated ({self.statement}): {sides} is false"


@public
@dataclass(frozen=True)
class Tally:
    """How a claim's checks came out. A vacuous check could not have failed; a skipped one did not apply."""

    held: int = 0
    vacuous: int = 0
    skipped: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.held + other.held, self.vacuous + other.vacuous, self.skipped + other.skipped)


@dataclass
class _Line:
    held: int = 0
    vacuous: int = 0
    skipped: int = 0
    slack: Rational | None = None
    reasons: tuple[str, ...] = ()


@public
class Ledger:
    """Counts checks, and raises `ClaimViolation` at the first that fails.

    A `statement` is a fixed phrase that names the inequality, such as "V >= (1 - 7 eps) OPT".
    Pass `vacuous=True` when the check could not have failed. It is still enforced.

    Parameters
    ----------
    instance : optional
        What a violation shows as the instance on which it happened.

    Examples
    --------
    >>> ledger = Ledger()
    >>> ledger.at_least("theorem-3.1", "V >= 1", Rational(2), Rational(1))
    >>> ledger.tallies()["theorem-3.1"].held
    1
    """

    def __init__(self, instance: object = None) -> None:
        self.instance = instance
        self._lines: dict[tuple[ClaimId, str], _Line] = {}

    def at_least(
        self,
        claim: ClaimId,
        statement: str,
        left: Rational | int,
        right: Rational | int,
        *,
        vacuous: bool = False,
    ) -> None:
        self._enter(claim, statement, left >= right, left, ">=", right, vacuous)

    def at_most(
        self,
        claim: ClaimId,
        statement: str,
        left: Rational | int,
        right: Rational | int,
        *,
        vacuous: bool = False,
    ) -> None:
        self._enter(claim, statement, left <= right, left, "<=", right, vacuous)

    def equal(
        self,
        claim: ClaimId,
        statement: str,
        left: Rational | int,
        right: Rational | int,
        *,
        vacuous: bool = False,
    ) -> None:
        self._enter(claim, statement, left == right, left, "==", right, vacuous)

    def reaches(self, claim: ClaimId, statement: str, left: Rational | int, right: Rational | int) -> None:
        """`at_least` for a `left` that is never negative, so that a bound of 0 or less is vacuous."""
        self.at_least(claim, statement, left, right, vacuous=right <= 0)

    def holds(self, claim: ClaimId, statement: str, truth: bool, *, vacuous: bool = False) -> None:
        """A statement with no two sides to show, such as "the LP is feasible". Its sides are 1 and 0."""
        self.equal(claim, statement, ONE if truth else ZERO, ONE, vacuous=vacuous)

    def skip(self, claim: ClaimId, statement: str, because: str = "a hypothesis is not met") -> None:
        """Record that nothing is claimed here. `because` completes the words "Not checked, since"."""
        line = self._line(claim, statement)
        line.skipped += 1
        if because not in line.reasons:
            line.reasons += (because,)

    def unchecked(self) -> list[tuple[ClaimId, str, str]]:
        """Each claim and statement that was ever skipped, with each reason, in the paper's order."""
        skips = [(*key, reason) for key, line in self._lines.items() for reason in line.reasons]
        return sorted(skips, key=lambda skip: CLAIM_IDS.index(skip[0]))

    def tallies(self) -> dict[ClaimId, Tally]:
        """The counts of each claim that was met, in the paper's order."""
        met = {claim for claim, _ in self._lines}
        return {claim: sum(self.statements(claim).values(), Tally()) for claim in CLAIM_IDS if claim in met}

    def statements(self, claim: ClaimId) -> dict[str, Tally]:
        """The counts of one claim, statement by statement."""
        return {
            statement: Tally(line.held, line.vacuous, line.skipped)
            for (owner, statement), line in self._lines.items()
            if owner == claim
        }

    def slack(self, claim: ClaimId) -> Rational | None:
        """The least |left - right| / max(|left|, |right|) over the claim's held inequalities."""
        lines = (line for (owner, _), line in self._lines.items() if owner == claim)
        return min((line.slack for line in lines if line.slack is not None), default=None)

    def _line(self, claim: ClaimId, statement: str) -> _Line:
        if (claim, statement) not in self._lines:
            self._lines[claim, statement] = _Line()
        return self._lines[claim, statement]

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
        if not true:
            raise ClaimViolation(claim, statement, Rational(left), relation, Rational(right), self.instance)
        line = self._line(claim, statement)
        if vacuous:
            line.vacuous += 1
            return
        line.held += 1
        if relation != "==" and line.slack != 0:
            size = max(abs(Rational(left)), abs(Rational(right)))
            slack = abs(Rational(left) - right) / size if size else ZERO
            line.slack = slack if line.slack is None else min(line.slack, slack)


@dataclass(frozen=True)
class Promise:
    """What `claim` guarantees on one run, from its guess and the loads that its draw reached.

    It is worked out without valuing the output, so holding it against the output's worth tests the claim.
    """

    claim: ClaimId
    value: Rational

    def check(self, ledger: Ledger, worth: Rational) -> None:
        ledger.reaches(
            self.claim, "the output's worth >= what its guess and loads promise", worth, self.value
        )
