"""For type checkers: a solver must take the instances of the problem that is named beside it."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import (
    TYPE_CHECKING,
    Any,
    Concatenate,
    Literal,
    ParamSpec,
    Protocol,
    TypeAlias,
    TypeVar,
    cast,
    overload,
)

from exactstoch.core.problem import Problem, ProblemName

if TYPE_CHECKING:
    from exactstoch import (
        AdaptiveProbeMax,
        FixedOrderProphets,
        LinearProgram,
        MaxMin,
        MultiUnitProphets,
        PairedProbeMax,
        Pandora,
        PandoraWithRecall,
        ProbeMax,
        Prophets,
        RandomOrderProphets,
        Rounding,
        SantaClaus,
        TopR,
    )

P = ParamSpec("P")
R_co = TypeVar("R_co", covariant=True)
Instance = TypeVar("Instance")
# A function of the instance or of its JSON data, or a command.
SolverOf: TypeAlias = (
    Callable[[Instance], object] | Callable[[dict[str, Any]], object] | Sequence[str | os.PathLike[str]]
)


class TypedByProblem(Protocol[P, R_co]):
    @overload
    def __call__(
        self, problem: Literal["prophets"], solver: SolverOf[Prophets[Any]], *_: P.args, **options: P.kwargs
    ) -> R_co: ...
    @overload
    def __call__(
        self, problem: Literal["pandora"], solver: SolverOf[Pandora[Any]], *_: P.args, **options: P.kwargs
    ) -> R_co: ...
    @overload
    def __call__(
        self, problem: Literal["probemax"], solver: SolverOf[ProbeMax[Any]], *_: P.args, **options: P.kwargs
    ) -> R_co: ...
    @overload
    def __call__(
        self,
        problem: Literal["adaptive-probemax"],
        solver: SolverOf[AdaptiveProbeMax[Any]],
        *_: P.args,
        **options: P.kwargs,
    ) -> R_co: ...
    @overload
    def __call__(
        self, problem: Literal["top-r"], solver: SolverOf[TopR[Any]], *_: P.args, **options: P.kwargs
    ) -> R_co: ...
    @overload
    def __call__(
        self,
        problem: Literal["prophets-fixed"],
        solver: SolverOf[FixedOrderProphets[Any]],
        *_: P.args,
        **options: P.kwargs,
    ) -> R_co: ...
    @overload
    def __call__(
        self,
        problem: Literal["prophets-random"],
        solver: SolverOf[RandomOrderProphets[Any]],
        *_: P.args,
        **options: P.kwargs,
    ) -> R_co: ...
    @overload
    def __call__(
        self,
        problem: Literal["pandora-recall"],
        solver: SolverOf[PandoraWithRecall[Any]],
        *_: P.args,
        **options: P.kwargs,
    ) -> R_co: ...
    @overload
    def __call__(
        self,
        problem: Literal["prophets-multi"],
        solver: SolverOf[MultiUnitProphets[Any]],
        *_: P.args,
        **options: P.kwargs,
    ) -> R_co: ...
    @overload
    def __call__(
        self,
        problem: Literal["probemax-paired"],
        solver: SolverOf[PairedProbeMax],
        *_: P.args,
        **options: P.kwargs,
    ) -> R_co: ...
    @overload
    def __call__(
        self, problem: Literal["santa"], solver: SolverOf[SantaClaus], *_: P.args, **options: P.kwargs
    ) -> R_co: ...
    @overload
    def __call__(
        self, problem: Literal["max-min"], solver: SolverOf[MaxMin], *_: P.args, **options: P.kwargs
    ) -> R_co: ...
    @overload
    def __call__(
        self, problem: Literal["rounding"], solver: SolverOf[Rounding], *_: P.args, **options: P.kwargs
    ) -> R_co: ...
    @overload
    def __call__(
        self,
        problem: Literal["lp"],
        solver: SolverOf[LinearProgram] | Callable[[str], object],
        *_: P.args,
        **options: P.kwargs,
    ) -> R_co: ...
    @overload
    def __call__(
        self, problem: ProblemName, solver: SolverOf[Problem[Any, Any]], *_: P.args, **options: P.kwargs
    ) -> R_co: ...


def typed_by_problem(function: Callable[Concatenate[ProblemName, Any, P], R_co]) -> TypedByProblem[P, R_co]:
    """The function itself."""
    return cast("TypedByProblem[P, R_co]", function)
