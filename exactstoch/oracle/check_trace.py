"""Checking a run of a scheme, ours or anyone's, step by step."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId, Ledger, Tally
from exactstoch.core.outcome import Details
from exactstoch.core.records import Json, write_record
from exactstoch.core.watchdog import watched
from exactstoch.errors import InputError, LimitReached, located, quoted
from exactstoch.formats.json_text import parse_json
from exactstoch.formats.report import claims_in_words
from exactstoch.formats.results import write_details
from exactstoch.formats.scheme_report import guarantee_in_words
from exactstoch.formats.text import FilePath, decode, read_bytes, source_name
from exactstoch.formats.traces import read_trace, tracing_of
from exactstoch.guessing.audit import Audit, FailedStep
from exactstoch.guessing.best import accounted
from exactstoch.limits import VERIFY_MEMORY_LIMIT_MIB, VERIFY_TIME_LIMIT_SECONDS
from exactstoch.oracle import options
from exactstoch.pickles import public


@public
@dataclass(frozen=True)
class TraceCheck:
    """True only when `valid`. Otherwise `step` is the first key of the trace that is wrong.

    `claim` is the result of the paper that fails there, and `reason` says how. `passed` lists the
    steps that were found right, and `claims` counts the checks that were made on the way. A valid
    trace has its solution's `value`, and in `details`, as a result has them, `promised`, `missed`,
    `miss_chance`, `fractional` and `unchecked`.
    """

    valid: bool
    reason: str
    step: str | None
    claim: ClaimId | None
    passed: tuple[str, ...]
    claims: Mapping[ClaimId, Tally] = field(hash=False)
    value: Rational | None = field(default=None, compare=False)
    details: Details | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Json]:
        """What `check-trace --json` prints."""
        return {
            "valid": self.valid,
            "step": self.step,
            "claim": self.claim,
            "reason": self.reason,
            "passed": list(self.passed),
            "claims": {claim: asdict(tally) for claim, tally in self.claims.items()},
            "value": write_record(self.value),
            "details": None if self.details is None else write_details(self.details),
        }

    def __str__(self) -> str:
        passed = [f"Steps that are right: {', '.join(self.passed)}."] if self.passed else []
        if not self.valid:
            return "\n".join([f"The trace fails at {self.step} ({self.claim}): {self.reason}", *passed])
        guarantee = guarantee_in_words(self.details or Details(), self.claims, self.value)
        return "\n".join(
            [f"The trace is valid: {self.reason}.", *guarantee, *passed, *claims_in_words(self.claims)]
        )


def check_trace(
    trace: Mapping[str, object] | FilePath,
    *,
    time_limit: Number | float | None = VERIFY_TIME_LIMIT_SECONDS,
    memory_limit: int = VERIFY_MEMORY_LIMIT_MIB,
) -> TraceCheck:
    """Check that each step of a trace follows from the steps before it, as the paper allows.

    The trace may come from another implementation, with other choices wherever the paper leaves one.
    A valid trace does not show that its solution is near the optimum: `check` judges that.

    Parameters
    ----------
    trace : path or JSON data
        A trace, as `schema trace` describes it.
    time_limit, memory_limit
        In seconds and in MiB. `None` is no time limit.

    Returns
    -------
    TraceCheck
        True if every step is right. Otherwise it names the first step and claim that fail.

    Raises
    ------
    InputError
        If the trace cannot be read, or does not have the shape of one.
    LimitReached
        If a limit comes first. The trace is then neither accepted nor refused.

    Examples
    --------
    >>> from exactstoch import Distribution, Prophets, check_trace, solve
    >>> problem = Prophets([Distribution({0: "1/2", 100: "1/2"}), Distribution({30: 1})])
    >>> traces = []
    >>> _ = solve(problem, method="scheme", epsilon="1/10", trace=traces.append)
    >>> check_trace(traces[0]).valid
    True
    >>> check_trace({**traces[0], "solution": {"order": [1, 0]}}).step
    'solution'
    """
    allowance = options.budget(time_limit, memory_limit)
    try:
        return watched(lambda: audited(trace), allowance.overrun)
    except LimitReached as limit:
        raise LimitReached(f"the {limit} came before the trace was checked") from None


def audited(trace: Mapping[str, object] | FilePath) -> TraceCheck:
    """`check_trace` with no limits."""
    if isinstance(trace, Mapping):
        return _audit(trace)
    if not isinstance(trace, str | os.PathLike):
        raise InputError(f"{quoted(trace)} is not a trace; give a path or JSON data")
    with located(source_name(trace)):
        return _audit(parse_json(decode(read_bytes(trace))))


def _audit(data: object) -> TraceCheck:
    problem, record = read_trace(data)
    audit = Audit(Ledger(problem))
    try:
        tracing_of(problem.problem_name).check(problem, record, audit)
    except FailedStep as failed:
        passed = tuple(step for step in audit.passed if step != failed.step)
        return TraceCheck(False, failed.reason, failed.step, failed.claim, passed, audit.ledger.tallies())
    reason = "each step follows from those before it"
    claims, details = audit.ledger.tallies(), accounted(audit.details, audit.ledger)
    return TraceCheck(True, reason, None, None, tuple(audit.passed), claims, audit.value, details)
