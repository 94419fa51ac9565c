"""The choice of a branch, by pseudocosts."""

from collections.abc import Mapping
from dataclasses import dataclass

from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.santa.proof.node import Node
from exactstoch.santa.proof.rules import Branch

_FIXED_POINT = 1 << 20
_LEAST_DISTANCE = Rational(1, 20)


@dataclass(frozen=True)
class Choice:
    """A branch, with its option's part in the LP solution and the margin of the node before it."""

    branch: Branch
    part: Rational
    margin: Rational


class Branching:
    """Remembers how much margin each side of a branch has cost, for each unit that it moved the LP."""

    def __init__(self) -> None:
        self._losses: dict[tuple[Branch | None, bool], tuple[int, int]] = {}

    def choose(self, node: Node, fractions: Mapping[int, Mapping[int, Rational]], margin: Rational) -> Choice:
        """The fractional job, at its largest part, with the greatest product of the two sides' losses."""
        choices = []
        for job, parts in fractions.items():
            place = max(parts, key=parts.__getitem__)
            if job in node.free and place in node.places[job] and 0 < parts[place] < 1:
                choices.append(Choice(Branch(job, place), parts[place], margin))
        if choices:
            return max(choices, key=self._score)
        job = min(node.free)
        return Choice(Branch(job, node.places[job][0]), ONE, margin)

    def observe(self, choice: Choice, taken: bool, margin: Rational) -> None:
        """Note the margin left once the choice's option has been taken, or else excluded."""
        distance = max(1 - choice.part if taken else choice.part, _LEAST_DISTANCE)
        loss = floor(max(choice.margin - max(margin, ZERO), ZERO) * _FIXED_POINT / distance)
        for key in ((choice.branch, taken), (None, taken)):
            total, count = self._losses.get(key, (0, 0))
            self._losses[key] = total + loss, count + 1

    def _score(self, choice: Choice) -> Rational:
        losses = self._estimate(choice.branch, True) * self._estimate(choice.branch, False)
        return choice.part * (1 - choice.part) * losses

    def _estimate(self, branch: Branch, taken: bool) -> int:
        """The branch's mean loss, in which the mean over all branches counts once."""
        overall, times = self._losses.get((None, taken), (0, 1))
        total, count = self._losses.get((branch, taken), (0, 0))
        return (total + overall // times) // (count + 1) + 1
