"""The instance of Pandora's Box with Recall, and policies of indices."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Generic

from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted
from exactstoch.core.solutions import Steppable, as_number, require_numbers
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected
from exactstoch.core.variables import USE_VALUE_BOUNDS
from exactstoch.distribution import Distribution, L_co
from exactstoch.errors import InfeasibleSolution, InputError
from exactstoch.interop.containers import numbers_in_order
from exactstoch.pandora.problem import Pandora
from exactstoch.pickles import public
from exactstoch.prophets.problem.maximum import Jump, jumps_of, sweep_steps
from exactstoch.prophets.problem.stopping import chained


@public
class IndexPolicy(Steppable, frozen=True):
    """Open boxes by falling index, the earlier box first on a tie, and take the best prize seen.

    The policy stops once the best prize seen, or 0, is at least the next index. On an instance with a
    fallback, that takes the place of 0. With "min", the indices rise, and the least value is taken. A policy
    from `solve` steps by its instance's terms. For one of your own, use `PandoraWithRecall.next_box`.

    `check` judges any indices by what their policy is worth, and names up to three that are furthest from
    Weitzman's. Wrong indices that still make an optimal policy are accepted with that remark, unless
    `exact_indices` is given.

    Parameters
    ----------
    indices : iterable of numbers
        One for each box. Any numbers make a policy, and Weitzman's make an optimal one.

    Examples
    --------
    >>> policy = IndexPolicy([70, 140, -5])
    >>> policy.order, policy.next_box([]), policy.next_box([0]), policy.next_box([70])
    ((1, 0), 1, 0, None)
    """

    indices: tuple[Rational, ...]

    if TYPE_CHECKING:

        def __init__(self, indices: Iterable[Number | float]) -> None: ...

    def __post_init__(self) -> None:
        self._store_tuple("indices", as_number)

    @property
    def order(self) -> tuple[int, ...]:
        """The boxes whose index beats the fallback, in the order of opening. No other is ever opened."""
        require_numbers(self.indices, "indices")
        sign, fallback = self._terms or (1, ZERO)
        gains = self.indices if sign > 0 else [-index for index in self.indices]
        boxes = (box for box, gain in enumerate(gains) if fallback is None or gain > sign * fallback)
        return tuple(sorted(boxes, key=gains.__getitem__, reverse=True))

    def next_box(self, seen: Iterable[Number | float]) -> int | None:
        """One step of the policy.

        Parameters
        ----------
        seen : list of numbers
            The prizes so far, in the order of opening. A float is read as its shortest decimal.

        Returns
        -------
        int or None
            The position of the box to open next, or `None` to stop and take the best prize.

        Raises
        ------
        InputError
            If a prize or an index is not a finite number, or a prize comes after the policy has stopped.
        """
        boxes, sign, best = iter(self.order), self._terms[0] if self._terms else 1, None
        box = next(boxes, None)
        for step, prize in enumerate(numbers_in_order(seen)):
            if box is None:
                raise InputError(f"the policy stops after {step} of the prizes seen; leave out the rest")
            box, best = next(boxes, None), sign * prize if best is None else max(best, sign * prize)
            if box is not None and best >= sign * self.indices[box]:
                box = None
        return box


@public
@dataclass(frozen=True, init=False)
class PandoraWithRecall(OnVariables[IndexPolicy], Generic[L_co]):
    """Pay to open boxes in an order of your choice, and in the end take the best prize seen, or nothing.

    Parameters
    ----------
    variables : iterable of Distribution, or of any laws
        The prizes.
    costs : iterable of numbers
        What it costs to open each box. A float is read as its shortest decimal.
    sense : "max" or "min", optional
        With "min", values are costs, and the least expectation is best.
    fallback : number or None, optional
        What taking nothing is worth. With `None`, something must be taken. It is 0 for "max" and `None` for
        "min" unless given.

    Raises
    ------
    InputError
        If a cost is negative, or there is not one for each variable.

    Examples
    --------
    >>> from exactstoch import Distribution, PandoraWithRecall, solve
    >>> prizes = [Distribution({0: "1/2", 10: "1/2"}), Distribution({4: "9/10", 20: "1/10"})]
    >>> result = solve(PandoraWithRecall(prizes, [1, "1/2"]))
    >>> print(result.value, *result.solution.indices)
    69/10 8 15
    """

    problem_name = "pandora-recall"
    variables: tuple[L_co, ...]
    costs: tuple[Rational, ...]

    def __init__(
        self,
        variables: Iterable[L_co],
        costs: Iterable[Number | float],
        *,
        sense: Sense | None = None,
        fallback: Fallback = "default",
    ) -> None:
        boxes = Pandora(variables, costs)
        self._freeze(variables=boxes.variables, costs=boxes.costs)
        self._set_terms(sense, fallback)

    @cached_property
    def committed(self) -> Pandora[L_co]:
        """The same boxes, where a prize must be taken when it is seen or never."""
        return Pandora(self.variables, self.costs, **self._terms)

    @property
    def indices(self) -> tuple[Rational, ...]:
        """Each box's Weitzman index."""
        return self.committed.indices

    def index_bounds(self, bits: int = 64) -> tuple[Enclosure | None, ...]:
        """An enclosure of each box's Weitzman index on any laws, as in `Pandora.index_bounds`."""
        return self.committed.index_bounds(bits)

    def next_box(self, policy: IndexPolicy, seen: Iterable[Number | float] = ()) -> int | None:
        """One step of any policy under this instance's sense and fallback, as in `IndexPolicy.next_box`."""
        return policy._under(self).next_box(seen)

    @reflected
    def value(self, solution: IndexPolicy) -> Rational:
        """The exact expected prize less the costs paid, for any indices. Raises `InfeasibleSolution`."""
        require_numbers(solution.indices, "indices")
        if len(solution.indices) != len(self.costs):
            given = counted(len(solution.indices), "index", "indices")
            raise InfeasibleSolution(f"the policy has {given} for {counted(len(self.costs), 'box', 'boxes')}")
        variables = self._finite("value", USE_VALUE_BOUNDS)
        return chained(sweep_steps(_jumps(variables, self.costs, solution._under(self))))


def _jumps(
    variables: Sequence[Distribution], costs: Sequence[Rational], policy: IndexPolicy
) -> Iterator[Jump]:
    """With indices s, a policy earns E[max(0, every min(X, s))], and E[(X - s)+] - cost for each box opened.

    A box is opened just when all before it are below its index. If jumps at one level come in the order
    of opening, F is that probability when the sweep reaches the box.
    """
    for box in policy.order:
        x, index = variables[box], policy.indices[box]
        yield Jump(index, 1 - x.tail(index), x.excess(index) - costs[box])
        yield from (jump for jump in jumps_of(x) if jump.level < index)
