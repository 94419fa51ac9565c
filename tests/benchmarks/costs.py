"""Least cost with no fallback, at the sizes of the README's table."""

from tests.benchmarks import families, laws
from tests.benchmarks.measure import FAMILIES, Solved, sizes, table

EPSILON = "1/1000"
# A problem, its k and r, and the values of n to climb on finite laws and on the others.
LADDERS = [
    ("prophets", (), (30, 200, 2000), (100, 1000)),
    ("pandora", (), (30, 200, 2000, 10_000), (100, 1000)),
    ("probemax", (50,), (100, 1000, 10_000), (100, 500)),
    ("top-r", (20, 3), (30, 200, 1000, 10_000), (100, 1000)),
    ("adaptive-probemax", (8,), (24, 50, 200), (100, 1000)),
]
# Most of the finite families are 0 most of the time, so their least cost is vanishingly small. Mirrored,
# they are most often dear, and sometimes a bargain.
SHAPES = (*FAMILIES, *(f"{family}, mirrored" for family in FAMILIES[1:]), "continuous")


def instance(problem, shape, n, counts, seed):
    if shape == "continuous":
        return laws.mixed(problem, seed, n, *counts)
    family, _, mirrored = shape.partition(", ")
    data = families.instance(problem, family, n, *counts, seed=seed)
    if mirrored:
        top = max(int(value) for x in data["variables"] for value in x["values"])
        for x in data["variables"]:
            x["values"] = [str(top - int(value)) for value in x["values"]]
    return data


def costs(bench):
    def climb(case):
        (problem, counts, finite, continuous), shape = case
        rows = []
        for n in continuous if shape == "continuous" else finite:
            path = bench.saved(instance(problem, shape, n, counts, bench.seed))
            run = bench.solved(path, "--sense", "min", "--epsilon", EPSILON)
            rows = [*rows[-1:] * (not run.decided), [problem, shape, sizes(n, *counts), *run.cells()]]
            if not run.decided:
                break
        return rows

    cases = [(ladder, shape) for ladder in LADDERS for shape in bench.some(SHAPES)]
    rows = [row for found in bench.each(climb, cases) for row in found]
    title = f"Least cost to {EPSILON}: the largest size that is decided, and the first that is not"
    table(title, ["Problem", "Family", "Size", *Solved.COLUMNS], rows)
