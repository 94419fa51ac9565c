"""CrossHair follows every path through a shipped kernel and a property of it."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import Signature

import crosshair.core_and_libs  # noqa: F401 (registers the symbolic types)
from crosshair.core import explore_paths
from crosshair.options import DEFAULT_OPTIONS
from crosshair.statespace import RootNode, VerificationStatus

from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId
from exactstoch.core.phrases import counted
from proofs_check.engine.check import Check, Depth, Finding, summary_of
from proofs_check.engine.inputs import Inputs, PlainInputs, SymbolicInputs, Unmet

Property = Callable[[Inputs], bool]
_PATHS = 2000
# A guard against a question too hard for the solver. It can only turn "confirmed" into "not refuted".
_SECONDS = 30


@dataclass(frozen=True)
class Kernel(Check):
    holds: Property

    def run(self, depth: Depth) -> Finding:
        search, root, seconds = _Search(self.holds), RootNode(), _SECONDS * ceil(depth.budget)
        options = DEFAULT_OPTIONS.overlay(
            max_iterations=ceil(_PATHS * depth.budget),
            max_uninteresting_iterations=0,
            per_condition_timeout=seconds,
            per_path_timeout=seconds,
        )
        explore_paths(search.follow_path, Signature(), options, root, search.should_stop)
        if search.error is not None:
            raise search.error
        if search.suspect is not None:
            shown = ", ".join(f"{name} = {value}" for name, value in search.suspect.items())
            if _verdict(self.holds, PlainInputs(search.suspect)) is False:
                return Finding("refuted", (f"on rationals, the property fails at {shown}",))
            return Finding("not refuted", (f"the solver suspects {shown}, where rationals do not fail",))
        complete = (
            root.child.is_exhausted()
            and root.child.get_result().verification_status == VerificationStatus.CONFIRMED
        )
        held = (f"held on {counted(search.held, 'path')}",)
        if not complete:
            return Finding("not refuted", (*held, "other paths were not decided; raise --budget"))
        return Finding("confirmed over all paths" if search.held else "never held", held)


@dataclass
class _Search:
    holds: Property
    held: int = 0
    suspect: dict[str, Rational] | None = None
    error: BaseException | None = None

    def follow_path(self, _arguments: object) -> None:
        inputs = SymbolicInputs()
        verdict = _verdict(self.holds, inputs)
        if verdict:
            self.held += 1
        elif verdict is not None:
            self.suspect = inputs.example()

    def should_stop(
        self,
        _space: object,
        _before: object,
        _after: object,
        _result: object,
        error: BaseException | None,
        _stack: object,
    ) -> bool:
        self.error = error
        return error is not None or self.suspect is not None


def _verdict(holds: Property, inputs: Inputs) -> bool | None:
    """`None` outside the assumptions. Dividing by 0 or missing an entry on valid inputs is a failure."""
    try:
        return bool(holds(inputs))
    except Unmet:
        return None
    except (ArithmeticError, LookupError):
        return False


def kernel(claim: ClaimId, *others: ClaimId) -> Callable[[Property], Kernel]:
    """Make a check of a function that takes its inputs, runs a kernel, and says whether it was right.

    The docstring states the property and the sizes that it covers. The numbers are unbounded.
    """
    return lambda holds: Kernel((claim, *others), summary_of(holds), holds.__module__, holds)
