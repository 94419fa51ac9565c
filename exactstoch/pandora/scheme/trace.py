"""The traces of Pandora's Box: those of Section 3 on the capped variables, and Section 6.1 around them."""

import msgspec

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.records import Record
from exactstoch.errors import InternalError, require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.pandora.lemmas import claim_6_3, follows
from exactstoch.pandora.paper import to_box_policy
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.scheme.trace import ProphetsTrace, check_order


class PandoraTrace(ProphetsTrace, frozen=True, kw_only=True):
    """One run of Section 3 on the prizes capped at their `indices`, which gives `order`.

    `solution` is the policy for the boxes. It keeps that order, but may leave boxes out.
    """

    indices: tuple[Rational, ...] | None = None
    order: tuple[int, ...]


def for_boxes(problem: Pandora, capped: Record) -> PandoraTrace:
    """The trace of a run on `problem.capped`, carried over to the boxes."""
    if not isinstance(capped, ProphetsTrace):
        raise InternalError("the scheme for prophets wrote a trace of another kind")
    steps = msgspec.structs.asdict(capped)
    steps["solution"] = to_box_policy(problem, capped.solution)
    return PandoraTrace(**steps, indices=problem.indices, order=capped.solution.order)


def _check(problem: Pandora, record: PandoraTrace, audit: Audit) -> None:
    if record.indices is not None:
        with audit.step("indices", "claim-6.3"):
            require(len(record.indices) == len(problem.variables), "there must be one for each box")
            for box, (x, index) in enumerate(zip(problem.variables, record.indices, strict=True)):
                require(x.excess(index) == problem.costs[box], f"box {box} must have E[(X - kappa)+] = c")
    promise = check_order(problem.capped, record, record.order, "order", audit)
    with audit.step("solution", "claim-6.3"):
        require(follows(record.solution.order, record.order), "it must open boxes in the order of the trace")
        claim_6_3(audit.ledger, problem, StoppingPolicy(record.order), record.solution)
        audit.keep(promise, problem.value(record.solution))


TRACING = Tracing(PandoraTrace, _check)
