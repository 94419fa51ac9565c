"""The table of problems, and the base of their instance classes."""

from functools import cached_property
from typing import ClassVar, Generic, Literal, TypeAlias, TypeVar, get_args

from exactstoch.distribution import Distribution
from exactstoch.errors import InputError
from exactstoch.interop.reprs import short_repr
from exactstoch.pickles import public

# One line for each problem. `exactstoch.kinds` finds the rest in the problem's folder.
ProblemName: TypeAlias = Literal[
    "prophets",
    "pandora",
    "probemax",
    "adaptive-probemax",
    "top-r",
    "santa",
    "lp",
    "rounding",
    "max-min",
    "prophets-fixed",
    "prophets-random",
    "pandora-recall",
    "probemax-paired",
    "prophets-multi",
]
PROBLEM_NAMES: tuple[ProblemName, ...] = get_args(ProblemName)

S_co = TypeVar("S_co", covariant=True)
V_co = TypeVar("V_co", covariant=True)


@public
class Problem(Generic[S_co, V_co]):
    """An immutable instance. The parameters are the types of its result's `solution` and `value`."""

    problem_name: ClassVar[ProblemName]

    @property
    def _is_plain(self) -> bool:
        """Whether the problem's own folder solves the instance as it stands. See `core.terms`."""
        return True

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # `dataclass` writes a repr of any length into each class that has none of its own.
        if "__repr__" not in vars(cls):
            cls.__repr__ = Problem.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        return short_repr(self)

    def _repr_html_(self) -> str:
        from exactstoch.formats.notebook import problem_html

        return problem_html(self)

    @cached_property
    def _is_finite(self) -> bool:
        """Whether no variable has infinitely many values."""
        return all(isinstance(x, Distribution) for x in getattr(self, "variables", ()))

    def _finite(self, wanted: str, advice: str) -> tuple[Distribution, ...]:
        """The variables, for a method that is exact and so needs them all to be finite."""
        if not self._is_finite:
            raise InputError(f"{wanted} is exact, so it needs finite laws; {advice}")
        variables: tuple[Distribution, ...] = getattr(self, "variables")  # noqa: B009
        return variables

    def _freeze(self, **fields: object) -> None:
        """Set the fields of a frozen dataclass from a constructor that converts its arguments."""
        for name, value in fields.items():
            object.__setattr__(self, name, value)
