"""Reading large tables."""

import random
import sys

from tests.benchmarks.measure import table, timed

LOAD = "import sys, exactstoch; print(len(exactstoch.load(sys.argv[1], problem='prophets').variables))"
ROWS = (300_000, 3_000_000)
VARIABLES, VALUES = 200, 500
SHAPES = ("shuffled", "with row numbers", "sorted, with a total")


def write_table(path, shape, rows, seed):
    generator, total = random.Random(f"table/{shape}/{seed}"), 0
    with path.open("w") as file:
        file.write("name,value,id\n" if shape == "with row numbers" else "name,value\n")
        for row in range(rows):
            name = row * VARIABLES // rows if shape.startswith("sorted") else generator.randrange(VARIABLES)
            value = 1000 + generator.randrange(VALUES)
            total += value
            file.write(f"v{name},{value},{row}\n" if shape == "with row numbers" else f"v{name},{value}\n")
        if shape.startswith("sorted"):
            file.write(f"Total,{total}\n")


def tables(bench):
    """The target is 3 million rows in 15 s and 500 MB."""
    path, figures = bench.scratch / "table.csv", []
    for shape in SHAPES:
        runs = []
        for rows in ROWS:
            write_table(path, shape, rows, bench.seed)
            runs.append(run := timed([sys.executable, "-c", LOAD, path], 120))
            outcome = "read" if run.output.strip() == str(VARIABLES) else f"FAILED ({run.code})"
            growth = f"{run.seconds / runs[0].seconds:.1f}, {run.mebibytes / runs[0].mebibytes:.1f}"
            size = f"{path.stat().st_size / 10**6:.0f}"
            figures.append([shape, f"{rows:,}", size, outcome, f"{run.seconds:.1f}", run.mebibytes, growth])
    table(
        f"Tables of {VARIABLES} variables with {VALUES} values each",
        ("Table", "Rows", "MB", "Outcome", "Seconds", "Peak MiB", "Growth in time, memory"),
        figures,
    )
