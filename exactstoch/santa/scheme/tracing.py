"""A run of the Santa Claus scheme on its own as a trace, and the check of one."""

from msgspec.structs import replace

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.errors import require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.santa.lemmas.objects import Trace
from exactstoch.santa.lemmas.parameters import Parameters
from exactstoch.santa.problem import Assignment, SantaClaus
from exactstoch.santa.scheme.steps.checking import check_steps, require_same_instance
from exactstoch.santa.scheme.steps.record import QuotaRecord, SantaSteps, read_quotas, write_steps


class SantaParameters(Record, frozen=True):
    """The paper's eps, at which demands are met to 1 - 2 eps, and the largest small share."""

    eps: Rational
    delta: Rational


class SantaTrace(Record, frozen=True, kw_only=True):
    """One run of Section 2. `santa` is as in any other scheme's trace, so it repeats the guess."""

    parameters: SantaParameters
    guess: tuple[QuotaRecord, ...]
    santa: SantaSteps
    solution: Assignment


def write_trace(trace: Trace) -> SantaTrace:
    steps, parameters = write_steps(trace), trace.types.parameters
    return SantaTrace(
        parameters=SantaParameters(parameters.eps, parameters.delta),
        guess=steps.guess,
        santa=replace(steps, instance=None),
        solution=trace.assignment,
    )


def _check(problem: SantaClaus, trace: SantaTrace, audit: Audit) -> None:
    with audit.step("parameters", "theorem-2.1"):
        parameters = Parameters(trace.parameters.eps, trace.parameters.delta)
    with audit.step("guess", "theorem-2.1"):
        require(read_quotas(trace.guess) == read_quotas(trace.santa.guess), "it differs from santa.guess")
    with audit.step("santa.instance", "theorem-2.1"):
        require_same_instance(problem, trace.santa)
    solved = check_steps(problem, parameters.violation, parameters.delta, trace.santa, audit)
    with audit.step("solution", "theorem-2.1"):
        require(trace.solution == solved.assignment, "it must be the last draw")


TRACING = Tracing(SantaTrace, _check)
