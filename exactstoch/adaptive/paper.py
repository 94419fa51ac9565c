"""Section 5: guess the shape of a good policy, and let Santa Claus fill that shape with variables.

Adaptive ProbeMax probes at most k variables, each chosen in the light of the values seen, and earns the
largest. Some near-optimal policy T* probes in few *blocks*, each of which is a set of variables probed at
once. A variable's *configuration* is the set of blocks that hold it. V(T) is the value of a policy T, and
OPT is the greatest. The steps are:

5.1  Estimate OPT by E, and put every variable on a common support (`discretise`).
5.2  Guess the blocks and branches of T*, and for each configuration the number of its variables and the
     cumulative distribution function (CDF) of their maximum (`read_guess`, `every_guess`).
5.4  Ask Santa Claus for variables that match the guess (`santa_instance`).
5.5  Put them in the blocks, which gives the policy T~ (`to_blocks`), drop some at random if a path is
     too long (`sparsify`), and write T~ as an ordinary policy (`expand`).

`paper_algorithm` composes them. Section 5.3 is Lemma 5.1, in `lemmas`. The paper takes T* from earlier
work, and `scheme.blocking` builds it. The proofs are in docs/schemes/adaptive.md.

Examples
--------
>>> problem = AdaptiveProbeMax([Distribution({0: "3/4", 2: "1/4"}), Distribution({2: 1})], k=1)
>>> coarse = Parameters(eps=ONE, theta=ZERO, delta_squared=Rational(1, 8), phi=Rational(1, 8))
>>> paper_algorithm(problem, coarse, Run()).next_probe()
1

References
----------
D. Segev and S. Singla, "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping
Problems", arXiv:2007.13121, Section 5. The errata are in docs/errata.md.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, combinations, combinations_with_replacement, pairwise, product
from math import comb
from typing import TypeAlias

from exactstoch.adaptive.graph import Blocks
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import ceil, ceil_quotient, floor, round_up
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError
from exactstoch.guessing.parameters import end_to_end
from exactstoch.probemax.greedy import greedy
from exactstoch.probemax.paper import add_mass_at_zero, cap_large_values, demand, load, round_to_grid
from exactstoch.probemax.problem import ProbeMax
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus

# The optimum is at most this many times the estimate.
ESTIMATE_RATIO = 3
# The parts of the end-to-end epsilon. They leave a quarter of it to the gap of the reference.
EPS_SHARE = Rational(1, 16)
THETA_SHARE = Rational(1, 8)
CDF_SHARE = Rational(1, 8)
PHI_SHARE = Rational(1, 32)
# For a near-optimal guess, `sparsify` accepts a draw with probability phi / 4. So 400 / phi draws all fail
# with a probability below e^-100.
_DRAWS_TIMES_PHI = 400
_BYTES_PER_LOAD = 40

# One number for each level, from the lowest.
ByLevel: TypeAlias = Sequence[Rational]
# The next block at each level. `None` stops.
Branches: TypeAlias = tuple[int | None, ...]
# Blocks in increasing order, of which no two lie on one path.
Configuration: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The paper leaves these unnamed functions of eps.

    `eps` sets the support. Probing in blocks may cost a factor 1 + `theta`. `phi` is the chance that
    `sparsify` drops a variable. `delta_squared` and `gamma` are the errors of the guessed CDFs and counts
    along a whole path, and the configurations that can meet on a path share them equally.
    """

    eps: Rational
    theta: Rational
    delta_squared: Rational
    phi: Rational

    def __post_init__(self) -> None:
        for name, value, least in (("eps", self.eps, 1), ("delta_squared", self.delta_squared, 3)):
            if value.numerator != 1 or value.denominator < least:
                raise InputError(f"{name} is {readable(value)}; give 1/q for a whole q of {least} or more")
        if self.theta < 0:
            raise InputError(f"theta is {readable(self.theta)}; give 0 or more")
        if not 0 < self.phi < 1:
            raise InputError(f"phi is {readable(self.phi)}; give a probability between 0 and 1")

    @classmethod
    def for_epsilon(cls, epsilon: Number) -> "Parameters":
        """The parameters at which the output falls short of its reference by at most 3 epsilon OPT / 4."""
        epsilon = end_to_end(epsilon)
        eps = Rational(1, ceil(1 / (EPS_SHARE * epsilon)))
        delta_squared = Rational(1, ceil(4 / (CDF_SHARE * epsilon * eps)))
        return cls(eps=eps, theta=THETA_SHARE * epsilon, delta_squared=delta_squared, phi=PHI_SHARE * epsilon)

    @property
    def gamma(self) -> Rational:
        """A path may get 1 + gamma times k variables, so dropping a share phi of them is likely to do."""
        return self.phi / 2

    def cdf_step(self, k: int, configurations: int) -> Rational:
        """The paper's delta^2, for a structure with this many configurations."""
        return self.delta_squared / _width(k, configurations)

    def count_step(self, k: int, configurations: int) -> int:
        """The paper's gamma k, or 1 where k is too small for the Chernoff bound (erratum 11)."""
        if k * self.phi**2 < 3 * (configurations + ceil(8 / self.phi).bit_length()):
            return 1
        return max(floor(self.gamma * k / _width(k, configurations)), 1)

    def after_discretising(self, value: Rational, estimate: Rational) -> Rational:
        """What a policy of this value is sure to keep on the common support."""
        return (1 - 2 * ESTIMATE_RATIO * self.eps) * value - self.eps * estimate

    def promise(self, value: Rational, estimate: Rational) -> Rational:
        """What the scheme is sure to return from the guess of a policy of this value."""
        blocked = self.after_discretising(value, estimate) / (1 + self.theta)
        return (1 - self.phi) ** 2 * (blocked - 4 * self.delta_squared * estimate / self.eps)


