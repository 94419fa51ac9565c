"""Draws in words."""

from exactstoch.core.phrases import abridged, counted, printable
from exactstoch.rounding.problem import Draws, Rounding

_MOST_EDGES_SHOWN = 12


def describe_draws(problem: Rounding, solution: Draws) -> list[str]:
    lines = []
    for number, chosen in enumerate(solution.draws):
        shown = (problem.edges[index] for index in chosen[:_MOST_EDGES_SHOWN])
        names = [f"{printable(edge.left)}-{printable(edge.right)}" for edge in shown]
        if len(chosen) > len(names):
            names.append(f"and {len(chosen) - len(names):,} more")
        lines.append(f"  draw {number}: {', '.join(names) or 'no edge'}")
    return [f"{counted(len(lines), 'draw')}, with every degree kept:", *abridged(lines, most=60)]
