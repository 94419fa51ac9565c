"""Section 4 of the paper: the scheme for non-adaptive ProbeMax, step by step.

We choose a set S of k independent variables, and are paid M(S), their maximum. S* is a set with the
greatest expected maximum, which is OPT. A CDF is a cumulative distribution function, P(X <= v).

1. Estimate OPT by E, and move all the variables onto a few common values (Section 4.1).
2. Guess the CDF of M(S*) at those values. That names no variable (Section 4.2).
3. A set whose CDF is hardly above the guess is nearly as good as S* (Section 4.3, which is Lemma 4.1).
4. The CDF of M(S) is a product over S. So after logarithms, finding such a set is a Santa Claus problem
   with one machine (Sections 4.4 and 4.5).

The algorithm does not know S*, so it tries every guess. `paper_algorithm`, at the end, puts the steps
together. `scheme` runs the same steps on far fewer guesses.

Examples
--------
This walks the whole grid, which is short at so coarse an eps.

>>> problem = ProbeMax([Distribution({2: 1}), Distribution({0: "1/2", 8: "1/2"})], k=1)
>>> run = Run()
>>> chosen = paper_algorithm(problem, Parameters("1/3"), run, reference=Subset([1]))
>>> print(chosen.subset, problem.value(chosen), run.ledger.tallies()["lemma-4.2"].held > 0)
(1,) 4 True

References
----------
D. Segev and S. Singla, "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping
Problems", arXiv:2007.13121, Section 4. The errata are in docs/errata.md, and the constants are derived in
docs/schemes/probemax.md.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement, pairwise
from operator import itemgetter

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.grid import ceil, floor, log_size, round_down
from exactstoch.arithmetic.parsing import Number, exact
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError, located
from exactstoch.guessing.parameters import end_to_end, unit_fraction
from exactstoch.probemax.greedy import greedy
from exactstoch.probemax.problem import ProbeMax, Probing, Subset, probed
from exactstoch.santa.paper import Parameters as SantaParameters
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus

# The estimate E satisfies E <= OPT <= ESTIMATE_RATIO * E.
ESTIMATE_RATIO = 2
# On the common support, a set that nearly matches the guess (Section 4.3) loses at most CDF_LOSS * eps * E.
CDF_LOSS = 10
# With the preprocessing, it loses at most LOSS * eps of the optimum. Lemma 4.1 prints 20 (erratum 16).
LOSS = 16
# The part of the end-to-end epsilon that a scheme may lose. The rest is the gap of its reference.
SCHEME_SHARE = Rational(3, 4)

_ESTIMATE_BITS = 24
_PLACE = Rational(1, 2**128)
_BYTES_PER_LOAD = 200


@dataclass(frozen=True, init=False)
class Parameters:
    """The paper's eps, which is one of 1/2, 1/3, 1/4 and so on, and two for the Santa Claus scheme.

    `delta` = eps^3 / 6 is that of Corollary 4.3. The Santa Claus scheme may miss a demand by the share
    `violation`, by default half of that. Section 2's own delta is `santa_delta`, which `None` leaves to it.

    Raises
    ------
    InputError
        If eps is not one of 1/2, 1/3 and so on, or another parameter is out of range.

    Examples
    --------
    >>> print(Parameters.for_epsilon("1/10").eps)
    1/214
    """

    eps: Rational
    santa_delta: Rational | None
    violation: Rational

    def __init__(
        self, eps: Number, *, santa_delta: Number | None = None, violation: Number | None = None
    ) -> None:
        object.__setattr__(self, "eps", unit_fraction(eps))
        object.__setattr__(self, "santa_delta", None if santa_delta is None else exact(santa_delta))
        with located("the violation"):
            object.__setattr__(
                self, "violation", self.delta / 2 if violation is None else end_to_end(violation)
            )
        if self.santa_delta is not None:
            SantaParameters(self.violation / 2, self.santa_delta)

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The parameters that guarantee 1 - epsilon."""
        return cls(inner_eps(epsilon, LOSS))

    @property
    def delta(self) -> Rational:
        """The part of a demand that Corollary 4.3 may miss."""
        return self.eps**3 / 6

    @property
    def named(self) -> dict[str, Rational]:
        """Those that are set, under their names in `--parameter`."""
        small = {} if self.santa_delta is None else {"delta": self.santa_delta}
        return {"eps": self.eps, "violation": self.violation, **small}


