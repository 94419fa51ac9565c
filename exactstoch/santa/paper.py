"""Section 2 of the paper, step by step: the scheme for Multi-Dimensional Santa Claus.

There are n jobs and m machines. Machine i takes at most k_i jobs, and demands a load in each of D dimensions.
The problem is this integer program, where x_ij = 1 gives job j to machine i:

    (I)    x_ij is 0 or 1
    (II)   sum over i of x_ij <= 1          for each job j
    (III)  sum over j of x_ij <= k_i        for each machine i
    (IV)   sum over j of l_ijd x_ij >= 1    for each active pair (i, d)

A pair is active if machine i demands something in dimension d. The share l_ijd is the job's load as a part of
that demand, cut off at 1. A job is small at a pair if its share is at most delta, and otherwise large.

1. Sort the jobs by their shares into T classes, one for each *type* (Section 2.2).
2. Guess how much each machine gets of each class in some solution, the *reference* (Section 2.3).
3. Let a linear program (LP) find weights y_ij that fit the guess (Section 2.4).
4. Make them whole by dependent rounding (Section 2.5).

The *draw* of step 4 keeps (I) to (III), and with probability at least 1/2 it meets (IV) to 1 - 2 eps.
`paper_algorithm`, at the end, puts the steps together.

Examples
--------
>>> problem = SantaClaus([Machine(2, [10])], [Job([[1]]), Job([[9]]), Job([[2]])])
>>> parameters = Parameters.for_epsilon(problem, Rational(1, 10), type_count=3)
>>> print(parameters.eps, parameters.delta)
1/20 1/688036
>>> drawn = paper_algorithm(problem, parameters, Run())
>>> print(drawn.assignment, problem.coverage(drawn))
(None, 0, None) 9/10

References
----------
D. Segev and S. Singla, "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping
Problems", arXiv:2007.13121, Section 2. Errata 1 and 2 of docs/errata.md are applied.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, partial
from itertools import chain, islice, product
from typing import TypeAlias

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.grid import ceil, floor, round_down
from exactstoch.arithmetic.parsing import exact
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import ClaimId
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.core.variables import copies
from exactstoch.errors import InputError
from exactstoch.guessing.parameters import end_to_end
from exactstoch.lp.problem.model import Bounds, Model, Sparse
from exactstoch.lp.search.simplex import Optimal, maximise
from exactstoch.rounding.problem.graph import Graph
from exactstoch.rounding.search.dependent import DependentRounding
from exactstoch.santa.problem import Assignment, Pair, SantaClaus

# (machine i, job j) -> x_ij or y_ij. An absent entry is 0.
Fractional: TypeAlias = Mapping[tuple[int, int], Rational]
# The paper's pair-vertex (machine i, class t).
Vertex: TypeAlias = tuple[int, int]


def indicator(solution: Assignment) -> Fractional:
    """An assignment as the vector x of the integer program."""
    return {(i, j): ONE for j, i in enumerate(solution.assignment) if i is not None}


# The parameters (Section 2.5)


@dataclass(frozen=True)
class Parameters:
    """The paper's `eps`, at which demands are met to 1 - 2 eps, and the largest small share `delta`.

    Theorem 2.1 states 1 - eps, but its proof gives 1 - 2 eps (erratum 2).
    """

    eps: Rational
    delta: Rational

    def __post_init__(self) -> None:
        end_to_end(self.violation)
        if exact(self.delta).numerator != 1:
            raise InputError(f"delta is {readable(self.delta)}; give 1/k for a whole number k")

    @classmethod
    def for_epsilon(cls, problem: SantaClaus, epsilon: Rational, type_count: int) -> "Parameters":
        """The parameters that meet demands to 1 - epsilon, if there are at most `type_count` types."""
        end_to_end(epsilon)
        eps = epsilon / 2
        return cls(eps, needed_delta(eps, len(problem.machines), problem.dimensions, type_count))

    @property
    def violation(self) -> Rational:
        """The share of a demand that a draw may lack."""
        return 2 * self.eps

    @property
    def xi(self) -> Rational:
        """A count above 2/delta is guessed to within a factor 1 - xi."""
        return self.eps / 2

    @property
    def few(self) -> int:
        """2/delta: counts up to this are guessed exactly."""
        return 2 * int(self.delta.denominator)


def log_of_events(machines: int, dimensions: int, type_count: int) -> Rational:
    """An upper bound on ln(2 m D T). Lemma 2.3 takes a union bound over m D T events, here at least one."""
    return log_bounds(Rational(2 * max(machines * dimensions * type_count, 1)))[1]


def needed_delta(eps: Rational, machines: int, dimensions: int, type_count: int) -> Rational:
    """A delta = 1/k just under eps^3 / (16 T ln(2 m D T)), which is what Claim 2.4 needs."""
    logarithm = log_of_events(machines, dimensions, type_count)
    return Rational(1, ceil(16 * max(type_count, 1) * logarithm / eps**3))


def paper_delta(eps: Rational, machines: int, dimensions: int) -> Rational:
    """The paper's delta = (eps^3 / (32 m D psi^(2/3)))^3, lowered to the form 1/k.

    The paper leaves psi unnamed. psi = (6 m D / eps)^(3 m D) gives T <= (psi / delta)^(1/3).
    """
    pairs = max(machines * dimensions, 1)
    return Rational(1, ceil((32 * pairs * (6 * pairs / eps) ** (2 * pairs) / eps**3) ** 3))


# Step 1: segments, types and classes (Section 2.2)


def segment(share: Rational, parameters: Parameters) -> int:
    """The least q >= 0 with share <= (1 + eps)^q delta.

    This numbers the segment I_q that holds the share, and small shares are in I_0. The power can have
    billions of digits, so it is formed only where it could equal share / delta.
    """
    ratio, growth = share / parameters.delta, 1 + parameters.eps
    if ratio <= 1:
        return 0
    bits = 64 + ceil(1 / parameters.eps).bit_length()
    while True:
        (low, high), (step_low, step_high) = log_bounds(ratio, bits), _log_of_growth(growth, bits)
        q, at_most = ceil(low / step_high), ceil(high / step_low)
        if q == at_most:
            return q
        if at_most == q + 1 and q * (growth.numerator.bit_length() - 1) <= ratio.numerator.bit_length():
            return q if ratio <= growth**q else at_most
        bits *= 2


_log_of_growth = lru_cache(maxsize=16)(log_bounds)


@dataclass(frozen=True)
class Portion:
    """What one machine gets of one class: the number of jobs, and their shares by active dimension."""

    count: Rational
    loads: Mapping[int, Rational]


@dataclass(frozen=True)
class Types:
    """Step 1: the classes J_1 to J_T. Jobs of one class lie in the same segment at every active pair."""

    problem: SantaClaus
    parameters: Parameters
    classes: tuple[tuple[int, ...], ...]

    @cached_property
    def class_of(self) -> Mapping[int, int]:
        """The class of each job, which is the paper's rho."""
        return {j: t for t, jobs in enumerate(self.classes) for j in jobs}

    @cached_property
    def calibrated(self) -> bool:
        """Whether delta is as small as Claim 2.4 needs for this number of types."""
        sizes = len(self.problem.machines), self.problem.dimensions, len(self.classes)
        return self.parameters.delta <= needed_delta(self.parameters.eps, *sizes)

    @cached_property
    def step(self) -> Rational:
        """eps/T, the spacing of the guesses of small loads."""
        return self.parameters.eps / max(len(self.classes), 1)

    def is_small(self, vertex: Vertex, dimension: int) -> bool:
        machine, t = vertex
        return self.problem.share(self.classes[t][0], machine, dimension) <= self.parameters.delta

    def shares(self, vertex: Vertex, dimension: int) -> list[Rational]:
        """The share of each job in the class."""
        machine, t = vertex
        return [self.problem.share(j, machine, dimension) for j in self.classes[t]]

    def share_range(self, vertex: Vertex, dimension: int) -> tuple[Rational, Rational]:
        """The least and the greatest share in the class."""
        (i, t), jobs = vertex, self.problem.jobs
        loads = [jobs[j].loads[i][dimension] for j in self.classes[t]]
        demand = self.problem.machines[i].demand[dimension]
        return min(min(loads) / demand, ONE), min(max(loads) / demand, ONE)

    @cached_property
    def flaw(self) -> tuple[ClaimId, str] | None:
        """The claim and the statement that these classes break, if they are not true to the instance.

        The proofs need no more of a class than this, so any segments of the right widths will do.
        """
        if not all(self.classes) or sorted(chain(*self.classes)) != list(range(len(self.problem.jobs))):
            return "theorem-2.1", "each job is in exactly one class"
        delta, growth = self.parameters.delta, 1 + self.parameters.eps
        for t, jobs in enumerate(self.classes):
            for i, d in self.problem.active if len(jobs) > 1 else ():
                least, greatest = self.share_range((i, t), d)
                if least <= delta < greatest:
                    return "claim-2.4", "the jobs of a class are all small or all large"
                if greatest > max(delta, growth * least):
                    return "claim-2.5", "large loads of one type differ by a factor <= 1 + eps"
        return None

    def portions(self, y: Fractional) -> dict[Vertex, Portion]:
        """The totals of `y` at each pair-vertex that it uses."""
        stars = self.stars(y)
        return {vertex: self._portion(vertex[0], stars[vertex]) for vertex in sorted(stars)}

    def stars(self, y: Fractional) -> dict[Vertex, dict[Rational, list[int]]]:
        """For each pair-vertex that `y` uses, the jobs that have each positive weight there."""
        stars: dict[Vertex, dict[Rational, list[int]]] = {}
        for (i, j), weight in y.items():
            if weight:
                stars.setdefault((i, self.class_of[j]), {}).setdefault(weight, []).append(j)
        return stars

    def _portion(self, i: int, jobs_by_weight: Mapping[Rational, list[int]]) -> Portion:
        """Weights and demands can be long numbers, so the loads are added up before they meet either."""
        demand, jobs = self.problem.machines[i].demand, self.problem.jobs
        count, loads = ZERO, dict.fromkeys(self.problem.active_dimensions[i], ZERO)
        for weight, alike in jobs_by_weight.items():
            count += weight * len(alike)
            for d in loads:
                loads[d] += (
                    weight * sum((min(jobs[j].loads[i][d], demand[d]) for j in alike), ZERO) / demand[d]
                )
        return Portion(count, loads)


