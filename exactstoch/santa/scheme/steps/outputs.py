"""The draws of the Santa Claus scheme as the outputs of another scheme."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from exactstoch.core.records import Record
from exactstoch.guessing.best import Output
from exactstoch.santa.lemmas.objects import Trace
from exactstoch.santa.scheme.steps.record import work_of

S = TypeVar("S")


def output_of(solution: S, steps: Trace, record: Callable[[], Record]) -> Output[S]:
    return Output(solution, work_of(steps), record)


def outputs_of(draws: Iterable[Trace], finish: Callable[[Trace], Output[S]]) -> Iterator[Output[S] | None]:
    """An output for each draw of one guess, or a single `None` if there is no draw.

    The trace that `finish` gets lists the earlier draws from the same LP solution too.
    """
    last = None
    for trace in draws:
        if last is not None and last.lp_solution is trace.lp_solution:
            trace = replace(trace, draws=(*last.draws, trace.assignment))
        yield replace(finish(trace), same_guess=last is not None)
        last = trace
    if last is None:
        yield None
