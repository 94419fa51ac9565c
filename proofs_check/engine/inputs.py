"""The inputs of a kernel's property: symbolic while CrossHair searches, and plain to replay what it finds."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from itertools import pairwise
from typing import cast

import z3
from crosshair.core import proxy_for_type, realize
from crosshair.statespace import context_statespace

from exactstoch.arithmetic.parsing import parse_number
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.errors import InternalError
from proofs_check.engine.symbolic import Real, untraced


class Unmet(Exception):
    """The inputs on this path break an assumption, so nothing is claimed of them."""


class Inputs(ABC):
    """Each input has a name of its own, under which a counterexample shows it."""

    @abstractmethod
    def number(self, name: str) -> Rational:
        """Any rational."""

    @abstractmethod
    def integer(self, name: str) -> int:
        """Any integer."""

    @abstractmethod
    def flag(self, name: str) -> bool:
        """Either truth value."""

    def assume(self, condition: bool) -> None:
        if not condition:
            raise Unmet

    def numbers(self, name: str, count: int) -> list[Rational]:
        return [self.number(f"{name}[{index}]") for index in range(count)]

    def number_or_none(self, name: str) -> Rational | None:
        return self.number(name) if self.flag(f"{name} is given") else None

    def size(self, name: str, most: int) -> int:
        """Any number from 1 to `most`."""
        return next((size for size in range(1, most) if self.flag(f"{name} is {size}")), most)

    def law(self, name: str, most: int) -> list[tuple[Rational, Rational]]:
        """The atoms of any `Distribution` with at most `most` values."""
        values = self.numbers(f"{name}.values", self.size(f"the size of {name}", most))
        masses = self.numbers(f"{name}.probabilities", len(values) - 1)
        masses.append(ONE - sum(masses, ZERO))
        self.assume(all(low < high for low, high in pairwise(values)) and all(mass > 0 for mass in masses))
        return list(zip(values, masses, strict=True))


class SymbolicInputs(Inputs):
    """For one path of CrossHair's search."""

    def __init__(self) -> None:
        self._made: dict[str, Real | int] = {}

    def number(self, name: str) -> Rational:
        with untraced():
            self._keep(name, real := Real(z3.Real(name)))
        return cast(Rational, real)

    def integer(self, name: str) -> int:
        with untraced():
            self._keep(name, integer := proxy_for_type(int, name))
        return integer

    def flag(self, name: str) -> bool:
        with untraced():
            self._keep(name, flag := bool(context_statespace().smt_fork(desc=name)))
        return flag

    def example(self) -> dict[str, Rational]:
        """Values that take this path. An irrational one is rounded, and may then take another."""
        with untraced():
            whole = {name: int(realize(x)) for name, x in self._made.items() if not isinstance(x, Real)}
            model = context_statespace().witness()
            if model is None:
                raise InternalError("CrossHair took a path that no input takes")
            return {
                name: parse_number(str(model.eval(x.top, model_completion=True)).rstrip("?"))
                if isinstance(x, Real)
                else Rational(whole[name])
                for name, x in self._made.items()
            }

    def _keep(self, name: str, value: Real | int) -> None:
        # The solver would take two inputs of one name to be equal, and confirm too much.
        if name in self._made:
            raise InternalError(f"two inputs are named {name!r}")
        self._made[name] = value


class PlainInputs(Inputs):
    """The rationals of an example. An input that the example lacks makes it no example."""

    def __init__(self, example: Mapping[str, Rational]) -> None:
        self._example = example

    def number(self, name: str) -> Rational:
        self.assume(name in self._example)
        return self._example[name]

    def integer(self, name: str) -> int:
        return int(self.number(name))

    def flag(self, name: str) -> bool:
        return bool(self.number(name))
