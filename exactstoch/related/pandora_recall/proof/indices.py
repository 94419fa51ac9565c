"""Telling an answer which of its indices are wrong. This adds to a reason, and changes no verdict."""

from dataclasses import replace
from typing import TypeVar

from exactstoch.arithmetic.display import between, readable
from exactstoch.core.phrases import counted, label
from exactstoch.core.terms import sign_of
from exactstoch.core.tolerance import Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.distribution import Distribution, Law
from exactstoch.laws.composed import Affine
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

    All indices that do not beat the fallback mean the same, and so do all from the best value on if the box
    is free. The numbers here are gains.
    """
    if policy is None or verdict.verdict not in ("accepted", "suboptimal", "wrong-value", "wrong-status"):
        return verdict
    if len(policy.indices) != len(problem.costs):
        return verdict
    wrong, sign = [], sign_of(problem)
    for box, (index, x) in enumerate(zip(policy.indices, problem.variables, strict=True)):
        given = sign * index
        try:
            right = index_bounds(x if sign > 0 else negated(x), problem.costs[box], _BITS)
        except FarIndex:
            continue
        if right is None or (isinstance(x, Distribution) and not problem.costs[box] and given >= right.high):
            continue
        least = min(given, right.low) if problem.fallback is None else sign * problem.fallback
        error = max(max(given, least) - max(right.high, least), max(right.low, least) - max(given, least))
        if error > tolerance.allowance(right.high):
            wrong.append((-error, box, index, sorted(sign * end for end in right)))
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


def negated(x: Law) -> Law:
    return (
        Distribution((-value, mass) for value, mass in x.atoms)
        if isinstance(x, Distribution)
        else Affine(x, 0, -1)
    )
