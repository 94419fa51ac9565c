"""The units of work of a campaign. Each depends on its own fields alone, wherever it runs."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from exactstoch.arithmetic.coins import Coins
from exactstoch.core.problem import ProblemName
from exactstoch.fuzzing.asking import try_case
from exactstoch.fuzzing.failure import Failure, failure_of
from exactstoch.fuzzing.forms import can_hold
from exactstoch.fuzzing.generation import Plan, draw_plan, rarities
from exactstoch.fuzzing.generators.base import Case, Dice
from exactstoch.fuzzing.planning import draw_plans
from exactstoch.fuzzing.report import Score
from exactstoch.fuzzing.shape import Shape
from exactstoch.fuzzing.shrinking import SMALL, Shrinker
from exactstoch.fuzzing.steering import Climber
from exactstoch.fuzzing.suspects import Suspect
from exactstoch.fuzzing.trial import Standard, Trial
from exactstoch.fuzzing.user_instances import Own, varied

BATCH_CASES = 125
# A climb cannot go on in another batch, which may run at the same time, so it gets longer ones.
CLIMBING_BATCH_CASES = 250


@dataclass(frozen=True)
class Setting:
    """With `shared`, all work runs in this process, so a streaming suspect need start only once.

    With `own`, the cases are those and then variations of them, and none is generated.
    """

    problem: ProblemName
    suspect: Suspect
    shared: bool
    standard: Standard
    shape: Shape
    seed: int
    max_failures: int
    own: tuple[Own, ...] = ()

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
    """A failure before it is shrunk, or an undecided case."""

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
    failures, rare = 0, rarities(setting.problem, shape)
    with setting.opened() as suspect:
        for position, make in enumerate(_makers(setting, batch, shape, coins), batch.first):
            may_climb = 3 * len(results) >= batch.cases and position >= len(setting.own)
            neighbour = climber.neighbour() if may_climb else None
            label, case = make(dice) if neighbour is None else ("a climb toward the worst ratio", neighbour)
            trial = try_case(suspect, case.to_json(), setting.standard)
            catch = Catch(label, case, trial) if trial.mark in ("failed", "undecided") else None
            had = tuple(twist.label for twist in rare if twist.shown_by and twist.shown_by(case))
            ratio = climber.observe(case, trial)
            results.append((Score(trial.mark, trial.verdict.reason, ratio, trial.visible, had), catch))
            failures += trial.mark == "failed"
            if failures == setting.max_failures:
                break
    return results


def _makers(
    setting: Setting, batch: Batch, shape: Shape, coins: Coins
) -> list[Callable[[Dice], tuple[str, Case]]]:
    """For each case of the batch, what makes it and its label."""
    if setting.own:
        return [partial(_from_own, setting, batch.first + i) for i in range(batch.cases)]
    plans = draw_plans(setting.problem, shape, batch.cases, coins.bits(64))
    return [partial(_from_plan, setting, plan) for plan in plans]


def _from_own(setting: Setting, position: int, dice: Dice) -> tuple[str, Case]:
    own = setting.own[position % len(setting.own)]
    if position < len(setting.own):
        return own.label, own.case
    return f"a variation of {own.label}", varied(own.case, dice, setting.shape, setting.standard.form)


def _from_plan(setting: Setting, plan: Plan, dice: Dice) -> tuple[str, Case]:
    case, form = plan.make(dice), setting.standard.form
    # A twist can make numbers that MPS cannot hold, such as 1/3. No family does.
    if form != "json" and plan.twist is not None and not can_hold(form, case.to_json()):
        return _from_plan(setting, replace(plan, twist=None), dice)
    return plan.label, case


def shrink(setting: Setting, catch: Catch) -> Failure:
    dice = Dice(Coins(setting.seed, f"shrink/{setting.problem}").below)
    small = replace(setting.shape, max_size=SMALL)
    fresh = (replace(draw_plan(dice, setting.problem, small), size=SMALL).make(dice) for _ in count())
    with setting.opened() as suspect:
        shrinker = Shrinker(suspect, setting.standard, setting.shape, catch.case, catch.trial)
        # A generated case may be of a kind that a solver of the user's own instances does not take.
        shrunk = shrinker.shrink(() if setting.own else fresh)
    return failure_of(shrunk.trial, setting.standard, catch.label, repeats=shrunk.repeats)