def _width(k: int, configurations: int) -> int:
    """A bound on the configurations along one path: each has a variable, and meets a path once."""
    return max(min(k, configurations), 1)


# Section 5.1: the common support, and block-adaptive policies.


@dataclass(frozen=True)
class Discretised:
    """`variables` are those of `problem` on the support {0, eps E, ..., E / eps}.

    E is the `estimate`. A level is a position in `levels`. If `support` keeps only some points, values go
    down to those.
    """

    problem: AdaptiveProbeMax
    parameters: Parameters
    estimate: Rational
    variables: tuple[Distribution, ...]
    support: tuple[Rational, ...] | None = None

    @classmethod
    def of(
        cls,
        problem: AdaptiveProbeMax,
        parameters: Parameters,
        estimate: Rational,
        support: tuple[Rational, ...] | None = None,
        budget: Budget | None = None,
    ) -> "Discretised":
        """Cap large values so as to keep their expectation, and round the rest down. Raises `InputError`."""
        top, step, budget = estimate / parameters.eps, parameters.eps * estimate, budget or Budget()
        if estimate <= 0:
            raise InputError(f"the estimate is {readable(estimate)}; give a positive one")
        if support is not None:
            rising = support[:1] == (ZERO,) and all(low < high for low, high in pairwise(support))
            if not rising or support[-1] > top or any(point % step for point in support):
                raise InputError(
                    f"levels must rise from 0 to at most {readable(top)}, in multiples of {readable(step)}"
                )
        variables = []
        for variable in problem.variables:
            budget.check()
            capped = cap_large_values(variable, top)
            variables.append(round_to_grid(capped, step) if support is None else _on(support, capped))
        instance = cls(problem, parameters, estimate, tuple(variables), support)
        # It is true by construction. A copy with any change is checked afresh.
        vars(instance)["flaw"] = None
        return instance

    @cached_property
    def flaw(self) -> str | None:
        """The condition that fails if the variables are not what the other fields make of the problem's."""
        with suppress(InputError):
            true = Discretised.of(self.problem, self.parameters, self.estimate, self.support)
            if [x.atoms for x in true.variables] == [x.atoms for x in self.variables]:
                return None
        return "the variables are those of the problem, on the support of the estimate"

    @property
    def k(self) -> int:
        return min(self.problem.k, len(self.variables))

    @cached_property
    def levels(self) -> tuple[Rational, ...]:
        """The points of the support that occur, unless `support` says which to use."""
        return self.support or tuple(
            sorted({ZERO, *(value for variable in self.variables for value in variable.values)})
        )

    def cdf(self, members: Iterable[int]) -> ByLevel:
        """P(M(members) <= v) at each level v, where M is the largest of these variables."""
        factors = map(self._cdf_of, members)
        joint = list(next(factors, [ONE] * len(self.levels)))
        for factor in factors:
            joint = [sofar * p for sofar, p in zip(joint, factor, strict=True)]
        return joint

    def expected(self, members: Iterable[int], after: ByLevel) -> ByLevel:
        """E[after(max(v, M(members)))] at each level v."""
        cdf, before = self.cdf(members), list(after)
        for v in reversed(range(len(cdf) - 1)):
            before[v] = before[v + 1] - cdf[v] * (after[v + 1] - after[v])
        return before

    def thinned(self) -> "Discretised":
        """The instance in which each variable is dropped with probability phi."""
        return replace(
            self, variables=tuple(add_mass_at_zero(x, self.parameters.phi) for x in self.variables)
        )

    def with_cdfs(self, cdfs: Iterable[ByLevel]) -> "Discretised":
        """The same levels, with a variable for each of these CDFs in place of the problem's."""
        masses = ([high - low for low, high in pairwise([ZERO, *cdf])] for cdf in cdfs)
        laws = (Distribution(zip(self.levels, row, strict=True)) for row in masses)
        return replace(self, variables=tuple(laws), support=self.levels)

    def _cdf_of(self, j: int) -> ByLevel:
        if j not in self._cdfs:
            cdf = self._cdfs[j] = []
            for value, below in zip(
                self.variables[j].values,
                accumulate(self.variables[j].probabilities, initial=ZERO),
                strict=False,
            ):
                cdf += [below] * (bisect_left(self.levels, value) - len(cdf))
            cdf += [ONE] * (len(self.levels) - len(cdf))
        return self._cdfs[j]

    @cached_property
    def _cdfs(self) -> dict[int, list[Rational]]:
        return {}


