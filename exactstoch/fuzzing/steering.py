"""Climbing toward the instance on which an approximate solver does worst."""

from dataclasses import replace
from typing import cast

from exactstoch.arithmetic.grid import floor, log_size
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.formats.instances import read_instance
from exactstoch.fuzzing.generation import is_allowed, with_traits
from exactstoch.fuzzing.generators.base import Case, Dice, replaced
from exactstoch.fuzzing.generators.variables import Law, VariablesCase, merged, with_mass
from exactstoch.fuzzing.shape import Shape
from exactstoch.fuzzing.trial import LAW_ANSWER_EPSILON, Standard, Trial, gain_of, marks_of

SIGNIFICANT_BITS = 10
PROBABILITY_PARTS = 2**10
# On laws that are not finite, a ratio is known only to a few times `LAW_ANSWER_EPSILON`.
LEAST_EPSILON_ON_LAWS = Rational(1, 100)


class Climber:
    """Keeps the case with the worst ratio of value to optimum, and proposes its neighbours.

    Only cases of finite laws have neighbours, but any case with an optimum has a ratio.
    """

    def __init__(self, standard: Standard, shape: Shape, dice: Dice) -> None:
        self._standard, self._shape, self._dice = standard, shape, dice
        self._case: VariablesCase | None = None
        self._worst = ONE

    def observe(self, case: Case, trial: Trial) -> Rational | None:
        """The ratio of an accepted answer. At epsilon 0 it is always 1, which shows no way to go."""
        if not (self._standard.epsilon and trial.verdict):
            return None
        ratio, is_lead = self._measured(trial)
        if ratio is not None and ratio <= self._worst and is_lead and isinstance(case, VariablesCase):
            self._case, self._worst = case, ratio
        return ratio

    def _measured(self, trial: Trial) -> tuple[Rational | None, bool]:
        """The ratio, and whether more than rounding keeps it from 1."""
        standard, verdict, problem = self._standard, trial.verdict, read_instance(trial.instance)
        if standard.repeats is not None:
            return trial.ratio, trial.ratio is not None and trial.ratio < 1 - standard.tolerance.relative
        too_fine = not problem._is_finite and standard.epsilon < LEAST_EPSILON_ON_LAWS
        if too_fine or (verdict.value is None and verdict.claimed_value is None):
            return None, False
        marks, gain = marks_of(problem, standard), gain_of(problem, trial, standard, LAW_ANSWER_EPSILON)
        if marks is None or gain is None or (lost := marks.share_lost(gain.low)) is None:
            return None, False
        best = marks.benchmark.high
        return 1 - lost, best - gain.low > standard.tolerance.allowance(best)

    def neighbour(self) -> Case | None:
        """`None` while the suspect has been optimal on everything."""
        case = self._case
        if case is None:
            return None
        for _ in range(self._dice.between(1, 3)):
            nudged = cast(VariablesCase, with_traits(self._nudged(case), self._shape))
            case = nudged if is_allowed(nudged, case, self._shape) else case
        return case

    def _nudged(self, case: VariablesCase) -> VariablesCase:
        dice = self._dice
        # Copies all follow the first variable.
        j = 0 if "iid" in self._shape.only else dice.below(case.size)
        step = 1 + Rational(1, 2 ** dice.below(5))
        factor = dice.pick((step, 1 / step))
        if case.costs and dice.one_in(4):
            return replace(case, costs=replaced(case.costs, j, _short(case.costs[j] * factor)))
        law = dice.pick((_value_scaled, _law_scaled, _mass_scaled, _stretched))(case.laws[j], factor, dice)
        return replace(case, laws=replaced(case.laws, j, merged(law)))


def _value_scaled(law: Law, factor: Rational, dice: Dice) -> Law:
    position = dice.below(len(law))
    value, mass = law[position]
    return replaced(law, position, (_short(value * factor), mass))


def _law_scaled(law: Law, factor: Rational, dice: Dice) -> Law:
    return tuple((_short(value * factor), mass) for value, mass in law)


def _mass_scaled(law: Law, factor: Rational, dice: Dice) -> Law:
    return law if len(law) == 1 else _reweighed(law, dice.between(1, len(law) - 1), factor)


def _stretched(law: Law, factor: Rational, dice: Dice) -> Law:
    """The last value made larger and rarer, which changes the risk and hardly the mean."""
    if len(law) == 1:
        return law
    *others, (value, mass) = _reweighed(law, len(law) - 1, 1 / factor)
    return (*others, (_short(value * law[-1][1] / mass) if mass else value, mass))


def _reweighed(law: Law, position: int, factor: Rational) -> Law:
    mass = Rational(max(1, floor(law[position][1] * factor * PROBABILITY_PARTS)), PROBABILITY_PARTS)
    return with_mass(law, position, min(mass, law[position][1] + law[0][1]), 0)


def _short(number: Rational) -> Rational:
    """Cut to a few bits, so that a long climb still ends on numbers that doubles hold."""
    places = SIGNIFICANT_BITS - log_size(number)
    return Rational(number * Rational(2) ** places // 1) / Rational(2) ** places
