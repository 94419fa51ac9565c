"""Everything that a solver is given besides the instance."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.budget import Budget

Method: TypeAlias = Literal["search", "scheme"]
GuessSource: TypeAlias = Literal["guided", "optimum", "exhaustive"]


@dataclass(frozen=True, kw_only=True)
class Run:
    """`Run()` asks for an exact answer with no time limit.

    `decisive(value, bound)` lets a caller end a search early, once the interval answers its question.
    """

    epsilon: Rational = ZERO
    guesses: GuessSource = "guided"
    seed: int = 0
    budget: Budget = field(default_factory=Budget)
    ledger: Ledger = field(default_factory=Ledger)
    decisive: Callable[[Rational, Rational], bool] | None = None

    def satisfied(self, value: Rational, bound: Rational) -> bool:
        """Whether a maximising search that has proved value <= OPT <= bound should stop."""
        return value >= (1 - self.epsilon) * bound or (
            self.decisive is not None and self.decisive(value, bound)
        )
