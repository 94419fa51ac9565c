"""Reading large tables, and the public MPS and LP files."""

import gzip
import json
import random
import sys
from itertools import pairwise
from math import inf, isclose

from exactstoch import load
from exactstoch.formats.text import ignore
from tests.benchmarks.measure import LIMIT, needs_data, table, timed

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


def _doubles(item):
    return [
        float(bound) if bound is not None else end for bound, end in ((item.lower, -inf), (item.upper, inf))
    ]


def _agrees_with_highs(path, scratch):
    """Whether names, bounds, objective and matrix are the same, to the rounding of doubles."""
    import highspy

    ours, plain = load(path, notify=ignore), scratch / path.name.removesuffix(".gz")
    plain.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.readModel(str(plain))
    model = highs.getLp()
    columns, rows, matrix = model.col_names_, model.row_names_, model.a_matrix_
    indices, values = matrix.index_, matrix.value_
    theirs = {"objective": [model.offset_, -model.sense_.value]}
    for name, *numbers in zip(columns, model.col_cost_, model.col_lower_, model.col_upper_, strict=True):
        theirs["column", name] = numbers
    for name, *numbers in zip(rows, model.row_lower_, model.row_upper_, strict=True):
        theirs["row", name] = numbers
    for name, span in zip(columns, pairwise(matrix.start_), strict=True):
        theirs |= {("entry", rows[indices[k]], name): [values[k]] for k in range(*span)}
    read = {"objective": [float(ours.offset), ours.sign]}
    read |= {("column", c.name): [float(c.objective), *_doubles(c)] for c in ours.columns}
    read |= {("row", row.name): _doubles(row) for row in ours.rows}
    read |= {
        ("entry", row.name, name): [float(a)] for row in ours.rows for name, a in row.coefficients.items()
    }
    return read.keys() == theirs.keys() and all(
        isclose(a, b, rel_tol=1e-14) for key in read for a, b in zip(read[key], theirs[key], strict=True)
    )


@needs_data("COIN-OR's Data-Netlib and Data-Infeas")
def mps(bench):
    """Each file is to be read in 5 s as HiGHS reads it, and each decided one is to match QSopt_ex."""
    answers = json.loads((bench.data / "mps-expected.json").read_text())
    paths = [*sorted((bench.data / "mps").iterdir()), *sorted((bench.data / "lp").iterdir())]

    def row(path):
        reading = timed(
            [sys.executable, "-c", "import sys, exactstoch; exactstoch.load(sys.argv[1])", path], 60
        )
        run, expected = bench.solved(str(path)), answers[path.name.split(".")[0]]
        if run.status not in ("optimal", "infeasible", "unbounded"):
            verdict = "-"
        elif expected is None:
            verdict = "no answer known"
        else:
            verdict = "right" if all(run.result[key] == item for key, item in expected.items()) else "WRONG"
        seconds = f"{reading.seconds:.1f}" if reading.code == 0 else "FAILED"
        return [path.name, seconds, run.status, f"{run.solving.seconds:.1f}", verdict]

    rows = bench.each(row, paths)
    # HiGHS's reading is compared afterwards, so that this process takes no time from those that are timed.
    for cells, path in zip(rows, paths, strict=True):
        cells.insert(
            2, "same" if cells[1] != "FAILED" and _agrees_with_highs(path, bench.scratch) else "DIFFERENT"
        )
    _, seconds, readings, _, _, verdicts = zip(*rows, strict=True)
    summary = [
        f"**{len(rows)} files**",
        "FAILED" if "FAILED" in seconds else f"at most {max(map(float, seconds))}",
        f"{readings.count('same')} same",
        f"{len(rows) - verdicts.count('-')} decided",
        "",
        f"{verdicts.count('right')} right, {verdicts.count('WRONG')} wrong",
    ]
    columns = ("File", "Read, s", "HiGHS's reading", "Status", "Solve, s", "Against QSopt_ex")
    table(f"MPS and LP files, with {LIMIT} s for each", columns, [*rows, summary])