def type_vector(types: Types, t: int) -> dict[Pair, int]:
    """The segment of class t at each active pair."""
    problem, job = types.problem, types.classes[t][0]
    return {pair: segment(problem.share(job, *pair), types.parameters) for pair in problem.active}


def types_at(problem: SantaClaus, parameters: Parameters, budget: Budget) -> Types:
    """The classes at these parameters. Jobs are split pair by pair, unless each is alone already."""
    segment_of = cache(partial(segment, parameters=parameters))
    # Copies of a job never part, so one stands for all.
    alike = {jobs[0]: jobs for jobs in copies(job.loads for job in problem.jobs)}
    groups = [list(alike)] if alike else []
    for pair in problem.active:
        if len(groups) == len(alike):
            break
        budget.check()
        groups = [part for group in groups for part in _split(problem, group, pair, segment_of)]
    classes = sorted(tuple(sorted(j for first in group for j in alike[first])) for group in groups)
    return Types(problem, parameters, tuple(classes))


def _split(
    problem: SantaClaus, jobs: list[int], pair: Pair, segment_of: Callable[[Rational], int]
) -> Sequence[list[int]]:
    if len(jobs) == 1:
        return [jobs]
    return [[jobs[k] for k in part] for part in copies(segment_of(problem.share(j, *pair)) for j in jobs)]


