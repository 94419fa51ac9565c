"""Adaptive ProbeMax where it is hard: a large k, near ties and field trials."""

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