def _on(support: Sequence[Rational], variable: Distribution) -> Distribution:
    return Distribution((support[bisect_right(support, value) - 1], mass) for value, mass in variable.atoms)


def estimate_optimum(problem: AdaptiveProbeMax, budget: Budget | None) -> Rational:
    """The value E of the greedy fixed set, so that E <= OPT <= 3 E. If no value is positive, it is 1.

    The paper assumes an E within 1 - eps of OPT. A constant factor serves as well, and needs no guess.
    """
    fixed = ProbeMax(problem.variables, max(problem.k, 1))
    return fixed.value(greedy(fixed, budget)) or ONE


def discretise(
    problem: AdaptiveProbeMax, parameters: Parameters, budget: Budget | None = None
) -> Discretised:
    """Cap large values so as to keep their expectation, and round the rest down."""
    return Discretised.of(problem, parameters, estimate_optimum(problem, budget), budget=budget)


@dataclass(frozen=True)
class Structure:
    """A graph of blocks, entered at block 0. Its paths are those of the paper's tree.

    After block B, a best value at level v leads to `branches[B][v]`, which is a later block.
    """

    branches: tuple[Branches, ...]

    def __post_init__(self) -> None:
        for block, children in enumerate(self.children):
            if not all(block < child < len(self.branches) for child in children):
                raise InputError(f"block {block} leads to a block that is not later; renumber the blocks")

    @cached_property
    def children(self) -> tuple[frozenset[int], ...]:
        return tuple(frozenset(child for child in row if child is not None) for row in self.branches)

    def entry_levels(self, root: int = 0) -> dict[int, int]:
        """I_B, the lowest level at which a block is entered, for each block that `root` leads to."""
        entries = {root: 0}
        for block, row in enumerate(self.branches):
            for level in range(entries.get(block, len(row)), len(row)):
                if (child := row[level]) is not None:
                    entries[child] = min(entries.get(child, level), level)
        return entries

    @cached_property
    def entries(self) -> dict[int, int]:
        return self.entry_levels() if self.branches else {}

    def lowest_entry(self, configuration: Configuration) -> int:
        """The least I_B of its blocks. A block that is never entered counts as entered at the top."""
        return min(self.entries.get(block, len(self.branches[block]) - 1) for block in configuration)

    def is_configuration(self, blocks: Sequence[int]) -> bool:
        """Whether no path passes through two of these blocks, which are in increasing order."""
        later = sum(1 << block for block in blocks)
        return not any(self._descendants[block] & later for block in blocks)

    def heaviest_path(self, weights: Sequence[Rational] | Sequence[int]) -> Rational:
        """The greatest sum of the blocks' weights along a path."""
        below = [ZERO] * len(self.branches)
        for block in reversed(range(len(below))):
            below[block] = weights[block] + max((below[c] for c in self.children[block]), default=ZERO)
        return below[0] if below else ZERO

    @cached_property
    def _descendants(self) -> list[int]:
        """A bit for each block that can follow."""
        masks = [0] * len(self.branches)
        for block in reversed(range(len(masks))):
            for child in self.children[block]:
                masks[block] |= masks[child] | 1 << child
        return masks


