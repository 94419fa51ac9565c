"""The first steps of an adaptive policy, as a tree from left to right."""

from collections import deque
from dataclasses import dataclass, field
from itertools import groupby

from matplotlib.axes import Axes

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.arithmetic.display import decimal
from exactstoch.core.variables import variable_label
from exactstoch.plots.axes import short

_MOST_LEAVES = 22
_MOST_DEPTH = 5


@dataclass
class _Box:
    """A probe, or with `node` None a stop, that is reached on seeing `seen`."""

    node: int | None
    seen: str = ""
    depth: int = 0
    children: list["_Box"] = field(default_factory=list)


def draw(axes: Axes, problem: AdaptiveProbeMax, solution: AdaptivePolicy) -> None:
    root = _unfolded(problem, solution)
    rows = deepest = 0

    def place(box: _Box) -> float:
        nonlocal rows, deepest
        heights = [place(child) for child in box.children]
        rows, deepest = rows + (not heights), max(deepest, box.depth)
        height = (heights[0] + heights[-1]) / 2 if heights else rows
        for child, child_height in zip(box.children, heights, strict=True):
            bend = box.depth + 0.3
            axes.plot(
                [box.depth, bend, bend, child.depth], [height, height, child_height, child_height], c="0.7"
            )
            axes.annotate(child.seen, (bend, child_height), (3, 2), textcoords="offset points", size=7.5)
        text, colour = "stop", "0.92"
        if box.node is not None:
            node = solution.policy[box.node]
            text, colour = short(variable_label(problem.variables, node.probe), 13), "lightblue"
            text += " \N{HORIZONTAL ELLIPSIS}" if node.next and not box.children else ""
        frame = {"boxstyle": "round,pad=0.25", "fc": colour, "ec": "0.5"}
        axes.text(box.depth, height, text, ha="center", va="center", size=8, bbox=frame)
        return height

    place(root)
    axes.set(xlim=(-0.4, deepest + 0.4), ylim=(rows + 0.7, 0.3))
    axes.set_title(
        "Probe the variable in a box, and follow the value seen. Dots: the policy goes on.", size=9
    )
    axes.set_axis_off()


def _unfolded(problem: AdaptiveProbeMax, solution: AdaptivePolicy) -> _Box:
    """Open the graph breadth first, for as long as the tree fits the page."""
    root = _Box(0 if solution.policy else None)
    waiting, leaves = deque([root]), 1
    while waiting:
        box = waiting.popleft()
        if box.node is None or box.depth == _MOST_DEPTH or not (node := solution.policy[box.node]).next:
            continue
        runs = [(to, list(run)) for to, run in groupby(problem.variables[node.probe].values, node.next.get)]
        if leaves + len(runs) - 1 > _MOST_LEAVES and box is not root:
            continue
        for target, values in runs:
            seen = " to ".join(dict.fromkeys(decimal(value, 5) for value in (values[0], values[-1])))
            box.children.append(_Box(target, seen, box.depth + 1))
        leaves += len(runs) - 1
        waiting += box.children
    return root
