"""Reading large tables, and the public MPS and LP files."""

import gzip
import json
import random
import sys
from functools import partial
from itertools import pairwise
from math import inf, isclose
from statistics import median
from types import SimpleNamespace

from exactstoch import dump, load
from exactstoch.arithmetic.parsing import parse_number
from exactstoch.formats.text import ignore
from exactstoch.limits import MAX_RESULT_DIGITS
from tests.benchmarks.measure import LIMIT, needs_data, table, timed

LOAD = (
    "import sys, exactstoch; "
    "print(len(exactstoch.load(sys.argv[1], problem='prophets', wide=sys.argv[2] == 'wide').variables))"
)
ROWS = (300_000, 3_000_000)
VARIABLES, VALUES, WIDTH = 200, 500, 4
SHAPES = ("shuffled", "with row numbers", "sorted, with a total", "with an index and labels", "wide")


def write_table(path, shape, rows, seed):
    generator, total = random.Random(f"table/{shape}/{seed}"), 0
    header, line = {
        "with row numbers": ("name,value,id", "v{name},{value},{row}"),
        "with an index and labels": (",site,block,name,value", "{row},s{site},{block},v{name},{value}"),
    }.get(shape, ("name,value", "v{name},{value}"))
    with path.open("w") as file:
        if shape == "wide":
            file.write(",".join(f"v{column}" for column in range(WIDTH)) + "\n")
            for _ in range(rows):
                file.write(",".join(str(1000 + generator.randrange(VALUES)) for _ in range(WIDTH)) + "\n")
            return
        file.write(header + "\n")
        for row in range(rows):
            name = row * VARIABLES // rows if shape.startswith("sorted") else generator.randrange(VARIABLES)
            value = 1000 + generator.randrange(VALUES)
            total += value
            file.write(line.format(name=name, value=value, row=row, site=row % 7, block=row % 4 + 1) + "\n")
        if shape.startswith("sorted"):
            file.write(f"Total,{total}\n")


def tables(bench):
    """The target is 3 million rows in 15 s and 500 MB."""
    path, figures = bench.scratch / "table.csv", []
    for shape in SHAPES:
        runs = []
        for rows in ROWS:
            write_table(path, shape, rows, bench.seed)
            runs.append(run := timed([sys.executable, "-c", LOAD, path, shape], 120))
            outcome = (
                "read"
                if run.output.strip() == str(WIDTH if shape == "wide" else VARIABLES)
                else f"FAILED ({run.code})"
            )
            growth = f"{run.seconds / runs[0].seconds:.1f}, {run.mebibytes / runs[0].mebibytes:.1f}"
            size = f"{path.stat().st_size / 10**6:.0f}"
            figures.append([shape, f"{rows:,}", size, outcome, f"{run.seconds:.1f}", run.mebibytes, growth])
    table(
        f"Tables of {VARIABLES} variables, or {WIDTH} if wide, with {VALUES} values each",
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


def _program(bench, path):
    """One file's figures. The peer gets the program as JSON, in the same order as we do."""
    name = path.name.split(".")[0]
    reading = timed([sys.executable, "-c", "import sys, exactstoch; exactstoch.load(sys.argv[1])", path], 60)
    instance = dump(load(path, notify=ignore))
    if bench.shuffle:
        generator = random.Random(f"{name}/{bench.seed}")
        for key in ("rows", "columns"):
            generator.shuffle(instance[key])
    saved = bench.saved(instance)
    ours = bench.solved(saved if bench.shuffle else str(path))
    process, answer = bench.peer("lp", "qsopt", saved)
    if answer is not None and "value" in answer:
        answer["value"] = str(_number(answer["value"]) + _number(str(instance.get("offset", 0))))
    runs = {}
    if ours.decided and (seconds := ours.solving.seconds + ours.verifying.seconds) <= LIMIT:
        runs["Ours"] = seconds, ours.result
    if answer is not None and answer["status"] != "undecided":
        runs["QSopt_ex"] = process.seconds, answer
    peak = max(run.mebibytes for run in (ours.solving, ours.verifying) if run is not None)
    return SimpleNamespace(name=name, reading=reading, runs=runs, peak=peak, status=ours.status)


def _number(text):
    return parse_number(text, MAX_RESULT_DIGITS)


def _summary(solver, programs, answers):
    runs = {program.name: program.runs[solver] for program in programs if solver in program.runs}
    wrong = [
        name
        for name, (_, answer) in runs.items()
        if any(answer.get(key) != item for key, item in (answers[name] or {}).items())
    ]
    seconds = {name: run[0] for name, run in runs.items()}
    slowest = sorted(seconds, key=seconds.get, reverse=True)[:3]
    return [
        solver,
        len(runs),
        ", ".join(wrong) or 0,
        f"{median(seconds.values() or [0]):.1f}",
        ", ".join(f"{name} {seconds[name]:.0f}" for name in slowest),
        ", ".join(program.name for program in programs if program.name not in runs),
    ]


@needs_data("COIN-OR's Data-Netlib and Data-Infeas")
def mps(bench):
    """Each file is to be read in 5 s as HiGHS reads it, and 112 programs decided and verified, none wrong."""
    answers = json.loads((bench.data / "mps-expected.json").read_text())
    paths, others = (sorted((bench.data / folder).iterdir()) for folder in ("mps", "lp"))
    programs = bench.each(partial(_program, bench), paths)
    order = "shuffled" if bench.shuffle else "as given"
    table(
        f"{len(paths)} MPS files, {order}: {LIMIT} s to solve and verify, {bench.peer_limit} s for the peer",
        ("Solver", "Decided", "Wrong", "Median, s", "Slowest, s", "Not decided"),
        [_summary(solver, programs, answers) for solver in ("Ours", "QSopt_ex")],
    )
    both = [program.runs for program in programs if len(program.runs) == 2]
    ratios = [runs["Ours"][0] / runs["QSopt_ex"][0] for runs in both] or [0]
    failed = [
        program.name
        for program in programs
        if program.reading.code or program.status.startswith(("FAILED", "NOT VERIFIED"))
    ]
    # HiGHS's reading is compared afterwards, so that this process takes no time from those that are timed.
    different = [path.name for path in (*paths, *others) if not _agrees_with_highs(path, bench.scratch)]
    figures = {
        "Our time over QSopt_ex's: median, greatest": f"{median(ratios):.1f}, {max(ratios):.1f}",
        "Our peak memory, MiB": max(program.peak for program in programs),
        "Failed or not verified": ", ".join(failed) or 0,
        "Longest reading, s": f"{max(program.reading.seconds for program in programs):.1f}",
        f"Read otherwise than by HiGHS, with {len(others)} LP files": ", ".join(different) or 0,
    }
    table("The same run", ("Measure", "Figure"), figures.items())
