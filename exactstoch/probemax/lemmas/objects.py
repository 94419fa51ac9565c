"""The objects that the steps of Section 4 hand to each other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.lemmas.parameters import Parameters
from exactstoch.probemax.problem import Subset
from exactstoch.santa.lemmas.objects import Trace as SantaTrace


@dataclass(frozen=True)
class Preprocessed:
    """Section 4.1: the variables after each step. The scheme works on the last, `variables`."""

    estimate: Rational
    parameters: Parameters
    original: tuple[Distribution, ...]
    capped: tuple[Distribution, ...]
    rounded: tuple[Distribution, ...]
    variables: tuple[Distribution, ...]

    @property
    def eps(self) -> Rational:
        return self.parameters.eps

    @property
    def step(self) -> Rational:
        return self.eps * self.estimate

    @property
    def top(self) -> Rational:
        return self.estimate / self.eps

    @cached_property
    def levels(self) -> tuple[Rational, ...]:
        """The points of the support {0, step, ..., top} that occur. No CDF changes between them."""
        return tuple(sorted({ZERO, *(value for variable in self.variables for value in variable.values)}))

    def maximum(self, chosen: Subset) -> Distribution:
        """The law of the paper's M(S)."""
        return law_of_maximum(self.variables[j] for j in chosen.subset)


@dataclass(frozen=True)
class Guess:
    """Section 4.2: an over-estimate of P(M(S*) <= v) at each critical value v. It names no variable."""

    estimates: Mapping[Rational, Rational]
    light: Rational | None = None

    @property
    def heavy(self) -> Rational | None:
        return max(self.estimates, default=None)

    @cached_property
    def dimensions(self) -> tuple[Rational, ...]:
        """The highest critical value of each estimate. CDFs increase, so it implies the lower ones."""
        highest = {estimate: level for level, estimate in sorted(self.estimates.items())}
        return tuple(sorted(highest.values()))


@dataclass(frozen=True)
class Trace:
    """One run. `santa.types.problem` is the instance of Section 4.4, over `guess.dimensions`."""

    instance: Preprocessed
    guess: Guess
    santa: SantaTrace
    subset: Subset


def law_of_maximum(variables: Iterable[Distribution]) -> Distribution:
    """The law of max(0, X_1, X_2, ...) for independent non-negative variables, swept from the top down."""
    shares = [(value, mass / x.cdf(value)) for x in variables for value, mass in x.atoms if value]
    atoms, remaining = [], ONE
    for value, share in sorted(shares, key=itemgetter(0), reverse=True):
        atoms.append((value, remaining * share))
        remaining *= 1 - share
    return Distribution([*atoms, (ZERO, remaining)])
