"""Instances with exact answers, for test suites that cannot call us."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import cycle, islice

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.problem import ProblemName
from exactstoch.core.records import Json
from exactstoch.errors import InputError, LimitReached, quoted
from exactstoch.fuzzing.generation import draw_plan, families, require_traits
from exactstoch.fuzzing.generators.base import Dice
from exactstoch.fuzzing.report import right_answer
from exactstoch.fuzzing.shape import Shape, TraitName, shape_or_default
from exactstoch.kinds import known_problem
from exactstoch.limits import FORMAT
from exactstoch.oracle import options

DEFAULT_COUNT = 100
# One sample cannot be compared with another, so more draws would only make longer lines.
MOST_DRAWS = 20


def vectors(
    problem: ProblemName,
    *,
    count: int = DEFAULT_COUNT,
    seed: int = 0,
    shape: Shape | None = None,
    only: Collection[TraitName] = (),
) -> Iterator[dict[str, Json]]:
    """Labelled instances with proved answers, the same for a seed on every machine.

    The families take turns, so a short list covers them all. A longer list begins with the shorter.
    Every instance has the traits in `only`.
    """
    if (count := options.integer("count", count)) < 0:
        raise InputError(f"count is {quoted(count)}; give 0 or more")
    problem, shape = known_problem(problem), shape_or_default(shape, only)
    require_traits(problem, shape)
    shape = replace(shape, max_draws=min(shape.max_draws, MOST_DRAWS))
    return _vectors(problem, count, options.integer("seed", seed), shape)


def _vectors(problem: ProblemName, count: int, seed: int, shape: Shape) -> Iterator[dict[str, Json]]:
    dice = Dice(Coins(seed, f"vectors/{problem}").below)
    for family in islice(cycle(families(problem, shape)), count):
        plan = replace(draw_plan(dice, problem, shape), family=family)
        instance = plan.make(dice).to_json()
        answer = right_answer(instance, time_limit=None)
        if answer["status"] == "undecided":
            raise LimitReached("an instance could not be solved exactly; lower --max-size")
        yield {"format": FORMAT, "label": plan.label, "instance": instance, "answer": answer}
