"""Exact, certified solvers for stochastic probing and stopping.

A reference implementation of Segev and Singla, "Efficient Approximation Schemes for Stochastic
Probing and Selection-Stopping Problems", arXiv:2007.13121.

Each name is imported when it is first used, so a program loads only the problems that it meets.
"""

import sys
from typing import TYPE_CHECKING

from exactstoch.lazy import load_on_use
from exactstoch.moved import GoneModules

if TYPE_CHECKING:
    from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax, PolicyNode
    from exactstoch.arithmetic.conversion import to_decimal, to_fraction
    from exactstoch.arithmetic.rational import Rational
    from exactstoch.claims import ClaimViolation, Ledger, Tally
    from exactstoch.core.budget import Budget, Progress
    from exactstoch.core.outcome import Details
    from exactstoch.core.problem import Problem
    from exactstoch.core.run import Run
    from exactstoch.core.verdict import Verdict
    from exactstoch.distribution import Distribution
    from exactstoch.errors import ExactstochError, InfeasibleSolution, InputError, InternalError, LimitReached
    from exactstoch.lp.problem import Column, LinearProgram, Point, Row
    from exactstoch.oracle.bounds import value_bounds
    from exactstoch.oracle.check import check
    from exactstoch.oracle.check_trace import TraceCheck, check_trace
    from exactstoch.oracle.load import dump, load
    from exactstoch.oracle.load_result import load_result
    from exactstoch.oracle.result import Result
    from exactstoch.oracle.solve import solve
    from exactstoch.oracle.verify import Verification, verify
    from exactstoch.pandora.problem import Pandora
    from exactstoch.probemax.problem import ProbeMax, Subset
    from exactstoch.prophets.problem import Prophets
    from exactstoch.prophets.problem.stopping import StoppingPolicy
    from exactstoch.related.max_min.problem import MaxMin
    from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
    from exactstoch.related.probemax_paired.problem import PairedProbeMax, PairedVariable
    from exactstoch.related.prophets_fixed.problem import FixedOrderProphets
    from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy
    from exactstoch.related.prophets_random.problem import ArrivalPolicy, RandomOrderProphets
    from exactstoch.rounding.problem import Draws, Edge, Rounding
    from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
    from exactstoch.topr.problem import TopR

__version__ = "1.2.0"

__all__ = [
    "AdaptivePolicy",
    "AdaptiveProbeMax",
    "ArrivalPolicy",
    "Assignment",
    "Budget",
    "ClaimViolation",
    "Column",
    "Details",
    "Distribution",
    "Draws",
    "Edge",
    "ExactstochError",
    "FixedOrderProphets",
    "IndexPolicy",
    "InfeasibleSolution",
    "InputError",
    "InternalError",
    "Job",
    "Ledger",
    "LimitReached",
    "LinearProgram",
    "Machine",
    "MaxMin",
    "MultiUnitProphets",
    "PairedProbeMax",
    "PairedVariable",
    "Pandora",
    "PandoraWithRecall",
    "Point",
    "PolicyNode",
    "ProbeMax",
    "Problem",
    "Progress",
    "Prophets",
    "RandomOrderProphets",
    "Rational",
    "Result",
    "Rounding",
    "Row",
    "Run",
    "SantaClaus",
    "StoppingPolicy",
    "Subset",
    "Tally",
    "TopR",
    "TraceCheck",
    "UnitPolicy",
    "Verdict",
    "Verification",
    "check",
    "check_trace",
    "dump",
    "load",
    "load_result",
    "solve",
    "to_decimal",
    "to_fraction",
    "value_bounds",
    "verify",
]

# The imports above once more, as they are made at run time.
_NAMES_BY_MODULE = {
    "adaptive.problem": "AdaptivePolicy AdaptiveProbeMax PolicyNode",
    "arithmetic.conversion": "to_decimal to_fraction",
    "arithmetic.rational": "Rational",
    "claims": "ClaimViolation Ledger Tally",
    "core.budget": "Budget Progress",
    "core.outcome": "Details",
    "core.problem": "Problem",
    "core.run": "Run",
    "core.verdict": "Verdict",
    "distribution": "Distribution",
    "errors": "ExactstochError InfeasibleSolution InputError InternalError LimitReached",
    "lp.problem": "Column LinearProgram Point Row",
    "related.max_min.problem": "MaxMin",
    "oracle.bounds": "value_bounds",
    "oracle.check": "check",
    "oracle.check_trace": "TraceCheck check_trace",
    "oracle.load": "dump load",
    "oracle.load_result": "load_result",
    "oracle.result": "Result",
    "oracle.solve": "solve",
    "oracle.verify": "Verification verify",
    "pandora.problem": "Pandora",
    "related.pandora_recall.problem": "IndexPolicy PandoraWithRecall",
    "probemax.problem": "ProbeMax Subset",
    "prophets.problem": "Prophets",
    "prophets.problem.stopping": "StoppingPolicy",
    "related.prophets_fixed.problem": "FixedOrderProphets",
    "related.prophets_random.problem": "ArrivalPolicy RandomOrderProphets",
    "related.probemax_paired.problem": "PairedProbeMax PairedVariable",
    "related.prophets_multi.problem": "MultiUnitProphets UnitPolicy",
    "rounding.problem": "Draws Edge Rounding",
    "santa.problem": "Assignment Job Machine SantaClaus",
    "topr.problem": "TopR",
}
load_on_use(__name__, _NAMES_BY_MODULE)
sys.meta_path.append(GoneModules())

# Version 1.0 loaded modules of these packages at once, so `import exactstoch` alone must still reach them.
for _package in (
    "adaptive", "arithmetic", "core", "formats", "lp", "oracle",
    "pandora", "probemax", "prophets", "rounding", "santa", "topr",
):  # fmt: skip
    load_on_use(f"{__name__}.{_package}", {})
