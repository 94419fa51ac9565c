"""The first steps of an adaptive policy, as a tree from left to right."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, groupby
from operator import itemgetter

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import PolicyNode, successors
from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution, Law
from exactstoch.plots.names import variable_names

_MOST_LEAVES = 26
_MOST_DEPTH = 5
# In points, of which an inch has 72.
_TEXT_SIZE = 9
_ROW_HEIGHT = 22
_GAP = 14


@dataclass
class _Box:
    """What to do on seeing `seen`. With `node` None, it is no probe."""

    node: int | None
    text: str
    seen: str = ""
    depth: int = 0
    children: list["_Box"] = field(default_factory=list)

    def tree(self) -> Iterator["_Box"]:
        yield self
        for child in self.children:
            yield from child.tree()


def draw(axes: Axes, problem: AdaptiveProbeMax[Law], solution: AdaptivePolicy) -> None:
    """Each column is as wide as its texts, and the figure grows to hold them all."""
    root = _unfolded(problem, solution)
    boxes = list(root.tree())
    columns = [[box for box in boxes if box.depth == d] for d in range(max(box.depth for box in boxes) + 1)]
    edge_widths = [_width([box.seen for box in column]) for column in columns]
    box_widths = [_width([box.text for box in column]) for column in columns]
    starts = list(accumulate(map(sum, zip(edge_widths, box_widths, strict=True)), initial=0.0))
    rows = 0

    def place(box: _Box) -> float:
        nonlocal rows
        heights = [place(child) for child in box.children]
        rows += not heights
        height = (heights[0] + heights[-1]) / 2 if heights else rows
        left, bend = starts[box.depth] + edge_widths[box.depth], starts[box.depth + 1]
        for child, at in zip(box.children, heights, strict=True):
            axes.plot([left, bend, bend, bend + edge_widths[child.depth]], [height, height, at, at], c="0.7")
            axes.annotate(child.seen, (bend, at), (4, 3), textcoords="offset points", size=_TEXT_SIZE - 1)
        frame = {"boxstyle": "round,pad=0.25", "fc": "0.92" if box.node is None else "lightblue", "ec": "0.5"}
        axes.text(left, height, box.text, va="center", size=_TEXT_SIZE, bbox=frame)
        return height

    place(root)
    if isinstance(axes.figure, Figure):
        axes.figure.set_size_inches(max(10, starts[-1] / 72 + 0.5), max(3, rows * _ROW_HEIGHT / 72 + 1.2))
    axes.set(xlim=(0, starts[-1]), ylim=(rows + 0.7, 0.3))
    axes.set_title(
        "Probe the variable in a box, and follow the value seen. An arrow: the policy goes on.", size=9
    )
    axes.set_axis_off()


def _width(texts: Sequence[str]) -> float:
    font, measure = FontProperties(size=_TEXT_SIZE), TextToPath().get_text_width_height_descent
    return max((measure(text, font, False)[0] for text in texts if text), default=0) + _GAP


def _unfolded(problem: AdaptiveProbeMax[Law], solution: AdaptivePolicy) -> _Box:
    """Open the graph breadth first, for as long as the tree fits the page."""
    names, nodes = variable_names(problem.variables), solution.policy

    def box_of(node: int | None, seen: str, depth: int) -> _Box:
        return _Box(node, "stop" if node is None else names[nodes[node].probe], seen, depth)

    root = box_of(0 if nodes else None, "", 0)
    waiting, leaves = deque([root]), 1
    while waiting:
        box = waiting.popleft()
        if box.node is None or not ((node := nodes[box.node]).next or node.ranges):
            continue
        runs = _runs(node, problem.variables[node.probe])
        if box.depth == _MOST_DEPTH or (leaves + len(runs) - 1 > _MOST_LEAVES and box is not root):
            box.text += " \N{RIGHTWARDS ARROW}"
            continue
        for target, _, seen in runs[:_MOST_LEAVES]:
            box.children.append(box_of(target, "any value" if len(runs) == 1 else seen, box.depth + 1))
        if rest := runs[_MOST_LEAVES:]:
            box.children.append(
                _Box(None, f"{len(rest):,} more branches", f"{rest[0][1]} or more", box.depth + 1)
            )
        leaves += len(box.children) - 1
        waiting += box.children
    return root


def _runs(node: PolicyNode, law: Law) -> list[tuple[int | None, str, str]]:
    """For each run of values with one successor: that successor, the first value, and the run in words."""
    finite = isinstance(law, Distribution)
    values = (
        law.values if isinstance(law, Distribution) else sorted({min([ZERO, *node.ranges]), *node.ranges})
    )
    pairs = zip(successors(node, values, signed=True), values, strict=True)
    runs = [(to, [value for _, value in run]) for to, run in groupby(pairs, itemgetter(0))]
    shown = _decimals([end for _, run in runs for end in (run[0], run[-1])])
    starts = [shown[run[0]] for _, run in runs]
    if finite:
        texts = [" to ".join(dict.fromkeys((shown[run[0]], shown[run[-1]]))) for _, run in runs]
    else:
        texts = [
            f"from {start}" if i else f"below {starts[1 % len(starts)]}" for i, start in enumerate(starts)
        ]
    return [(to, start, text) for (to, _), start, text in zip(runs, starts, texts, strict=True)]


def _decimals(values: Sequence[Rational]) -> dict[Rational, str]:
    """The values with enough digits to tell them apart, up to 30."""
    for digits in (7, 10, 15, 30):
        shown = {value: decimal(value, digits) for value in values}
        if len(set(shown.values())) == len(shown):
            break
    return shown