def inner_eps(epsilon: Number, loss: int) -> Rational:
    """The coarsest 1/q at which a loss of `loss` times eps stays within the scheme's share of epsilon."""
    return Rational(1, ceil(loss / (SCHEME_SHARE * end_to_end(epsilon))))


# Section 4.1: an estimate of the optimum, a common support, and mass at zero. The paper cites the support
# from earlier work. Reaching it can take OPT below E, which is why LOSS is derived afresh (erratum 16).


def greedy_estimate(problem: Probing, budget: Budget | None = None) -> Rational:
    """The value E of the greedy set, so that 0.63 OPT <= E <= OPT.

    Parameters
    ----------
    problem : ProbeMax or TopR
    budget : Budget, optional

    Returns
    -------
    Rational

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> print(greedy_estimate(ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)))
    4
    """
    return short_estimate(problem.value(greedy(problem, budget)))


def short_estimate(value: Rational) -> Rational:
    """A long fraction is cut to its leading bits, because every value of the support is a multiple of it."""
    if value.denominator.bit_length() <= _ESTIMATE_BITS:
        return value
    return round_down(value, Rational(2) ** (log_size(value) - _ESTIMATE_BITS))


def cap_large_values(variable: Distribution, top: Rational) -> Distribution:
    """Move each value above `top` onto it, with a probability raised so as to keep its expectation.

    The other values give up that mass in proportion. For any set of variables, the expected
    maximum before and after differ by at most 1 / top in their reciprocals.
    """
    if variable.values[-1] <= top:
        return variable
    raised = sum((mass * value / top for value, mass in variable.atoms if value > top), ZERO)
    if raised > 1:
        raise InputError(f"the cap {readable(top)} is below a variable's mean; give a larger estimate")
    kept = [
        (value, mass * (1 - raised) / variable.cdf(top)) for value, mass in variable.atoms if value <= top
    ]
    return Distribution([*kept, (top, raised)], name=variable.name)


def round_to_grid(variable: Distribution, step: Rational) -> Distribution:
    """Round each value down to a multiple of `step`. Any maximum loses less than one step."""
    return Distribution(
        ((round_down(value, step), mass) for value, mass in variable.atoms), name=variable.name
    )


def add_mass_at_zero(variable: Distribution, eps: Rational) -> Distribution:
    """Replace the variable by 0 with probability `eps`. Any expected maximum keeps 1 - eps of its worth."""
    kept = [(value, (1 - eps) * mass) for value, mass in variable.atoms]
    return Distribution([(ZERO, eps), *kept], name=variable.name)


@dataclass(frozen=True)
class Preprocessed:
    """The variables after each step of `preprocess`. The scheme works on the last, `variables`."""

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
        """eps E, the spacing of the support."""
        return self.eps * self.estimate

    @property
    def top(self) -> Rational:
        """E / eps, the end of the support."""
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

    # The algorithm needs nothing below. It lets the lemmas refuse objects that only claim to be these.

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


def preprocess(
    variables: Sequence[Distribution],
    estimate: Rational,
    parameters: Parameters,
    budget: Budget | None = None,
) -> Preprocessed:
    """Variables on the support {0, eps E, ..., E / eps}, each of which is 0 with probability eps or more.

    The estimate E must be positive, and no mean may be above E / eps.

    Parameters
    ----------
    variables : sequence of Distribution
    estimate : Rational
    parameters : Parameters
    budget : Budget, optional

    Returns
    -------
    Preprocessed
        The variables after `cap_large_values`, `round_to_grid` and `add_mass_at_zero`.

    Raises
    ------
    InputError
        If the estimate is too small.
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> print(instance.step, instance.top, *instance.variables[1].probabilities)
    2/5 40 1/10 9/10
    """
    if estimate <= 0:
        raise InputError(f"the estimate is {readable(estimate)}; give a positive one")
    eps, budget = parameters.eps, budget or Budget()
    capped, rounded, thinned = [], [], []
    for variable in variables:
        budget.check()
        capped.append(cap_large_values(variable, estimate / eps))
        rounded.append(round_to_grid(capped[-1], eps * estimate))
        thinned.append(add_mass_at_zero(rounded[-1], eps))
    return Preprocessed(estimate, parameters, tuple(variables), tuple(capped), tuple(rounded), tuple(thinned))


