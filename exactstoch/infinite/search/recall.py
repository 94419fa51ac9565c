"""Indices on the true laws."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import log_size, round_down
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.distribution import Distribution, Law
from exactstoch.infinite.proof.recall import capped
from exactstoch.infinite.search.chords import ChordSet, Weight
from exactstoch.infinite.search.probing import Competition
from exactstoch.infinite.search.strategy import Strategy, Survey
from exactstoch.laws.identity import copy_key
from exactstoch.pandora.problem import FarIndex, index_bounds
from exactstoch.related.pandora_recall.problem import IndexPolicy, PandoraWithRecall
from exactstoch.related.pandora_recall.wording import describe_indices

# An index takes a bisection, so a first solution opens no more boxes than this.
_FIRST_BOXES = 50


class IndexStrategy(Strategy[PandoraWithRecall[Law], IndexPolicy]):
    def start(self, survey: Survey) -> IndexPolicy:
        indices = [ZERO] * len(self.problem.variables)
        for j in survey.chosen[:_FIRST_BOXES]:
            found = _index(self.problem.variables[j], self.problem.costs[j], 12)
            indices[j] = survey.error * 2**32 if found is None else found
        return IndexPolicy(indices)

    def adapted(self, finite: Any, solution: IndexPolicy, error: Rational, bits: int) -> IndexPolicy:
        """Weitzman's indices, rounded by less than `error`, in place of those of the finite laws.

        A free box has none. It keeps the top value of its finite law, beyond which next to nothing is left.
        So does a box whose index is too far to be found.
        """
        if not solution.order:
            return solution
        digit = Rational(10) ** magnitude(error / len(self.problem.variables))
        known: dict[Hashable, Rational] = {}
        indices = []
        for x, cost, rough in zip(self.problem.variables, self.problem.costs, solution.indices, strict=True):
            if (key := (copy_key(x), cost)) not in known:
                places = log_size(1 + abs(rough) / digit) + 8
                index = None if isinstance(x, Distribution) else _index(x, cost, places)
                known[key] = rough if index is None else round_down(index + digit / 2, digit)
            indices.append(known[key])
        return IndexPolicy(indices)

    def refine(
        self, chords: ChordSet, found: Bracket[IndexPolicy, Any], size: Rational, tolerance: Rational
    ) -> None:
        self.refine_value(chords, found.solution, tolerance)

    def refine_value(self, chords: ChordSet, solution: IndexPolicy, tolerance: Rational) -> None:
        """The boxes compete as in probing, once each is capped at its index."""
        order, indices = solution.order, solution.indices
        laws = [capped(x, indices[j]) for j, x in zip(order, chords.finite(order, tolerance), strict=True)]
        weight = Competition(laws, 1, chords.bits).weight
        tops = {chords.of[j]: indices[j] for j in reversed(order) if j in chords.of}
        chords.refine(((law, _below(top, weight)) for law, top in tops.items()), tolerance)

    def describe(self, solution: IndexPolicy) -> list[str]:
        return describe_indices(self.problem, solution)


def _index(x: Law, cost: Rational, bits: int) -> Rational | None:
    with suppress(FarIndex):
        bounds = index_bounds(x, cost, bits)
        return None if bounds is None else bounds.low
    return None


def _below(index: Rational, weight: Weight) -> Weight:
    """Above its index, only the mean of a law matters, and any finite law in its place keeps that."""
    return lambda start, end: weight(start, end) if start <= index else ZERO
