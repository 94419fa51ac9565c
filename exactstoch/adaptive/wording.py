"""A policy as a tree for a person, and what it gains over a fixed set."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

from exactstoch.adaptive.problem import AdaptivePolicy, PolicyNode
from exactstoch.adaptive.problem.policy import successors
from exactstoch.arithmetic.display import decimal, plain_number, readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted, worth
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution, Law

MOST_LINES = 60
_MOST_ITEMS = 12


def describe_policy(
    variables: Sequence[Law], solution: AdaptivePolicy, most_lines: int = MOST_LINES
) -> list[str]:
    """A feasible policy as an indented tree. A shared node is written out once, under its number.

    When the tree is longer than `most_lines`, it is cut at the greatest depth that fits.
    """
    nodes = solution.policy
    if not nodes:
        return ["Probe nothing."]
    heading = "Probe as follows, and keep the largest value seen:"
    rows = list(islice(_rows(variables, nodes, len(nodes)), most_lines + 1))
    if len(rows) <= most_lines:
        return [heading, *_lines(variables, nodes, rows)]
    rows = list(islice(_rows(variables, nodes, 1), most_lines))
    for depth in range(2, most_lines):
        deeper = list(islice(_rows(variables, nodes, depth), most_lines + 1))
        if len(deeper) > most_lines:
            break
        rows = deeper
    footing = f"... the policy has {counted(len(nodes), 'node')}; --json lists everything ..."
    return [heading, *_lines(variables, nodes, rows), footing]


def describe_gain(
    variables: Sequence[Law], value: Rational, subset: Sequence[int], fixed_value: Rational, sign: int = 1
) -> list[str]:
    """The best fixed set found, and how the policy's value compares with it."""
    names = _listed([variable_label(variables, index) for index in subset])
    if value == fixed_value:
        comparison = "The policy gains nothing over it."
    else:
        gap = abs(value - fixed_value)
        share = f", or {decimal(100 * gap / abs(fixed_value), 3)}%" if fixed_value else ""
        verb = "gains over" if sign * value > sign * fixed_value else "falls short of"
        comparison = f"The policy {verb} it by {readable(gap)}{share}."
    return [f"The best fixed set found {worth(sign)} {readable(fixed_value)}: {names}.", comparison]


class _Row(NamedTuple):
    """After `condition`, go to `node`, or stop if it is `None`."""

    depth: int
    condition: str
    node: int | None
    repeated: bool
    cut: bool


def _rows(variables: Sequence[Law], nodes: Sequence[PolicyNode], deepest: int) -> Iterator[_Row]:
    stack: list[tuple[int, str, int | None]] = [(0, "", 0)]
    opened: set[int] = set()
    while stack:
        depth, condition, index = stack.pop()
        if index is None or index in opened:
            yield _Row(depth, condition, index, repeated=index is not None, cut=False)
            continue
        choices = choices_in_words(nodes[index], variables[nodes[index].probe])
        goes_on = list(choices) != [None]
        yield _Row(depth, condition, index, repeated=False, cut=goes_on and depth == deepest)
        if goes_on and depth < deepest:
            opened.add(index)
            stack += [(depth + 1, words, target) for target, words in reversed(choices.items())]


def _lines(variables: Sequence[Law], nodes: Sequence[PolicyNode], rows: Sequence[_Row]) -> list[str]:
    shared = {row.node for row in rows if row.repeated}
    lines = []
    for row in rows:
        if row.node is None:
            action = "stop"
        elif row.repeated:
            action = f"go on as at [{row.node}]"
        else:
            action = f"probe {variable_label(variables, nodes[row.node].probe)}"
            action += ", ..." if row.cut else f" [{row.node}]" if row.node in shared else ""
        lines.append(f"{'  ' * (row.depth + 1)}{row.condition}{action}")
    return lines


def choices_in_words(node: PolicyNode, variable: Law) -> dict[int | None, str]:
    """For each successor, the values that lead to it, with neighbours joined into ranges."""
    ranges: dict[int | None, list[str]] = {}
    for target, text in _runs(node, variable) if isinstance(variable, Distribution) else _ranges(node):
        ranges.setdefault(target, []).append(text)
    if len(ranges) == 1:
        return dict.fromkeys(ranges, "then ")
    return {target: f"if {_listed(parts, ' or ')}: " for target, parts in ranges.items()}


def _runs(node: PolicyNode, variable: Distribution) -> Iterator[tuple[int | None, str]]:
    for target, run in groupby(
        zip(successors(node, variable.values, signed=True), variable.values, strict=True), itemgetter(0)
    ):
        first, *rest = (plain_number(value) for _, value in run)
        yield target, f"{first} to {rest[-1]}" if rest else first


def _ranges(node: PolicyNode) -> Iterator[tuple[int | None, str]]:
    starts = sorted({min([ZERO, *node.ranges]), *node.ranges})
    targets = successors(node, starts, signed=True)
    for start, end, target in zip(starts, [*starts[1:], None], targets, strict=True):
        sides = [f"at least {plain_number(start)}"] * (start > starts[0]) + [
            "" if end is None else f"below {plain_number(end)}"
        ]
        yield target, " and ".join(filter(None, sides))


def _listed(items: Sequence[str], separator: str = ", ") -> str:
    if len(items) > _MOST_ITEMS:
        items = [*items[: _MOST_ITEMS - 1], f"{len(items) - _MOST_ITEMS + 1:,} more"]
    return separator.join(items)
