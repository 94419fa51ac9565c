"""Telling an answer which of its indices are wrong. This adds to a reason, and changes no verdict."""

from dataclasses import replace
from typing import TypeVar

from exactstoch.arithmetic.display import between, readable
from exactstoch.arithmetic.rational import ZERO
from exactstoch.core.phrases import counted, label
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.distribution import Distribution, Law
from exactstoch.laws.identity import name_of
from exactstoch.pandora.problem import FarIndex, index_bounds
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall

S = TypeVar("S")
_MOST_NAMED = 3
# On a law with infinitely many values, an index is called wrong only if its first 7 digits or so are.
_BITS = 24


def with_wrong_indices(
    problem: PandoraWithRecall[Law], policy: IndexPolicy | None, tolerance: Tolerance, verdict: Verdict[S]
) -> Verdict[S]:
    """The verdict, with the indices that are furthest from Weitzman's.

    All indices up to 0 mean the same, and so do all from the top value up if the box is free.
    """
    if policy is None or verdict.verdict not in ("accepted", "suboptimal", "wrong-value", "wrong-status"):
        return verdict
    if len(policy.indices) != len(problem.costs):
        return verdict
    wrong = []
    for box, (given, x) in enumerate(zip(policy.indices, problem.variables, strict=True)):
        try:
            right = index_bounds(x, problem.costs[box], _BITS)
        except FarIndex:
            continue
        if right is None or (isinstance(x, Distribution) and not problem.costs[box] and given >= right.high):
            continue
        error = max(max(given, ZERO) - max(right.high, ZERO), max(right.low, ZERO) - max(given, ZERO))
        if error > tolerance.allowance(right.high):
            wrong.append((-error, box, given, right))
    if not wrong:
        return verdict
    named = [
        f"the index of {label(name_of(problem.variables[box]), f'box {box}')} is {between(*right)}, "
        f"not {readable(given)}"
        for _, box, given, right in sorted(wrong)[:_MOST_NAMED]
    ]
    more = [f"and {counted(len(wrong) - len(named), 'more is', 'more are')} wrong"] * (
        len(wrong) > len(named)
    )
    link = ", although " if verdict else "; "
    return replace(verdict, reason=verdict.reason + link + "; ".join(named + more))