def law_of_maximum(variables: Iterable[Distribution]) -> Distribution:
    """The law of max(0, X_1, X_2, ...) for independent non-negative variables, swept from the top down."""
    shares = [(value, mass / x.cdf(value)) for x in variables for value, mass in x.atoms if value]
    atoms, remaining = [], ONE
    for value, share in sorted(shares, key=itemgetter(0), reverse=True):
        atoms.append((value, remaining * share))
        remaining *= 1 - share
    return Distribution([*atoms, (ZERO, remaining)])


# Section 4.2, step 1: the guess of the CDF of M(S*), and the grid that holds it.


@dataclass(frozen=True)
class Guess:
    """An over-estimate p of P(M(S*) <= v) at each critical value v. It names no variable.

    The *critical* values run from `light`, the highest v at which that probability is below 2 eps^2, to
    `heavy`, the highest at which it is below 1 - eps^2. They are the paper's v_light and v_heavy.
    """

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


# An estimate is a rung of one ladder. Rung t >= 2 is t eps^2, and rung t <= 2 is 2 eps^2 / 2^(2 - t).
# The paper's powers of 2 can miss a light value's probability, and these cannot (erratum 7). The last
# rung, 1 / eps^2, is the estimate 1, which marks a value above v_heavy.

# The rung of 2 eps^2: the highest for v_light, and the lowest for the values above it.
LIGHT = 2


def rung(probability: Rational, eps: Rational) -> int:
    """The lowest rung at or above a positive probability."""
    units = probability / eps**2
    return ceil(units) if units > LIGHT else LIGHT + 1 - floor(LIGHT / units).bit_length()


def last_rung(eps: Rational) -> int:
    """The rung of the estimate 1."""
    return floor(1 / eps**2)


def light_rungs(problem: ProbeMax, eps: Rational) -> range:
    """The rungs for v_light. Each variable is 0 with probability eps or more, so no CDF is below eps^k."""
    return range(rung(eps ** min(problem.k, len(problem.variables)), eps), LIGHT + 1)


def guess_at(instance: Preprocessed, light: int | None, rungs: Sequence[int]) -> Guess:
    """The guess whose v_light is the level numbered `light`, with a rung for each level from there on."""
    unit, levels = instance.eps**2, instance.levels[light or 0 :]
    estimates = {
        level: unit * (t if t >= LIGHT else Rational(LIGHT, 2 ** (LIGHT - t)))
        for level, t in zip(levels, rungs, strict=False)
        if t * unit < 1
    }
    return Guess(estimates, None if light is None else levels[0])


def read_guess(problem: ProbeMax, instance: Preprocessed, reference: Subset) -> Guess:
    """The guess of the grid that describes `reference`.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    reference : Subset

    Returns
    -------
    Guess

    Raises
    ------
    InfeasibleSolution
        If the set has more than k variables, repeats one, or names one that does not exist.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> guess = read_guess(problem, instance, Subset([0]))
    >>> print(guess.heavy, guess.estimates[guess.heavy])
    2 11/20
    """
    probed(problem, reference)
    law = instance.maximum(reference)
    return guess_for(instance, [law.cdf(level) for level in instance.levels])


def guess_for(instance: Preprocessed, cdf: Sequence[Rational]) -> Guess:
    """The guess of the grid for a CDF with these positive values at the instance's levels."""
    eps = instance.eps
    light = max((i for i, p in enumerate(cdf) if p < 2 * eps**2), default=None)
    return guess_at(instance, light, [rung(p, eps) for p in cdf[light or 0 :] if p < 1 - eps**2])


def grid_guesses(problem: ProbeMax, instance: Preprocessed) -> Iterator[Guess]:
    """The whole grid, unpruned: every v_light, and every increasing list of estimates from there on."""
    free = len(instance.levels) - 1  # Every CDF is 1 at the highest level.
    ordinary = range(LIGHT, last_rung(instance.eps) + 1)
    for rungs in combinations_with_replacement(ordinary, free):
        yield guess_at(instance, None, rungs)
    for light in range(free):
        for rungs in combinations_with_replacement(ordinary, free - light - 1):
            for first in light_rungs(problem, instance.eps):
                yield guess_at(instance, light, (first, *rungs))


# Section 4.3 has no step. It calls S *CDF-equivalent* if P(M(S) <= v) <= (1 + eps^2) p + eps^2 at each
# critical value v, and shows that such a set is nearly as good as S*: see `lemmas.lemma_4_1`.
#
# Section 4.4, step 2: the Santa Claus instance.
#
# Logarithms are irrational. Loads are rounded up and demands down, so S* stays feasible. Both are
# within a factor 1 + delta / 8 of the logarithm. A set that meets a constraint to 1 - delta / 2
# therefore meets the true one to 1 - delta.


