"""The units of work of a campaign. Each depends on its own fields alone, wherever it runs."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from copy import copy
from dataclasses import dataclass, replace
from itertools import count

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.problem import ProblemName
from exactstoch.fuzzing.generation import draw_plan
from exactstoch.fuzzing.generators.base import Case, Dice
from exactstoch.fuzzing.planning import draw_plans
from exactstoch.fuzzing.report import Failure, Score, failure_of
from exactstoch.fuzzing.shape import Shape
from exactstoch.fuzzing.shrinking import SMALL, Shrinker
from exactstoch.fuzzing.steering import Climber
from exactstoch.fuzzing.suspects import Suspect
from exactstoch.fuzzing.trial import Standard, Trial, try_case

BATCH_CASES = 125
# A climb cannot go on in another batch, which may run at the same time, so it gets longer ones.
CLIMBING_BATCH_CASES = 250


@dataclass(frozen=True)
class Setting:
    """With `shared`, all work runs in this process, so a streaming suspect need start only once."""

    problem: ProblemName
    suspect: Suspect
    shared: bool
    standard: Standard
    shape: Shape
    seed: int
    max_failures: int

    @contextmanager
    def opened(self) -> Iterator[Suspect]:
        if self.shared:
            yield self.suspect
        else:
            with closing(copy(self.suspect)) as own:
                yield own


@dataclass(frozen=True)
class Batch:
    first: int
    cases: int
    max_size: int


@dataclass(frozen=True)
class Catch:
    """A failure before it is shrunk."""

    label: str
    case: Case
    trial: Trial


def batches(setting: Setting, cases: int) -> Iterator[Batch]:
    """The first half of the cases are small, so that a fault that shows there is found there."""
    step = CLIMBING_BATCH_CASES if setting.standard.epsilon else BATCH_CASES
    most = setting.shape.max_size
    for start, end, max_size in ((0, cases // 2, min(SMALL, most)), (cases // 2, cases, most)):
        for first in range(start, end, step):
            yield Batch(first, min(step, end - first), max_size)


def examine(setting: Setting, batch: Batch) -> list[tuple[Score, Catch | None]]:
    """Follow Hypothesis's plans. After a third of them, climb instead once there is a ratio to lower."""
    coins = Coins(setting.seed, f"fuzz/{setting.problem}/{batch.first}")
    dice, shape = Dice(coins.below), replace(setting.shape, max_size=batch.max_size)
    climber = Climber(setting.standard, shape, dice)
    results: list[tuple[Score, Catch | None]] = []
    failures = 0
    with setting.opened() as suspect:
        for plan in draw_plans(setting.problem, shape, batch.cases, coins.bits(64)):
            neighbour = climber.neighbour() if 3 * len(results) >= batch.cases else None
            case = neighbour or plan.make(dice)
            trial = try_case(suspect, case.to_json(), setting.standard)
            label = plan.label if neighbour is None else "a climb toward the worst ratio"
            catch = Catch(label, case, trial) if trial.mark == "failed" else None
            results.append((Score(trial.mark, trial.verdict.reason, climber.observe(case, trial)), catch))
            failures += catch is not None
            if failures == setting.max_failures:
                break
    return results


def shrink(setting: Setting, catch: Catch) -> Failure:
    dice = Dice(Coins(setting.seed, f"shrink/{setting.problem}").below)
    small = replace(setting.shape, max_size=SMALL)
    fresh = (replace(draw_plan(dice, setting.problem, small), size=SMALL).make(dice) for _ in count())
    with setting.opened() as suspect:
        shrunk = Shrinker(suspect, setting.standard, setting.shape, catch.case, catch.trial).shrink(fresh)
    return failure_of(shrunk.trial, setting.standard, catch.label, repeats=shrunk.repeats)
