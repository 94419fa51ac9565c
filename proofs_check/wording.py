"""A report as a person reads it."""

from collections import Counter
from collections.abc import Iterator

from exactstoch.arithmetic.display import decimal
from exactstoch.core.phrases import counted
from proofs_check.catalogue import METHODS, Entry, Method
from proofs_check.engine.check import Finding
from proofs_check.report import Report, Row
from proofs_check.statements import STATEMENTS

_HEADER = ("claim", "statement", "method", "held", "vacuous", "skipped", "slack", "faults")
_TEXT_COLUMNS = 3


def describe(report: Report, verbose: bool) -> Iterator[str]:
    """The table of claims, a count for each method, and every failure in full."""
    if report.claims:
        yield from _table([_HEADER, *(_cells(report.row(claim)) for claim in report.claims)])
        yield ""
    for method in METHODS:
        if report.of(method):
            yield from _section(report, method, verbose)
    yield ""
    if report.never_held:
        yield f"Never held: {', '.join(report.never_held)}"
    if report.failures:
        yield f"Failed: {', '.join(str(entry) for entry, _ in report.failures)}"
    if report.exit_code == 0:
        yield f"Passed {counted(len(report.findings), 'check')}."


def _cells(row: Row) -> tuple[str, ...]:
    tally, slack = row.evidence.tally, row.evidence.slack
    return (
        row.claim,
        STATEMENTS[row.claim],
        ", ".join(row.methods) or "-",
        *(f"{count:,}" for count in (tally.held, tally.vacuous, tally.skipped)),
        "VIOLATED" if row.violated else "-" if slack is None else decimal(slack, 2),
        str(row.faults_caught),
    )


def _table(rows: list[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            cell.ljust(widths[column]) if column < _TEXT_COLUMNS else cell.rjust(widths[column])
            for column, cell in enumerate(row)
        )


def _section(report: Report, method: Method, verbose: bool) -> Iterator[str]:
    outcomes = Counter(finding.outcome for _, finding in report.of(method))
    yield f"{method.capitalize()}: " + ", ".join(
        f"{outcome} ({count})" for outcome, count in outcomes.items()
    )
    for entry, finding in report.of(method):
        if verbose or finding.failed:
            yield from _in_full(entry, finding)
        elif method == "kernels":
            yield f"  {entry}: {finding.outcome}"


def _in_full(entry: Entry, finding: Finding) -> Iterator[str]:
    yield f"  {entry}: {finding.outcome.upper() if finding.failed else finding.outcome}"
    yield f"    {entry.check.summary}"
    yield from (f"      {line}" for detail in finding.details for line in detail.splitlines())
