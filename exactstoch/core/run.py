"""Everything that a solver is given besides the instance."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.budget import Budget
from exactstoch.core.records import Record

Method: TypeAlias = Literal["search", "scheme"]
GuessSource: TypeAlias = Literal["guided", "optimum", "exhaustive", "relaxation"]


@dataclass(frozen=True, kw_only=True)
class Run:
    """`Run()` asks for an exact answer with no time limit.

    `decisive(value, bound)` lets a caller end a search early, once the interval answers its question.
    The last three fields are for schemes. `parameters` overrides inner parameters by name, `guess` is
    the JSON data of a trace whose guess is to be run, and `trace` is called with the steps of the output.

    Examples
    --------
    >>> Run(epsilon=Rational(1, 10)).satisfied(Rational(95), Rational(100))
    True
    """

    epsilon: Rational = ZERO
    guesses: GuessSource = "guided"
    seed: int = 0
    budget: Budget = field(default_factory=Budget)
    ledger: Ledger = field(default_factory=Ledger)
    decisive: Callable[[Rational, Rational], bool] | None = None
    parameters: Mapping[str, Rational] = field(default_factory=dict, hash=False)
    guess: Mapping[str, object] | None = field(default=None, hash=False)
    trace: Callable[[Record], None] | None = None

    def satisfied(self, value: Rational, bound: Rational) -> bool:
        """Whether a maximising search that has proved value <= OPT <= bound should stop."""
        return value >= (1 - self.epsilon) * bound or (
            self.decisive is not None and self.decisive(value, bound)
        )