@dataclass(frozen=True)
class BlockPolicy:
    """Probe all of `blocks[B]` at once, then branch on the best value so far."""

    structure: Structure
    blocks: tuple[tuple[int, ...], ...]

    @cached_property
    def configurations(self) -> dict[Configuration, tuple[int, ...]]:
        """The configurations that occur, in increasing order, each with its variables."""
        places: dict[int, list[int]] = {}
        for block, members in enumerate(self.blocks):
            for j in members:
                places.setdefault(j, []).append(block)
        found: dict[Configuration, list[int]] = {}
        for j in sorted(places):
            found.setdefault(tuple(places[j]), []).append(j)
        return {configuration: tuple(found[configuration]) for configuration in sorted(found)}

    @property
    def probes(self) -> Rational:
        """The most variables on one path."""
        return self.structure.heaviest_path([len(members) for members in self.blocks])

    @property
    def repeats(self) -> bool:
        """Whether some path probes a variable twice."""
        twice_in_a_block = any(len({*members}) < len(members) for members in self.blocks)
        return twice_in_a_block or not all(map(self.structure.is_configuration, self.configurations))

    def continuations(self, instance: Discretised) -> list[ByLevel]:
        """H_B(v): what the policy is worth after block B, when the best value so far is at level v."""
        after: list[ByLevel] = [()] * len(self.blocks)
        before: dict[int | None, ByLevel] = {None: instance.levels}
        for block in reversed(range(len(self.blocks))):
            after[block] = [before[child][v] for v, child in enumerate(self.structure.branches[block])]
            before[block] = instance.expected(self.blocks[block], after[block])
        return after

    def value(self, instance: Discretised) -> Rational:
        """V(T) on the discretised variables, for a policy without repeats."""
        return instance.expected(self.blocks[0], self.continuations(instance)[0])[0] if self.blocks else ZERO

    def is_monotone(self, instance: Discretised) -> bool:
        """Whether each H_B rises with the level, and no faster than the level does (erratum 10)."""
        levels, after = instance.levels, self.continuations(instance)
        return all(
            0 <= after[block][v + 1] - after[block][v] <= levels[v + 1] - levels[v]
            for block, entry in self.structure.entries.items()
            for v in range(entry, len(levels) - 1)
        )


# Section 5.2, step 1: the guess.


@dataclass(frozen=True)
class Quota:
    """Over-estimates of a configuration's number of variables, and of their CDF at each critical level.

    A level is *critical* if it is at least I_B, and the CDF there is below 1 - delta^2. The paper guesses the
    CDF of M_{B,C}, the greater of I_B and the variables. From I_B on, that is the CDF of the variables alone.
    So one list serves every block of the configuration, and it starts at their least I_B (erratum 9).
    """

    count: int
    cdf: Mapping[int, Rational]


@dataclass(frozen=True)
class Guess:
    """All that the scheme is told. It names no variable.

    Its `delta_squared` is the paper's delta^2: one configuration's share of `Parameters.delta_squared`.
    """

    structure: Structure
    quotas: Mapping[Configuration, Quota]
    delta_squared: Rational


def read_guess(instance: Discretised, reference: BlockPolicy) -> Guess:
    """The guess of the grid that describes `reference`."""
    structure, found = reference.structure, reference.configurations
    quotas = {
        configuration: quota_for(instance, members, structure.lowest_entry(configuration), len(found))
        for configuration, members in found.items()
    }
    return Guess(structure, quotas, instance.parameters.cdf_step(instance.k, len(found)))


def quota_for(instance: Discretised, members: Sequence[int], entry: int, configurations: int) -> Quota:
    """The estimates for variables that are probed from level `entry` on, as one of so many configurations."""
    delta_squared = instance.parameters.cdf_step(instance.k, configurations)
    step = instance.parameters.count_step(instance.k, configurations)
    cdf = estimates_for(instance.cdf(members), entry, delta_squared)
    return Quota(ceil_quotient(len(members), step) * step, cdf)


