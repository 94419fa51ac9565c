"""The objects that the scheme's four steps hand to each other."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import TypeAlias

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import ClaimId
from exactstoch.santa.lemmas.parameters import Parameters, needed_delta
from exactstoch.santa.problem import Assignment, SantaClaus

# (machine i, job j) -> y_ij. An absent entry is 0.
Fractional: TypeAlias = Mapping[tuple[int, int], Rational]
# The paper's pair-vertex (machine i, class t).
Vertex: TypeAlias = tuple[int, int]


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
        """The paper's rho."""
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
        stars: dict[Vertex, dict[Rational, list[int]]] = {}
        for (i, j), weight in y.items():
            if weight:
                stars.setdefault((i, self.class_of[j]), {}).setdefault(weight, []).append(j)
        return {vertex: self._portion(vertex[0], stars[vertex]) for vertex in sorted(stars)}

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


@dataclass(frozen=True)
class Quota:
    """The guesses at one pair-vertex: N-down, N-up, and S-down for each dimension where it is positive."""

    lower: int
    upper: int
    small_loads: Mapping[int, Rational] = field(default_factory=dict)


# Step 2. A pair-vertex that is absent gets no job.
Guess: TypeAlias = Mapping[Vertex, Quota]


@dataclass(frozen=True)
class Trace:
    """One run of the four steps. The last draw is the output, and `coins` were flipped for it."""

    types: Types
    guess: Guess
    lp_solution: Fractional
    draws: tuple[Assignment, ...]
    coins: int = 0

    @property
    def delta(self) -> Rational:
        return self.types.parameters.delta

    @property
    def fractional(self) -> int:
        """How many entries of the LP solution lie strictly between 0 and 1."""
        return sum(0 < weight < 1 for weight in self.lp_solution.values())

    @property
    def assignment(self) -> Assignment:
        return self.draws[-1]


def indicator(solution: Assignment) -> Fractional:
    """An assignment as the vector x of the integer program."""
    return {(i, j): ONE for j, i in enumerate(solution.assignment) if i is not None}
