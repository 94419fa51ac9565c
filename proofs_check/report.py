"""The findings of a run, summed by claim."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactstoch.claims import ClaimId
from proofs_check.catalogue import METHODS, Entry, Method
from proofs_check.engine.check import Depth, Evidence, Finding
from proofs_check.statements import STATEMENTS

_TOOLS: dict[Method, str] = {"attacks": "Hypothesis", "kernels": "CrossHair", "inequalities": "sympy/Arb"}


@dataclass(frozen=True)
class Row:
    claim: ClaimId
    methods: tuple[str, ...]
    evidence: Evidence
    faults_caught: int
    violated: bool


@dataclass(frozen=True)
class Report:
    """`claims` are those that the run had to hold at least once."""

    depth: Depth
    claims: Sequence[ClaimId]
    findings: Sequence[tuple[Entry, Finding]]

    def of(self, method: Method) -> list[tuple[Entry, Finding]]:
        return [(entry, finding) for entry, finding in self.findings if entry.method == method]

    def row(self, claim: ClaimId) -> Row:
        own = [(entry.method, finding) for entry, finding in self.findings if claim in entry.check.claims]
        return Row(
            claim,
            tuple(tool for method, tool in _TOOLS.items() if any(method == used for used, _ in own)),
            sum((finding.evidence.get(claim, Evidence()) for _, finding in own), Evidence()),
            sum(finding.outcome == "caught" for _, finding in own),
            any(finding.violated == claim for _, finding in self.findings),
        )

    @property
    def never_held(self) -> list[ClaimId]:
        return [claim for claim in self.claims if not self.row(claim).evidence.tally.held]

    @property
    def failures(self) -> list[tuple[Entry, Finding]]:
        return [(entry, finding) for entry, finding in self.findings if finding.failed]

    @property
    def exit_code(self) -> int:
        """1 for anything refuted or unsupported, and 4 when a check is itself broken."""
        outcomes = {finding.outcome for _, finding in self.failures}
        if "error" in outcomes and not outcomes & {"violated", "refuted"}:
            return 4
        return 1 if outcomes or self.never_held else 0

    def document(self) -> dict[str, object]:
        """What `--json` prints."""
        return {
            "passed": self.exit_code == 0,
            "seed": self.depth.seed,
            "budget": str(self.depth.budget),
            "claims": {claim: _row_document(self.row(claim)) for claim in self.claims},
            **{method: [_finding_document(*pair) for pair in self.of(method)] for method in METHODS},
        }


def _row_document(row: Row) -> dict[str, object]:
    tally, slack = row.evidence.tally, row.evidence.slack
    return {
        "statement": STATEMENTS[row.claim],
        "method": ", ".join(row.methods),
        "held": tally.held,
        "vacuous": tally.vacuous,
        "skipped": tally.skipped,
        "violated": row.violated,
        "slack": None if slack is None else str(slack),
        "faults_caught": row.faults_caught,
    }


def _finding_document(entry: Entry, finding: Finding) -> dict[str, object]:
    return {
        "name": str(entry),
        "claims": entry.check.claims,
        "summary": entry.check.summary,
        "outcome": finding.outcome,
        "details": finding.details,
    }
