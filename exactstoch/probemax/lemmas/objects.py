"""The objects that the steps of Section 4 hand to each other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.lemmas.parameters import Parameters
from exactstoch.probemax.problem import Subset
from exactstoch.santa.scheme.trace import Trace as SantaTrace

_PLACE = Rational(1, 2**128)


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

    def on_support(self, value: Rational) -> bool:
        return 0 <= value <= self.top and round_down(value, self.step) == value

    @cached_property
    def estimate_is_possible(self) -> bool:
        """No set is worth more than t + the sum of all E[(X - t)+], so E must not be either, at t = E / 2."""
        level = self.estimate / 2
        return 0 < self.estimate <= sum((x.excess(level) for x in self.original), level)

    @cached_property
    def fault(self) -> str | None:
        """What is wrong, unless each variable X' is one that Section 4.1 can make of its original X.

        With T = E / eps and rho = E[X; X > T] / T, that means P(X' = 0) >= eps and, for positive v on the
        support, (1 - eps) max(P(X >= v), rho) <= P(X' >= v) <= P(v <= X <= T) + rho.
        """
        if len(self.variables) != len(self.original) or not self.estimate_is_possible:
            return "there must be one variable for each original, and an estimate that some set can reach"
        for j, (x, made) in enumerate(zip(self.original, self.variables, strict=True)):
            if not all(map(self.on_support, made.values)) or made.cdf(ZERO) < self.eps:
                return f"variable {j} must lie on the support, and be 0 with probability eps or more"
            above = 1 - x.cdf(self.top)
            rho = above + x.excess(self.top) / self.top
            # Both tails are constant between these points of the support.
            ends = {round_down(min(value, self.top), self.step) for value in (*x.values, *made.values)}
            for level in sorted((ends | {self.top}) - {ZERO}):
                tail = x.tail(level)
                if not (1 - self.eps) * max(tail, rho) <= made.tail(level) <= tail - above + rho:
                    return f"variable {j} reaches {readable(level)} too seldom or too often for its original"
        return None

    def can_have(self, law: Distribution) -> bool:
        """A necessary test of the law of M(S): it is on the levels, and not above that of all variables."""
        return set(law.values) <= set(self.levels) and all(
            law.cdf(v) >= p for v, p in self._least_cdf.items()
        )

    @cached_property
    def _least_cdf(self) -> Mapping[Rational, Rational]:
        """The product of all the CDFs at each level, rounded down to keep it short."""
        falls = [(value, 1 - mass / x.cdf(value)) for x in self.variables for value, mass in x.atoms if value]
        least, product = dict[Rational, Rational](), ONE
        for value, factor in sorted([*falls, (ZERO, ONE)], key=itemgetter(0), reverse=True):
            least.setdefault(value, product)
            product = round_down(product * factor, _PLACE)
        return least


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
