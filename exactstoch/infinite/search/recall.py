"""Indices on the true laws."""

from collections.abc import Hashable

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import log_size, round_down
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.infinite.problem import Instance, costs_of
from exactstoch.infinite.search.grid import Weight
from exactstoch.laws.identity import copy_key
from exactstoch.pandora.problem import index_bounds
from exactstoch.related.pandora_recall.problem import IndexPolicy


def true_indices(problem: Instance, finite: IndexPolicy, error: Rational) -> IndexPolicy:
    """Weitzman's indices, rounded by less than `error`, in place of those of the finite laws.

    A free box has none. It keeps the top value of its finite law, beyond which next to nothing is left.
    """
    if not finite.order:
        return finite
    digit = Rational(10) ** magnitude(error / len(problem.variables))
    known: dict[Hashable, Rational] = {}
    indices = []
    for x, cost, rough in zip(problem.variables, costs_of(problem), finite.indices, strict=True):
        if (key := (copy_key(x), cost)) not in known:
            bits = log_size(1 + abs(rough) / digit) + 8
            bounds = None if isinstance(x, Distribution) else index_bounds(x, cost, bits)
            known[key] = rough if bounds is None else round_down(bounds.low + digit / 2, digit)
        indices.append(known[key])
    return IndexPolicy(indices)


def below(index: Rational, weight: Weight) -> Weight:
    """Above its index, only the mean of a law matters, and any finite law in its place keeps that."""
    return lambda start, end: weight(start, end) if start <= index else ZERO
