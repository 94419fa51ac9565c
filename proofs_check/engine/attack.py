"""Hypothesis drives the predicates that the solvers check at run time."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Protocol, TypeVar
from unittest.mock import patch

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings, target
from hypothesis import strategies as st

from exactstoch.arithmetic.grid import ceil, floor
from exactstoch.claims import ClaimId, ClaimViolation, Ledger
from exactstoch.executor import stop_if_cancelled
from proofs_check.engine.check import Check, Depth, Evidence, Finding, summary_of

T = TypeVar("T")
_SCORE_SCALE = 2**48
_PROVIDERS = "hypothesis.internal.conjecture.providers"


class Draw(Protocol):
    def __call__(self, strategy: st.SearchStrategy[T], /) -> T: ...


Case = Callable[[Draw, Ledger], None]


class _SteeringLedger(Ledger):
    def steer(self, claims: tuple[ClaimId, ...]) -> None:
        """Aim at each statement apart, or one that is often tight would hide the slack of the rest."""
        for (claim, statement), line in self._lines.items():
            if claim in claims and line.slack is not None:
                target(-floor(line.slack * _SCORE_SCALE), label=f"{claim}: {statement}")


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """Hypothesis also draws the literals of whatever modules are loaded, which a seed does not fix.

    Each thread keeps those of its earlier searches in a cache, so that is set aside too.
    """
    with ExitStack() as stack:
        # These are internals. Without them an attack is as sound, only less repeatable.
        with suppress(ImportError, AttributeError):
            nothing = resolve_name("hypothesis.internal.constants_ast.Constants")
            stack.enter_context(patch(f"{_PROVIDERS}._get_local_constants", nothing))
            stack.enter_context(patch(f"{_PROVIDERS}.CONSTANTS_CACHE", {}))
        yield


@dataclass(frozen=True)
class Attack(Check):
    case: Case
    cases: int

    def run(self, depth: Depth) -> Finding:
        evidence = dict.fromkeys(self.claims, Evidence())

        @seed(depth.seed)
        @settings(
            settings.get_profile("default"),
            max_examples=ceil(self.cases * depth.budget),
            database=None,
            deadline=None,
            phases=(Phase.generate, Phase.target, Phase.shrink),
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.normal,
        )
        @given(st.data())
        def search(data: st.DataObject) -> None:
            stop_if_cancelled()
            ledger = _SteeringLedger()
            self.case(data.draw, ledger)
            ledger.steer(self.claims)
            for claim, tally in ledger.tallies().items():
                if claim in evidence:
                    evidence[claim] += Evidence(tally, ledger.slack(claim))

        try:
            with _without_local_constants():
                search()
        except ClaimViolation as violation:
            draws = getattr(violation, "__notes__", ())
            return Finding("violated", (str(violation), *draws), evidence, violation.claim)
        idle = tuple(f"no case held {claim}" for claim in self.claims if not evidence[claim].tally.held)
        return Finding("never held" if idle else "no counterexample", idle, evidence)


def attack(claim: ClaimId, *others: ClaimId, cases: int) -> Callable[[Case], Attack]:
    """Make an attack of a function that draws one case and enters the claims' checks in the ledger.

    Only the claims named here are counted and steered toward small slack, and each must be held
    in some case. A violation of any claim ends the attack with the smallest case found.
    """
    return lambda case: Attack((claim, *others), summary_of(case), case.__module__, case, cases)