def estimates_for(cdf: ByLevel, entry: int, delta_squared: Rational) -> dict[int, Rational]:
    """There may be no critical level, and a probability of 0 is over-estimated by 2 delta^2 (erratum 8)."""
    return {
        v: max(round_up(probability, delta_squared), 2 * delta_squared)
        for v, probability in enumerate(cdf)
        if v >= entry and probability < 1 - delta_squared
    }


def every_guess(instance: Discretised) -> Iterator[Guess]:
    """Every structure, with every set of its configurations, and every quota for each of these."""
    for size in range(most_blocks(instance) + 1):
        rows = (product([None, *range(b + 1, size)], repeat=len(instance.levels)) for b in range(size))
        for structure in map(Structure, product(*rows)):
            for number in range(len(instance.variables) + 1):
                step = instance.parameters.cdf_step(instance.k, number)
                for used in combinations(configurations_of(structure), number):
                    choices = (_every_quota(instance, structure.lowest_entry(c), number) for c in used)
                    for quotas in product(*choices):
                        yield Guess(structure, dict(zip(used, quotas, strict=True)), step)


def _every_quota(instance: Discretised, entry: int, configurations: int) -> Iterator[Quota]:
    """The estimates rise from level `entry`, in multiples of delta^2. A level at 1 is not critical."""
    step = instance.parameters.cdf_step(instance.k, configurations)
    count_step = instance.parameters.count_step(instance.k, configurations)
    estimates = [i * step for i in range(2, floor(1 / step) + 1)]
    for count in range(count_step, instance.k + count_step, count_step):
        for cdf in combinations_with_replacement(estimates, len(instance.levels) - 1 - entry):
            yield Quota(count, {v: p for v, p in enumerate(cdf, start=entry) if p < 1})


def configurations_of(structure: Structure) -> list[Configuration]:
    """Every set of blocks that meets each path at most once."""
    found: list[Configuration] = [()]
    for block in range(len(structure.branches)):
        found += [(*blocks, block) for blocks in found if structure.is_configuration((*blocks, block))]
    return sorted(found[1:])


def most_blocks(instance: Discretised) -> int:
    """A number of blocks that some optimal policy does not pass.

    It needs at most a block for each rising sequence of under k levels below the top. It also needs at
    most one for each set of variables used and the next, where the first probe is fixed and the last
    needs no set. With k >= n, one block probes everything.
    """
    branching, n, k = len(instance.levels) - 1, len(instance.variables), instance.k
    if not branching or k in (0, 1, n):
        return min(branching, k, 1)
    by_levels, by_sets = comb(branching + k - 1, branching), n
    for used in range(k - 2):
        by_sets += comb(n - 1, used) * (n - 1 - used)
        if by_sets >= by_levels:
            break
    return min(by_levels, by_sets)


# Section 5.4, step 2: the Santa Claus instance.


def santa_instance(instance: Discretised, guess: Guess, budget: Budget | None = None) -> SantaClaus:
    """A machine for each configuration, a job for each variable, and a dimension for each level.

    A job goes to one machine at most, which the printed program leaves out (erratum 9). An
    infinite load is written as the whole demand.
    """
    budget = budget or Budget()
    levels, precision = range(len(instance.levels)), guess.delta_squared
    budget.reserve(len(instance.variables) * len(guess.quotas) * len(levels) * _BYTES_PER_LOAD)
    machines = [
        Machine(quota.count, [demand(quota.cdf[v], precision) if v in quota.cdf else ZERO for v in levels])
        for quota in guess.quotas.values()
    ]
    jobs = []
    for j in range(len(instance.variables)):
        budget.check()
        finite = [load(probability, precision) if probability else None for probability in instance.cdf([j])]
        rows = (zip(finite, machine.demand, strict=True) for machine in machines)
        jobs.append(Job([whole if size is None else size for size, whole in row] for row in rows))
    return SantaClaus(machines, jobs)


def violation(guess: Guess) -> Rational:
    """The share of a demand that Santa Claus may miss. With the rounded logarithms, it stays within delta^2.

    That gives Corollary 5.3, whose sum is over the assigned variables alone (erratum 17).
    """
    return guess.delta_squared / 2


