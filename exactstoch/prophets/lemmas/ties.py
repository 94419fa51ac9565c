"""Whether the objects that a predicate is given belong to the instance. Each is worked out again."""

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.prophets.lemmas.objects import Buckets, Guess, is_jump
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import level_bound
from exactstoch.prophets.reference import optimum
from exactstoch.prophets.relaxation.level import best_level, order_at
from exactstoch.santa.problem import SantaClaus

# The textbook DP takes about a tenth of a second on this many variables.
_FEW_VARIABLES = 11


def false_buckets(problem: Prophets, buckets: Buckets) -> str | None:
    """What is wrong, unless the buckets are an order of the problem's variables with its true values."""
    members, listed = buckets.members, [j for bucket in buckets.members for j in bucket]
    if len(members) % 2 == 0 or len(buckets.base_values) != len(members) + 1:
        return "there must be 2K + 1 buckets, and one base value more"
    if len(set(listed).intersection(range(len(problem.variables)))) != len(listed):
        return "a variable is in two buckets, or does not exist"
    worth = ZERO
    for i, (stated, bucket) in enumerate(zip(buckets.base_values, (*members, ()), strict=True)):
        if stated != worth:
            return (
                f"base_values[{i}] is {readable(stated)}, but the buckets below are worth {readable(worth)}"
            )
        for j in reversed(bucket):
            worth = problem.variables[j].expected_max(worth)
    return None


def is_instance_of(problem: Prophets, guess: Guess, instance: SantaClaus) -> bool:
    """Whether `instance` is the Santa Claus instance that Section 3.4 makes of the guess."""
    n = len(problem.variables)
    machines = [(min(n, 1) if is_jump(i) else n, (delta,)) for i, delta in enumerate(guess.deltas)]
    return (
        len(instance.jobs) == n
        and list(zip(instance.capacities, (m.demand for m in instance.machines), strict=True)) == machines
        and all(
            job.loads == tuple((variable.excess(base),) for base in guess.bases)
            for job, variable in zip(instance.jobs, problem.variables, strict=True)
        )
    )


def optimum_range(problem: Prophets) -> tuple[Rational, Rational]:
    """Bounds on the optimum that need no search. On a few variables both are the optimum itself."""
    if len(problem.variables) <= _FEW_VARIABLES:
        return (exact := optimum(problem)), exact
    level = best_level(problem.variables)
    quick = StoppingPolicy(tuple(order_at(problem.variables, level)))
    return problem.value(quick), level_bound(problem.variables, level)
