"""Instances with exact answers, for test suites that cannot call us."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import cycle, islice
from typing import Any, Generic, Literal, NotRequired, TypeAlias, TypedDict, TypeVar, Unpack, cast, overload

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.outcome import Status
from exactstoch.core.problem import ProblemName
from exactstoch.core.records import Json
from exactstoch.core.run import GuessSource
from exactstoch.core.terms import Fallback, Sense
from exactstoch.errors import InputError, LimitReached, quoted
from exactstoch.formats.instances import read_instance
from exactstoch.formats.traces import tracing_of
from exactstoch.fuzzing.failure import right_answer
from exactstoch.fuzzing.generation import draw_plan, families, require_traits
from exactstoch.fuzzing.generators.base import Dice
from exactstoch.fuzzing.shape import Shape, TraitName, shape_or_default
from exactstoch.kinds import known_problem
from exactstoch.limits import FORMAT
from exactstoch.oracle import options
from exactstoch.oracle.solve import solve

DEFAULT_COUNT = 100
# One sample cannot be compared with another, so more draws would only make longer lines.
MOST_DRAWS = 20
# The runs of a scheme take turns. At delta = 1 every job is small, so even a tiny LP can be fractional.
_RUNS: tuple[tuple[GuessSource, dict[str, int]], ...] = (
    ("optimum", {}),
    ("relaxation", {"delta": 1}),
    ("relaxation", {}),
)
_TRACE_EPSILON = "1/2"
_MOST_WITHOUT_TRACE = 200

Value = TypeVar("Value")
# The problems in which every instance has an optimal value.
_WithValue: TypeAlias = Literal[
    "prophets", "pandora", "probemax", "adaptive-probemax", "top-r", "max-min",
    "prophets-fixed", "prophets-random", "pandora-recall", "prophets-multi", "probemax-paired",
]  # fmt: skip


class VectorAnswer(TypedDict, Generic[Value]):
    """Numbers are text such as "3/2". `bound` and `epsilon` are there if a law is not finite."""

    status: Status
    value: Value
    solution: Any
    bound: NotRequired[str]
    epsilon: NotRequired[str]


class Vector(TypedDict, Generic[Value]):
    format: int
    label: str
    instance: dict[str, Any]
    answer: VectorAnswer[Value]
    trace: NotRequired[dict[str, Any]]


class _Options(TypedDict, total=False):
    count: int
    seed: int
    shape: Shape | None
    only: Collection[TraitName]
    traces: bool
    sense: Sense | None
    fallback: Fallback
    all_features: bool


@overload
def vectors(problem: _WithValue, **options: Unpack[_Options]) -> Iterator[Vector[str]]: ...  # type: ignore[overload-overlap]
@overload
def vectors(problem: ProblemName, **options: Unpack[_Options]) -> Iterator[Vector[str | None]]: ...
def vectors(
    problem: ProblemName,
    *,
    count: int = DEFAULT_COUNT,
    seed: int = 0,
    shape: Shape | None = None,
    only: Collection[TraitName] = (),
    traces: bool = False,
    sense: Sense | None = None,
    fallback: Fallback = "default",
    all_features: bool = False,
) -> Iterator[Vector[Any]]:
    """Labelled instances with proved answers, the same for a seed on every machine.

    The families take turns, so a short list covers them all. A longer list begins with the shorter.
    Every instance has the traits in `only`. With `traces`, each vector also has the `trace` of a run of the
    paper's scheme. Instances on which the scheme has nothing to do are then left out.

    Parameters
    ----------
    problem : str
    count, seed : int
    shape : Shape, optional
    only : list of traits
    traces : bool
    all_features : bool
        Instances also have what the default leaves out, such as the offset of a linear program.
    sense, fallback
        Every instance has these keys, as the classes of the problems on variables take them.

    Returns
    -------
    iterator of dict
        Each has a `label`, an `instance` and an `answer`.

    Raises
    ------
    LimitReached
        If an instance cannot be solved, which a smaller `shape` avoids.

    Examples
    --------
    >>> [vector["answer"]["status"] for vector in vectors("prophets", count=2)]
    ['optimal', 'optimal']
    """
    if (count := options.integer("count", count)) < 0:
        raise InputError(f"count is {quoted(count)}; give 0 or more")
    problem, shape = known_problem(problem), shape_or_default(shape, only, sense, fallback, all_features)
    require_traits(problem, shape)
    shape = replace(shape, max_draws=min(shape.max_draws, MOST_DRAWS))
    plain = _vectors(problem, options.integer("seed", seed), shape)
    if traces:
        tracing_of(problem)
        if shape._has_terms:
            raise InputError("traces take no sense or fallback; leave out either those or --traces")
    return cast(Iterator[Vector[Any]], islice(_with_traces(plain, seed) if traces else plain, count))


def _vectors(problem: ProblemName, seed: int, shape: Shape) -> Iterator[dict[str, Json]]:
    dice = Dice(Coins(seed, f"vectors/{problem}").below)
    for family in cycle(families(problem, shape)):
        plan = replace(draw_plan(dice, problem, shape), family=family)
        instance = plan.make(dice).to_json()
        answer = right_answer(instance, time_limit=None)
        if answer["status"] == "undecided":
            raise LimitReached("an instance could not be solved exactly; lower --max-size")
        yield {"format": FORMAT, "label": plan.label, "instance": instance, "answer": answer}


def _with_traces(plain: Iterator[dict[str, Json]], seed: int) -> Iterator[dict[str, Json]]:
    for guesses, parameter in cycle(_RUNS):
        for vector in islice(plain, _MOST_WITHOUT_TRACE):
            problem, found = read_instance(vector["instance"]), list[dict[str, Json]]()
            if not problem._is_finite:
                continue
            solve(
                problem,
                method="scheme",
                epsilon=_TRACE_EPSILON,
                guesses=guesses,
                seed=seed,
                time_limit=None,
                parameter=parameter,
                trace=found.append,
            )
            if found:
                yield vector | {"trace": found[0]}
                break
        else:
            raise InputError(
                "the scheme has no trace on instances of this shape; allow larger ones, with finite laws"
            )
