"""A policy as a tree for a person, and what it gains over a fixed set."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from exactstoch.adaptive.problem import AdaptivePolicy, PolicyNode
from exactstoch.arithmetic.display import decimal, fraction, readable
from exactstoch.arithmetic.parsing import parse_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import counted
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution

MOST_LINES = 60
_MOST_ITEMS = 12


def describe_policy(
    variables: Sequence[Distribution], solution: AdaptivePolicy, most_lines: int = MOST_LINES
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
    variables: Sequence[Distribution], value: Rational, subset: Sequence[int], fixed_value: Rational
) -> list[str]:
    """The best fixed set found, and how the policy's value compares with it."""
    names = _listed([variable_label(variables, index) for index in subset])
    if value == fixed_value:
        comparison = "The policy gains nothing over it."
    else:
        gap = abs(value - fixed_value)
        share = f", or {decimal(100 * gap / fixed_value, 3)}%" if fixed_value else ""
        verb = "gains over" if value > fixed_value else "falls short of"
        comparison = f"The policy {verb} it by {readable(gap)}{share}."
    return [f"The best fixed set found is worth {readable(fixed_value)}: {names}.", comparison]


class _Row(NamedTuple):
    """After `condition`, go to `node`, or stop if it is `None`."""

    depth: int
    condition: str
    node: int | None
    repeated: bool
    cut: bool


def _rows(variables: Sequence[Distribution], nodes: Sequence[PolicyNode], deepest: int) -> Iterator[_Row]:
    stack: list[tuple[int, str, int | None]] = [(0, "", 0)]
    opened: set[int] = set()
    while stack:
        depth, condition, index = stack.pop()
        if index is None or index in opened:
            yield _Row(depth, condition, index, repeated=index is not None, cut=False)
            continue
        choices = _choices(nodes[index], variables[nodes[index].probe])
        goes_on = list(choices) != [None]
        yield _Row(depth, condition, index, repeated=False, cut=goes_on and depth == deepest)
        if goes_on and depth < deepest:
            opened.add(index)
            stack += [(depth + 1, words, target) for target, words in reversed(choices.items())]


def _lines(variables: Sequence[Distribution], nodes: Sequence[PolicyNode], rows: Sequence[_Row]) -> list[str]:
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


def _choices(node: PolicyNode, variable: Distribution) -> dict[int | None, str]:
    """For each successor, the values that lead to it, with neighbours joined into ranges."""
    ranges: dict[int | None, list[str]] = {}
    for target, run in groupby(variable.values, key=node.next.get):
        first, *rest = run
        ranges.setdefault(target, []).append(
            f"{_number(first)} to {_number(rest[-1])}" if rest else _number(first)
        )
    if len(ranges) == 1:
        return dict.fromkeys(ranges, "then ")
    return {target: f"if {_listed(parts, ' or ')}: " for target, parts in ranges.items()}


def _number(value: Rational) -> str:
    """A short decimal where that is exact, and otherwise the fraction."""
    text = decimal(value, 15)
    return text if parse_number(text) == value else fraction(value)


def _listed(items: Sequence[str], separator: str = ", ") -> str:
    if len(items) > _MOST_ITEMS:
        items = [*items[: _MOST_ITEMS - 1], f"{len(items) - _MOST_ITEMS + 1:,} more"]
    return separator.join(items)
