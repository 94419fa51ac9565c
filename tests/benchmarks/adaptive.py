"""Adaptive ProbeMax where it is hard: a large k, near ties, field trials, and a scheme that must end."""

import time

from exactstoch import Rational, solve
from exactstoch.adaptive.reference import optimum
from tests.adaptive.instances import prizes, small
from tests.benchmarks import hard
from tests.benchmarks.measure import FAMILIES, Solved, needs_data, sizes, table
from tests.benchmarks.stochastic import TRIALS

# A family, epsilon, and n with k.
CASES = [
    *((family, "1/200", (1000, 200)) for family in (*FAMILIES, *hard.VARIABLES)),
    ("bell", "1/10000", (100, 10)),
    ("near-copies", "1/10000", (100, 10)),
]


def adaptive(bench):
    def row(case):
        family, epsilon, shape = case
        run = bench.solved(bench.generated("adaptive-probemax", family, *shape), "--epsilon", epsilon)
        return [family, sizes(*shape), epsilon, *run.cells()]

    columns = ["Family", "Size", "Epsilon", *Solved.COLUMNS]
    table("Adaptive ProbeMax on hard shapes", columns, bench.each(row, bench.some(CASES)))


@needs_data("the wheat and oat trials of the R package agridat")
def adaptive_trials(bench):
    def row(trial):
        file, names, values = trial
        options = ["--name-column", names, "--value-column", values, "--k", "10", "--epsilon", "1/2000"]
        run = bench.solved(bench.data / "observations" / file, "--problem", "adaptive-probemax", *options)
        return [file, *run.cells()]

    title = "Adaptive ProbeMax on field trials (k = 10, epsilon = 1/2000)"
    table(title, ["File", *Solved.COLUMNS], bench.each(row, bench.some(TRIALS)))


def adaptive_endings(bench):
    """Each of 2,000 small instances runs once, and its value is held against the textbook optimum."""
    count, rows = 20 if bench.quick else 500, []
    for place, inverse in enumerate((10, 50, 200, 500)):
        epsilon, decided, within, resorts, slowest = Rational(1, inverse), 0, 0, 0, 0
        for seed in range((4 * bench.seed + place) * count, (4 * bench.seed + place + 1) * count):
            problem, start = (prizes if seed % 4 else small)(seed), time.process_time()
            result = solve(problem, method="scheme", guesses="relaxation", epsilon=epsilon)
            slowest = max(slowest, time.process_time() - start)
            decided += result.status != "undecided"
            within += result.value >= (1 - epsilon) * optimum(problem)
            resorts += result.details.last_resort is not None
        rows.append([epsilon, count, decided, within, resorts, f"{slowest:.1f}"])
    columns = ["Epsilon", "Instances", "Decided", "Within epsilon", "Turned to guided", "Slowest, s"]
    table("The adaptive scheme from its relaxation, on small instances", columns, rows)
