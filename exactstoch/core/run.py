"""Everything that a solver is given besides the instance."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.budget import Budget
from exactstoch.core.outcome import Bracket, least_accepted
from exactstoch.core.records import Record
from exactstoch.pickles import public

Method: TypeAlias = Literal["search", "scheme"]
GuessSource: TypeAlias = Literal["guided", "optimum", "exhaustive", "relaxation"]
# Builds the bracket that a search holds, with its proof, and changes nothing.
Offer: TypeAlias = Callable[[], Bracket[Any, Any]]


@public
@dataclass(frozen=True, kw_only=True)
class Run:
    """`Run()` asks for an exact answer with no time limit.

    `decisive(value, bound)` lets a caller end a search early, once the interval answers its question.
    Three fields are for schemes. `parameters` overrides inner parameters by name, `guess` is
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
    _taker: tuple[object, Callable[[Offer], None]] | None = field(default=None, repr=False, compare=False)
    _hint: object = field(default=None, repr=False, compare=False)

    def satisfied(self, value: Rational, bound: Rational) -> bool:
        """Whether a maximising search that has proved value <= OPT <= bound should stop."""
        return value >= least_accepted(bound, self.epsilon) or (
            self.decisive is not None and self.decisive(value, bound)
        )

    def hinted(self, solution: object) -> "Run":
        """This run, with someone else's solution that a search may start from. It may be wrong in any way."""
        return replace(self, _hint=solution)

    def offer(self, problem: object, offer: Offer) -> None:
        """Say that a true bracket is at hand, so that it survives a limit. May raise `LimitReached`.

        One search often runs inside another, on an instance of its own. Its offers are passed over.
        """
        if self._taker is not None and self._taker[0] is problem:
            self._taker[1](offer)

    def offering(self, problem: object, take: Callable[[Offer], None]) -> "Run":
        """This run, with the offers for `problem` going to `take`."""
        return replace(self, _taker=(problem, take))

    def through(
        self, problem: object, inner: object, translate: Callable[[Bracket[Any, Any]], Bracket[Any, Any]]
    ) -> "Run":
        """The run for the instance `inner`, to which `problem` is reduced. Its offers are translated."""
        return self.offering(inner, lambda offer: self.offer(problem, lambda: translate(offer())))