def load(probability: Rational, delta: Rational) -> Rational:
    """ln(1 / probability), rounded up, for a positive probability."""
    return _enclosure(probability, delta)[1]


def demand(probability: Rational, delta: Rational) -> Rational:
    """ln(1 / probability), rounded down, for a positive probability."""
    return _enclosure(probability, delta)[0]


# The same probabilities come back with every guess.
@lru_cache(maxsize=4096)
def _enclosure(probability: Rational, delta: Rational) -> tuple[Rational, Rational]:
    return log_bounds(1 / probability, ceil(1 / delta).bit_length() + 4)


def load_vector(variable: Distribution, levels: Sequence[Rational], delta: Rational) -> tuple[Rational, ...]:
    """ln(1 / P(X <= v)) at each of the increasing levels v >= 0, for a variable with mass at zero."""
    starts = [*(bisect_left(levels, value) for value in variable.values), len(levels)]
    loads: list[Rational] = []
    for value, (start, end) in zip(variable.values, pairwise(starts), strict=True):
        if start < end:
            loads += [load(variable.cdf(value), delta)] * (end - start)
    return tuple(loads)


def santa_instance(
    problem: ProbeMax,
    instance: Preprocessed,
    guess: Guess,
    budget: Budget | None = None,
    levels: Sequence[Rational] | None = None,
) -> SantaClaus:
    """One machine of capacity k. At value v it demands ln(1 / p), and X weighs ln(1 / P(X <= v)).

    Its dimensions are the increasing critical `levels`, by default those that imply the others.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    guess : Guess
    budget : Budget, optional
    levels : sequence of Rational, optional

    Returns
    -------
    SantaClaus
        Its loads are rounded up, and its demands down.

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> guess = read_guess(problem, instance, Subset([0]))
    >>> program = santa_instance(problem, instance, guess)
    >>> program.capacities, program.dimensions
    ((1,), 1)
    """
    budget = budget or Budget()
    levels, delta = guess.dimensions if levels is None else levels, instance.parameters.delta
    budget.reserve(_BYTES_PER_LOAD * len(instance.variables) * len(levels))
    jobs = []
    for variable in instance.variables:
        budget.check()
        jobs.append(Job([load_vector(variable, levels, delta)]))
    return SantaClaus([Machine(problem.k, [demand(guess.estimates[v], delta) for v in levels])], jobs)


# Section 4.5: the final set.


def assigned(solution: Assignment) -> Subset:
    """The variables whose jobs have a machine."""
    return Subset(tuple(j for j, machine in enumerate(solution.assignment) if machine is not None))


def paper_algorithm(
    problem: ProbeMax,
    parameters: Parameters,
    run: Run,
    guesses: Iterable[Guess] | None = None,
    *,
    reference: Subset | None = None,
) -> Subset:
    """The best set that the guesses give. That of the whole grid is worth (1 - 16 eps) OPT.

    The lemmas compare each set with a `reference`, and skip a guess that does not describe it. In the paper
    that is S*, and here by default the greedy set. It has no say in the result.
    """
    # The lemmas speak of the objects above, so they load after them.
    from exactstoch.probemax import lemmas
    from exactstoch.santa import scheme as santa

    ledger, best = run.ledger, Subset(())
    if not (estimate := greedy_estimate(problem)):
        return best  # OPT is 0.
    instance = preprocess(problem.variables, estimate, parameters)
    reference = greedy(problem) if reference is None else reference
    lemmas.preprocessing_losses(ledger, instance, reference)
    for guess in grid_guesses(problem, instance) if guesses is None else guesses:
        program = santa_instance(problem, instance, guess)
        lemmas.lemma_4_2(ledger, instance, guess, reference, program, problem.k)
        solved = santa.exhaustive(program, parameters.violation, run, delta=parameters.santa_delta)
        if solved is None:
            continue
        chosen = assigned(solved.assignment)
        ceilings = lemmas.cdf_ceilings(instance, guess, program, solved.assignment)
        lemmas.promise(instance, ceilings).check(ledger, problem.value(chosen))
        if parameters.violation <= parameters.delta / 2:  # Rounded logarithms may cost the other half.
            lemmas.corollary_4_3(ledger, instance, problem.k, guess, chosen)
        lemmas.guarantee(ledger, instance, guess, reference, chosen)  # Lemma 4.1
        best = max(best, chosen, key=problem.value)
    return best
