"""Laws of counts in fixed point. Each is cut off after its first r probabilities, and rounded down."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from exactstoch.arithmetic.rational import Rational
from exactstoch.probemax.proof.fixed import FixedPoint
from exactstoch.probemax.proof.nodes import Node
from exactstoch.probemax.proof.planes import Strips
from exactstoch.topr.problem import count_laws


class NodeCounts:
    """A node's strips and, for each from the bottom up, what `taken_counts` yields."""

    def __init__(self, fixed: FixedPoint, node: Node) -> None:
        self.fixed, self.node, self.strips = fixed, node, Strips(fixed, node)
        upward = list(taken_counts(fixed, node.taken, self.strips.cuts))[::-1]
        self.laws = [law for law, _ in upward]
        self.areas = [area for _, area in upward]


def taken_counts(
    fixed: FixedPoint, taken: Sequence[int], cuts: list[int]
) -> Iterator[tuple[list[int], list[int]]]:
    """The law of how many taken variables reach a level, too low by less than 1 in each entry.

    Yields, for each strip from the top down, the law at its foot and the law's integral over it.
    """
    changes = count_laws([fixed.variables[j] for j in taken], fixed.r)
    law, level = [fixed.one] + [0] * (fixed.r - 1), fixed.one
    change = next(changes, None)
    for cut in reversed(cuts[:-1]):
        fixed.poll()
        area = [0] * fixed.r
        while change is not None and (reach := fixed.level(change[0])) > cut:
            _, ways, outcomes = change
            area = [a + (level - reach) * p for a, p in zip(area, law, strict=True)]
            law, level = [int((count << fixed.bits) // outcomes) for count in ways], reach
            change = next(changes, None)
        yield law, [a + (level - cut) * p for a, p in zip(area, law, strict=True)]
        level = cut


def with_trials(law: list[int], chances: Iterable[int], bits: int) -> list[int]:
    """The law after adding one independent trial for each chance. Each lowers an entry by less than 1."""
    for p in chances:
        law = [stay + (p * (rise - stay) >> bits) for rise, stay in pairwise([0, *law])]
    return law


def binomial(trials: int, q: int, r: int, bits: int) -> list[int]:
    """A binomial law with trials >= 1 and q < 1, too low by less than 2 in each entry.

    Let T_i be the exact value of `term` at step i, so entry i stands for T_i / 2^scale <= 2^bits. If no
    bits are dropped, every division is exact. Otherwise T_0 >= 2^(2 bits - 1), so 2^scale >= 2^(bits - 1).
    Step j loses less than 1, which has grown to less than T_i / T_j by step i. The terms rise and then
    fall, so T_j >= min(T_0, T_i), and (T_i / T_j) / 2^scale <= 2^(1 - bits). Hence r steps lose less than
    r 2^(1 - bits) <= 1 of an entry, and the final shift loses less than 1.
    """
    rest = (1 << bits) - q
    first = (Rational(rest) ** trials).numerator
    dropped = max(min(first.bit_length(), bits * trials) - 2 * bits, 0)
    term, scale = int(first >> dropped), bits * (trials - 1) - dropped
    law = []
    for i in range(min(r, trials + 1)):
        law.append(term >> scale)
        term = term * (trials - i) * q // ((i + 1) * rest)
    return law
