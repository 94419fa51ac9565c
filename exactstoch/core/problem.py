"""The table of problems, and the base of their instance classes."""

from typing import ClassVar, Generic, Literal, TypeAlias, TypeVar, get_args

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
]
PROBLEM_NAMES: tuple[ProblemName, ...] = get_args(ProblemName)

S_co = TypeVar("S_co", covariant=True)
V_co = TypeVar("V_co", covariant=True)


class Problem(Generic[S_co, V_co]):
    """An immutable instance. The parameters are the types of its result's `solution` and `value`."""

    problem_name: ClassVar[ProblemName]

    def _freeze(self, **fields: object) -> None:
        """Set the fields of a frozen dataclass from a constructor that converts its arguments."""
        for name, value in fields.items():
            object.__setattr__(self, name, value)