def to_assignment(instance: Discretised, guess: Guess, policy: BlockPolicy) -> Assignment:
    """Each variable on the machine of its configuration, if the guess has one. For T*, that is Lemma 5.2."""
    found = policy.configurations
    machine_of = {j: i for i, configuration in enumerate(guess.quotas) for j in found.get(configuration, ())}
    return Assignment(tuple(map(machine_of.get, range(len(instance.variables)))))


# Section 5.5: the final policy.


def to_blocks(guess: Guess, assignment: Assignment) -> BlockPolicy:
    """Each variable in every block of its machine's configuration."""
    configurations = list(guess.quotas)
    blocks: list[list[int]] = [[] for _ in guess.structure.branches]
    for j, machine in enumerate(assignment.assignment):
        for block in () if machine is None else configurations[machine]:
            blocks[block].append(j)
    return BlockPolicy(guess.structure, tuple(map(tuple, blocks)))


def sparsifications(instance: Discretised, policy: BlockPolicy, seed: int) -> Iterator[BlockPolicy]:
    """Independent draws, without end, in which each variable is dropped with probability phi."""
    coins = Coins(seed, "sparsification")
    while True:
        kept = [not coins.flip(instance.parameters.phi) for _ in instance.variables]
        yield BlockPolicy(
            policy.structure, tuple(tuple(j for j in block if kept[j]) for block in policy.blocks)
        )


def sparsify(instance: Discretised, policy: BlockPolicy, run: Run) -> list[BlockPolicy] | None:
    """Draws up to the first that is feasible and keeps 1 - phi of their mean value (erratum 11).

    A policy that is already feasible needs no draw. `None` means that every draw failed.
    """
    if policy.probes <= instance.k:
        return []
    phi = instance.parameters.phi
    wanted = (1 - phi) * policy.value(instance.thinned())
    draws = []
    for drawn in sparsifications(instance, policy, run.seed):
        run.budget.check()
        draws.append(drawn)
        if drawn.probes <= instance.k and drawn.value(instance) >= wanted:
            return draws
        if len(draws) >= ceil(_DRAWS_TIMES_PHI / phi):
            break
    return None


def expand(instance: Discretised, policy: BlockPolicy, budget: Budget | None = None) -> AdaptivePolicy:
    """A policy that probes each block in turn, and is worth at least V(policy).

    It reads a value as the highest level not above it, and stops at the top level.
    """
    blocks = Blocks(instance.problem.variables, instance.levels, policy.blocks, policy.structure.branches)
    return blocks.as_policy(budget or Budget())


def paper_algorithm(
    problem: AdaptiveProbeMax,
    parameters: Parameters,
    run: Run,
    guesses: Iterable[Guess] | None = None,
    *,
    reference: BlockPolicy | None = None,
) -> AdaptivePolicy:
    """The best policy that the guesses give. That of `every_guess` keeps `Parameters.promise` of OPT.

    Lemmas 5.1 and 5.2 compare each guess with T*, so they are checked if that is given as `reference`. It
    steers nothing. They skip a guess that does not describe it.
    """
    # The lemmas speak of the objects above, so they load after them.
    from exactstoch.adaptive import lemmas
    from exactstoch.santa import scheme as santa

    instance, ledger, best = discretise(problem, parameters, run.budget), run.ledger, AdaptivePolicy(())
    for guess in every_guess(instance) if guesses is None else guesses:
        program = santa_instance(instance, guess, run.budget)
        if reference is not None:
            planted = to_assignment(instance, guess, reference)
            lemmas.lemma_5_2(ledger, instance, guess, reference, program, planted)
        if (solved := santa.exhaustive(program, violation(guess), run)) is None:
            continue
        assigned = to_blocks(guess, solved.assignment)
        lemmas.corollary_5_3(ledger, instance, guess, assigned)
        if reference is not None:
            lemmas.lemma_5_1(ledger, instance, guess, reference, assigned)
        if (draws := sparsify(instance, assigned, run)) is None:
            continue
        final = draws[-1] if draws else assigned
        lemmas.feasible_on_every_path(ledger, instance, final)
        policy = expand(instance, final, run.budget)
        lemmas.keeps_promise(ledger, instance, guess, program, final).check(ledger, problem.value(policy))
        best = max(best, policy, key=problem.value)
    return best
