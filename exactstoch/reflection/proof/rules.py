"""The proof of a bound under a sense and a fallback, and the facts that its details may state."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import msgspec

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Details
from exactstoch.core.records import Record
from exactstoch.errors import InvalidProof, require
from exactstoch.reflection.problem import Reflection

Reduced = TypeVar("Reduced")
S = TypeVar("S")


class ReflectedProof(Record, Generic[Reduced, S], frozen=True):
    """`reduced` bounds the optimum of the plain instance. With no fallback, `stand_in` takes its place.

    A `witness` is a solution of the plain instance. The best rule, if named, is worth no less.
    """

    reduced: Reduced
    stand_in: Rational | None = None
    witness: S | None = None


def reflection_in(problem: Any, proof: ReflectedProof[Any, Any]) -> Reflection:
    usual: Reflection = problem._reflection
    require(
        (proof.stand_in is None) != (problem.fallback is None),
        "the proof must have a stand-in if, and only if, the instance has no fallback",
    )
    return usual if proof.stand_in in (None, usual.origin) else Reflection(problem, proof.stand_in)


def plain_details(reflection: Reflection, details: Details, loss: Rational) -> Details:
    """Facts about the plain instance from which these follow, if it overrates them by at most `loss`."""
    problem, inward, bounds = reflection.problem, reflection.total_inward, details.prophet_bounds
    if bounds is not None:
        worse, better = map(inward, bounds[:: reflection.sign])
        bounds = worse + loss, better
    require(details.fixed_subset != () or problem.fallback is not None, "the fixed set must not be empty")
    prophet, fixed = (x if x is None else inward(x) for x in (details.prophet, details.fixed_value))
    return msgspec.structs.replace(details, prophet=prophet, prophet_bounds=bounds, fixed_value=fixed)


@contextmanager
def on_plain_instance(reflection: Reflection) -> Iterator[None]:
    """Says in what terms the figures of a failed step are."""
    try:
        yield
    except InvalidProof as error:
        side = "below" if reflection.sign < 0 else "above"
        raise InvalidProof(f"with values measured {side} {readable(reflection.origin)}, {error}") from None
