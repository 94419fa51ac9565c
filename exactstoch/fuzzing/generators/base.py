"""What the cases of all problems share: their interface, their dice, and the parts of a generator."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.problem import ProblemName
from exactstoch.core.records import Json
from exactstoch.fuzzing.shape import Feature, Shape, TraitName
from exactstoch.limits import FORMAT

T = TypeVar("T")
Change: TypeAlias = Callable[[Rational], Rational]
# An instance as `dump` writes it, or a part of one. It has been validated already.
Written: TypeAlias = Mapping[str, Any]

EXTREME = Rational(2**30)


@dataclass(frozen=True)
class Dice:
    """Choices made by `Coins` or by Hypothesis. All zeros must give the simplest instance."""

    below: Callable[[int], int]

    def between(self, low: int, high: int) -> int:
        return low + self.below(high - low + 1)

    def number(self, low: int, high: int) -> Rational:
        return Rational(self.between(low, high))

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def one_in(self, count: int) -> bool:
        return self.below(count) == count - 1


@dataclass(frozen=True)
class Case(ABC):
    """An instance as the suspect reads it. Unlike a `Problem`, it keeps what a reader would tidy away."""

    problem: ProblemName
    # The keys `sense` and `fallback` of a problem on variables, as they are written.
    terms: tuple[tuple[str, Json], ...] = field(default=(), kw_only=True)

    @property
    @abstractmethod
    def size(self) -> int:
        """What `Shape.max_size` bounds."""

    @abstractmethod
    def body(self) -> dict[str, Json]: ...

    @abstractmethod
    def mapped(self, change: Change) -> "Case":
        """The case with `change` applied to each amount in turn. Probabilities and counts stay."""

    @abstractmethod
    def smaller(self) -> Iterator["Case"]:
        """Cases with a part left out or made plainer, the boldest first. They need not be valid."""

    def with_enough(self) -> "Case":
        """A case like it in which every place can be filled by a value, for when there is no fallback."""
        return self

    def features(self) -> set[Feature]:
        """Those of its features that a simplification or a nudge could bring in."""
        found: set[Feature] = set() if self.size else {"empty"}
        sizes = [abs(amount) for amount in self.amounts() if amount]
        if not all(map(is_double, sizes)):
            found.add("inexact")
        if not all(1 / EXTREME < size < EXTREME for size in sizes):
            found.add("extreme")
        return found

    def amounts(self) -> list[Rational]:
        seen: list[Rational] = []

        def note(amount: Rational) -> Rational:
            seen.append(amount)
            return amount

        self.mapped(note)
        return seen

    def with_amount(self, position: int, amount: Rational) -> "Case":
        amounts = self.amounts()
        amounts[position] = amount
        replacements = iter(amounts)
        return self.mapped(lambda _: next(replacements))

    def to_json(self) -> dict[str, Json]:
        return {"format": FORMAT, "problem": self.problem, **dict(self.terms), **self.body()}


@dataclass(frozen=True)
class Request:
    """What a family is asked to make. Probabilities are multiples of 1 / `whole`."""

    problem: ProblemName
    size: int
    whole: int
    shape: Shape


@dataclass(frozen=True)
class Family:
    """A kind of instance. `weight` is how often it is chosen.

    With `for_trait`, it is chosen only when that trait is asked for.
    """

    label: str
    make: Callable[[Dice, Request], Case]
    weight: int = 1
    needs: tuple[Feature, ...] = ()
    for_trait: TraitName | None = None


@dataclass(frozen=True)
class Twist:
    """A change that can follow any family of a problem, unless the trait `undone_by` is asked for.

    With `for_terms`, it is chosen only when a sense or a fallback is. One that needs `all_features` has
    `shown_by` if it can change an answer, so that a report can say that no case had it.
    """

    label: str
    apply: Callable[[Dice, Request, Any], Case]
    needs: tuple[Feature, ...]
    undone_by: TraitName | None = None
    for_terms: bool = False
    shown_by: Callable[[Any], bool] | None = None


def rarity(
    label: str,
    apply: Callable[[Dice, Request, Any], Case],
    shown_by: Callable[[Any], bool] | None = None,
    undone_by: TraitName | None = None,
) -> tuple[Twist, ...]:
    """A twist for `all_features`, several times over, so that even a short run has it."""
    return (Twist(label, apply, ("all_features",), undone_by, shown_by=shown_by),) * 3


def odd_names(dice: Dice, count: int) -> tuple[str, ...]:
    """Different names that look like positions, sort the wrong way round, or are not ASCII."""
    style = dice.pick(("{}", "n{}", "é_{}"))
    return tuple(style.format(count - 1 - i) for i in range(count))


@dataclass(frozen=True)
class Trait:
    """Something that a solver may need of every instance.

    `impose` takes a case of its generator and returns one like it that has the trait. It changes
    nothing in a case that has the trait already, brings in no feature, and makes no case larger.
    """

    name: TraitName
    impose: Callable[[Any, Shape], Case]


@dataclass(frozen=True)
class Generator:
    """All the cases of a problem: a family, then at most one twist, then the traits that are asked for.

    The traits are imposed in order, so each must keep those before it. `read` makes a case of a
    user's own instance.
    """

    families: tuple[Family, ...]
    twists: tuple[Twist, ...]
    traits: tuple[Trait, ...]
    read: Callable[[Written], Case]


def is_double(number: Rational) -> bool:
    """Whether doubles hold the numerator, the denominator and their quotient exactly."""
    above, below = abs(int(number.numerator)), int(number.denominator)
    odd_part = above // (above & -above) if above else 0
    return below.bit_count() == 1 and odd_part < 2**53 and max(above, below) < 2**1022


def without(items: tuple[T, ...], position: int) -> tuple[T, ...]:
    return items[:position] + items[position + 1 :]


def replaced(items: tuple[T, ...], position: int, item: T) -> tuple[T, ...]:
    return (*items[:position], item, *items[position + 1 :])


def sublists(count: int) -> Iterator[tuple[int, ...]]:
    """Positions to keep out of `count`: all but a half, all but a quarter, and so on to all but one."""
    width = count
    while width:
        width = (width + 1) // 2
        for start in range(0, count, width):
            yield (*range(start), *range(start + width, count))
        if width == 1:
            return


def kept(items: Sequence[T], positions: Sequence[int]) -> tuple[T, ...]:
    return tuple(items[position] for position in positions)


def text(number: Rational | None) -> Json:
    return None if number is None else str(number)


def named(name: str | None) -> dict[str, Json]:
    return {} if name is None else {"name": name}
