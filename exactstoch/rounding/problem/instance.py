"""The dependent rounding instance, and what every draw must satisfy."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, SupportsIndex

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.parsing import Number, exact, whole_number
from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.problem import Problem
from exactstoch.core.solutions import Solution, as_index, as_tuple
from exactstoch.errors import InfeasibleSolution, InputError, quoted
from exactstoch.pickles import public
from exactstoch.rounding.problem.graph import Graph


@public
class Draws(Solution, frozen=True):
    """For each draw, the positions of the edges that it chose.

    Parameters
    ----------
    draws : iterable of iterables of int

    Examples
    --------
    >>> halves = Rounding([Edge("u", "a", "1/2"), Edge("u", "b", "1/2")])
    >>> check(halves, Draws([[0, 1]])).verdict
    'infeasible-solution'
    """

    draws: tuple[tuple[int, ...], ...]

    if TYPE_CHECKING:

        def __init__(self, draws: Iterable[Iterable[SupportsIndex]]) -> None: ...

    def __post_init__(self) -> None:
        self._store_tuple("draws", lambda draw: as_tuple(draw, as_index))


@public
@dataclass(frozen=True, init=False)
class Edge:
    """To be chosen with probability `weight`. The two sides have separate names, and 7 stands for "7".

    Parameters
    ----------
    left, right : str or int
    weight : number
        From 0 to 1.

    Examples
    --------
    >>> print(Edge("u", 7, "40%").weight)
    2/5
    """

    left: str
    right: str
    weight: Rational

    def __init__(self, left: str | SupportsIndex, right: str | SupportsIndex, weight: Number) -> None:
        probability = exact(weight)
        if not 0 <= probability <= 1:
            raise InputError(f"the weight is {readable(probability)}; give one from 0 to 1")
        object.__setattr__(self, "left", _name(left))
        object.__setattr__(self, "right", _name(right))
        object.__setattr__(self, "weight", probability)


@public
@dataclass(frozen=True, init=False)
class Rounding(Problem[Draws, None]):
    """Draw sets of edges independently, with the weights as marginals and each degree rounded down or up.

    Parameters
    ----------
    edges : iterable of Edge
    draws : int
        How many sets to draw.

    Examples
    --------
    >>> result = solve(Rounding([Edge("u", "a", "1/3"), Edge("u", "b", "2/3")], draws=4))
    >>> [len(chosen) for chosen in result.solution.draws]
    [1, 1, 1, 1]
    """

    problem_name = "rounding"
    edges: tuple[Edge, ...]
    draws: int

    def __init__(self, edges: Iterable[Edge], draws: Number = 1) -> None:
        if not isinstance(edges, Iterable):
            raise InputError(f"edges is {quoted(edges)}; give a list of Edge objects")
        self._freeze(edges=tuple(edges), draws=whole_number(draws, "draws"))
        for index, edge in enumerate(self.edges):
            if not isinstance(edge, Edge):
                raise InputError(f"edges[{index}] is {quoted(edge)}; write it as Edge(left, right, weight)")

    @cached_property
    def graph(self) -> Graph:
        return Graph((edge.left, edge.right, edge.weight) for edge in self.edges)

    def require_feasible(self, solution: Draws, *, complete: bool = True) -> None:
        """Raise `InfeasibleSolution` unless each draw is a set of edges that keeps every degree.

        There must be as many draws as were asked for, or with `complete` false, no more.
        """
        made = len(solution.draws)
        if made > self.draws or (complete and made < self.draws):
            raise InfeasibleSolution(
                f"the solution has {counted(made, 'draw')}, but the instance asks for {self.draws:,}"
            )
        for chosen in dict.fromkeys(map(tuple, solution.draws)):
            if fault := self._fault(chosen):
                raise InfeasibleSolution(f"draw {[*map(tuple, solution.draws)].index(chosen)} {fault}")

    def _fault(self, chosen: Sequence[int]) -> str | None:
        graph = self.graph
        for edge, times in Counter(chosen).items():
            if not 0 <= edge < len(self.edges):
                return f"names edge {quoted(edge)}, but there are {len(self.edges)}, numbered from 0"
            if times > 1:
                return f"repeats {graph.edge_label(edge)}"
        if (broken := graph.broken_degree(chosen)) is None:
            return None
        vertex, degree = broken
        return (
            f"gives {graph.vertex_label(vertex)} the degree {degree}, "
            f"which is not its fractional degree {readable(graph.degrees[vertex])} rounded down or up"
        )


def _name(name: object) -> str:
    if isinstance(name, str):
        return name
    if isinstance(name, SupportsIndex) and not isinstance(name, bool):
        return str(Integer(name.__index__()))
    raise InputError(f"{quoted(name)} cannot name a vertex; give a string or an integer")