def classify(
    problem: SantaClaus, epsilon: Rational, *, delta: Rational | None = None, budget: Budget | None = None
) -> Types:
    """The classes at which the scheme meets demands to 1 - epsilon.

    Claim 2.4 bounds delta by the number of types, which depends on delta. Unless `delta` is given,
    the number assumed is raised until it covers the number found. It need never pass n.

    Parameters
    ----------
    problem : SantaClaus
    epsilon : Rational
        Above 0 and at most 1. The paper's eps is half of it.
    delta : Rational, optional
        The largest small share, as 1/k.
    budget : Budget, optional

    Returns
    -------
    Types
        Its classes are numbered in the order of their first jobs.

    Raises
    ------
    InputError
        If `epsilon` or `delta` is not of that form.
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = SantaClaus([Machine(2, [10])], [Job([[1]]), Job([[9]]), Job([[2]])])
    >>> classify(problem, Rational(1, 2), delta=Rational(1, 5)).classes
    ((0, 2), (1,))
    """
    epsilon, budget = exact(epsilon), budget or Budget()
    if delta is not None:
        return types_at(problem, Parameters(epsilon / 2, exact(delta)), budget)
    assumed = 1
    while True:
        types = types_at(problem, Parameters.for_epsilon(problem, epsilon, assumed), budget)
        if types.calibrated:
            return types
        assumed = min(max(len(types.classes), assumed + assumed // 4), len(problem.jobs))


# Step 2: guessing (Section 2.3)


@dataclass(frozen=True)
class Quota:
    """The guesses for one machine and one class.

    The machine gets from `lower` (N-down) to `upper` (N-up) of the class's jobs. In a dimension where these
    are small, their shares add up to at least S-down, which `small_loads` lists if it is positive.
    """

    lower: int
    upper: int
    small_loads: Mapping[int, Rational] = field(default_factory=dict)


# A pair-vertex that is absent gets no job.
Guess: TypeAlias = Mapping[Vertex, Quota]


def read_guess(types: Types, reference: Assignment | Fractional) -> Guess:
    """The guess of the grid that describes `reference`.

    Parameters
    ----------
    types : Types
    reference : Assignment, or weights by (machine, job)

    Returns
    -------
    Guess
        A `Quota` for each (machine, class) that the reference uses.

    Examples
    --------
    >>> types = classify(SantaClaus([Machine(2, [10])], [Job([[5]])] * 3), Rational(1, 2))
    >>> read_guess(types, Assignment([0, None, 0]))
    {(0, 0): Quota(lower=2, upper=2, small_loads={})}
    """
    x = indicator(reference) if isinstance(reference, Assignment) else reference
    return {vertex: quota_for(types, vertex, portion) for vertex, portion in types.portions(x).items()}


def quota_for(types: Types, vertex: Vertex, portion: Portion) -> Quota:
    """Few jobs are counted exactly, and many to a factor 1 - xi. Small loads are capped at 1 (erratum 1)."""
    few, count = types.parameters.few, floor(portion.count)
    small = {d: load for d, load in portion.loads.items() if types.is_small(vertex, d)}
    rounded = {d: round_down(min(load, ONE), types.step) for d, load in small.items() if load >= types.step}
    if count <= few:
        return Quota(count, count, rounded)
    return Quota(few // 2, max(ladder(types.parameters, count)), rounded)


def ladder(parameters: Parameters, count: int) -> Iterator[int]:
    """The values of N-up from 2/delta + 1 to `count`. Each serves until 1 - xi times the count passes it."""
    rung = parameters.few + 1
    while rung <= count:
        yield rung
        rung = floor(Rational(rung) / (1 - parameters.xi)) + 1


def grid(types: Types) -> Iterator[Guess]:
    """Every guess that `read_guess` could give: any quota at each pair-vertex."""
    vertices = list(product(range(len(types.problem.machines)), range(len(types.classes))))
    for quotas in product(*(_quotas(types, vertex) for vertex in vertices)):
        yield {vertex: quota for vertex, quota in zip(vertices, quotas, strict=True) if quota != Quota(0, 0)}


def _quotas(types: Types, vertex: Vertex) -> Iterator[Quota]:
    (i, t), parameters = vertex, types.parameters
    most = min(len(types.classes[t]), types.problem.capacities[i])
    exact_counts = [(count, count) for count in range(min(most, parameters.few) + 1)]
    rough_counts = [(parameters.few // 2, upper) for upper in ladder(parameters, most)]
    small = [d for d in types.problem.active_dimensions[i] if types.is_small(vertex, d)]
    levels = range(floor(min(most * parameters.delta, ONE) / types.step) + 1)
    for (lower, upper), chosen in product(exact_counts + rough_counts, product(levels, repeat=len(small))):
        yield Quota(lower, upper, {d: k * types.step for d, k in zip(small, chosen, strict=True) if k})


def within_capacities(types: Types, guess: Guess) -> bool:
    """Whether each machine's N-up add up to at most k_i. The LP itself does not see capacities."""
    totals: Counter[int] = Counter()
    for (i, _), quota in guess.items():
        totals[i] += quota.upper
    return all(total <= types.problem.capacities[i] for i, total in totals.items())


# Step 3: the linear program (Section 2.4)


def linear_program(types: Types, guess: Guess) -> Model:
    """S1 to S4 as printed. With n jobs, column i n + j is y_ij."""
    problem, xi = types.problem, types.parameters.xi
    m, n = len(problem.machines), len(problem.jobs)
    # S1 bounds each weight, S2 each job's use, S3 each count, and S4 each small load.
    s1 = [(ZERO, ONE)] * (m * n)
    s2: list[tuple[Sparse, Bounds]] = [({i * n + j: ONE for i in range(m)}, (None, ONE)) for j in range(n)]
    s3: list[tuple[Sparse, Bounds]] = []
    s4: list[tuple[Sparse, Bounds]] = []
    for i, (t, jobs) in product(range(m), enumerate(types.classes)):
        quota = guess.get((i, t), Quota(0, 0))
        s3.append(({i * n + j: ONE for j in jobs}, (Rational(quota.lower), Rational(quota.upper))))
        for d, guessed in quota.small_loads.items():
            shares = {i * n + j: share for j in jobs if (share := problem.share(j, i, d))}
            s4.append((shares, ((1 - xi) * guessed, None)))
    rows = s2 + s3 + s4
    return Model(column_bounds=s1, rows=[row for row, _ in rows], row_bounds=[bounds for _, bounds in rows])


def lp_solution(types: Types, guess: Guess, budget: Budget) -> Fractional | None:
    """A solution y of S1 to S4, or `None`. `scheme.solve_program` solves the same LP with fewer columns."""
    ending = maximise(linear_program(types, guess), budget=budget)
    if not isinstance(ending, Optimal):
        return None
    return {divmod(column, len(types.problem.jobs)): y for column, y in enumerate(ending.point) if y}


# Step 4: the rounding (Section 2.5)

# Where Lemma 2.3 applies, this many failures in a row have probability at most 2^-100.
MOST_DRAWS = 100
# With the seed, this name fixes the coins.
COIN_STREAM = "santa"


def bipartite_graph(types: Types, y: Fractional) -> Graph:
    """Job j is joined to the pair-vertex of its class on machine i, with weight y_ij. Edges go by (i, j)."""
    return Graph((j, (i, types.class_of[j]), y[i, j]) for i, j in sorted(y))


def roundings(types: Types, y: Fractional, run: Run) -> Iterator[Assignment]:
    """Independent draws, without end, of dependent rounding between jobs and pair-vertices.

    Job j goes to machine i with probability y[i, j]. In every draw, the number of jobs that a machine
    gets from a class is its sum in `y`, rounded up or down.

    Parameters
    ----------
    types : Types
    y : Fractional
        Weights by (machine, job) that use each job at most once.
    run : Run
        The seed, the budget and the ledger.

    Returns
    -------
    Iterator[Assignment]

    Examples
    --------
    >>> types = classify(SantaClaus([Machine(2, [10])], [Job([[5]])] * 3), Rational(1, 2))
    >>> y = {(0, j): Rational(2, 3) for j in range(3)}
    >>> next(roundings(types, y, Run())).assignment.count(0)
    2
    """
    return roundings_by(Coins(run.seed, COIN_STREAM), types, y, run)


def roundings_by(coins: Coins, types: Types, y: Fractional, run: Run) -> Iterator[Assignment]:
    """`roundings` with these coins. A job goes to the machine of its chosen edge, if it has one."""
    edges, rounding = sorted(y), DependentRounding(bipartite_graph(types, y))
    while True:
        chosen = (edges[edge] for edge in rounding.draw(coins, run.ledger, run.budget))
        machine_of = {j: i for i, j in chosen}
        yield Assignment(tuple(map(machine_of.get, range(len(types.problem.jobs)))))


# The whole scheme (Theorem 2.1)


def paper_algorithm(
    problem: SantaClaus,
    parameters: Parameters,
    run: Run,
    guesses: Iterable[Guess] | None = None,
    reference: Assignment | None = None,
) -> Assignment | None:
    """The first draw that meets every demand to 1 - 2 eps, over `guesses` or else the whole grid.

    If delta is as small as Claim 2.4 needs, a feasible instance all but surely has one. Lemma 2.2 and
    Claim 2.5 speak of the guess that describes a solution, so they are checked if a `reference` is given.
    """
    from exactstoch.santa import lemmas  # The lemmas speak of the objects above, so they load after them.

    ledger, x = run.ledger, None if reference is None else indicator(reference)
    types = types_at(problem, parameters, run.budget)
    for guess in grid(types) if guesses is None else guesses:
        run.budget.check()
        described = x if x is not None and lemmas.describes(types, guess, x) else None
        if described is not None:
            lemmas.lemma_2_2(ledger, types, guess, described)
            lemmas.lemma_2_3_promise(ledger, types, guess, described)
        if not within_capacities(types, guess) or (y := lp_solution(types, guess, run.budget)) is None:
            continue
        lemmas.claim_2_4(ledger, types, guess, y)
        lemmas.lemma_2_3(ledger, types, guess, y)
        for drawn in islice(roundings(types, y, run), MOST_DRAWS):
            if described is not None:
                lemmas.claim_2_5(ledger, types, described, drawn)
            lemmas.theorem_2_1(ledger, types, guess, drawn)
            if problem.coverage(drawn) >= 1 - parameters.violation:
                return drawn
    return None
