"""Whether every command keeps its limits, at sizes that it cannot finish."""

import json
import random
from itertools import product
from pathlib import Path

from tests.benchmarks.measure import EXACTSTOCH, Solved, table, timed

SECONDS, MOST_SECONDS = 10, 13
MEBIBYTES = (2048, 300)
SIZES = (5_000, 50_000)
# A problem, a family, k and r. A k or r below 1 is that share of n.
STOCHASTIC = (
    ("prophets", "rare", 1, 1),
    ("prophets", "longshot", 1, 1),
    ("pandora", "rare", 1, 1),
    ("probemax", "rare", 100, 1),
    ("probemax", "three-point", 0.5, 1),
    ("adaptive-probemax", "longshot", 100, 1),
    ("top-r", "longshot", 100, 10),
    ("top-r", "plain", 0.2, 0.02),
)
SCHEME = ("--method", "scheme", "--epsilon", "1/10")


def _program(n, generator):
    """A sparse packing program with n columns and n / 2 rows."""
    rows = [
        {
            "name": f"r{i}",
            "coefficients": {f"x{generator.randrange(n)}": generator.randint(1, 99) for _ in range(8)},
            "lower": None,
            "upper": generator.randint(100, 999),
        }
        for i in range(n // 2)
    ]
    columns = [
        {"name": f"x{j}", "objective": generator.randint(1, 99), "lower": 0, "upper": 9} for j in range(n)
    ]
    return {"format": 1, "problem": "lp", "sense": "max", "columns": columns, "rows": rows}


def _graph(n, generator):
    def end(side):
        return f"{side}{generator.randrange(n // 4)}"

    edges = [
        {"left": end("u"), "right": end("v"), "weight": f"{generator.randint(1, 999)}/1000"} for _ in range(n)
    ]
    return {"format": 1, "problem": "rounding", "edges": edges, "draws": 1000}


def _normal_laws(n, generator):
    laws = [
        {"law": "normal", "mean": generator.randint(500, 1500), "sd": generator.randint(50, 400)}
        for _ in range(n)
    ]
    return {"format": 1, "problem": "prophets", "variables": laws}


def _instances(bench, n):
    """A name, a file, and whether the problem has a scheme."""
    for problem, family, *counts in STOCHASTIC:
        k, r = (max(1, int(count * n)) if count < 1 else count for count in counts)
        shown = "".join(f", {name} = {count:,}" for name, count in (("k", k), ("r", r)) if count > 1)
        yield f"{problem}, {family}{shown}", bench.generated(problem, family, n, k, r), True
    yield "prophets, normal laws", bench.saved(_normal_laws(n, random.Random(f"{n}/{bench.seed}"))), False
    yield "santa, tight", (santa := bench.generated("santa", "tight", n)), True
    yield "max-min, tight", bench.saved(json.loads(Path(santa).read_text()) | {"problem": "max-min"}), False
    for name, build in (("lp", _program), ("rounding", _graph)):
        yield name, bench.saved(build(n, random.Random(f"{name}/{n}/{bench.seed}"))), False


def limits(bench, sizes=SIZES, seconds=SECONDS):
    def row(case):
        (name, path, n, method), mebibytes = case
        certificate = bench.saved("")
        given = ["--time-limit", str(seconds), "--memory-limit", str(mebibytes), "--json"]
        solving = timed([*EXACTSTOCH, "solve", path, *method, *given, "--certificate", certificate], 60)
        run, others = Solved(solving), []
        if solving.output:
            verifying = timed([*EXACTSTOCH, "verify", certificate], 200)
            run = Solved(solving, verifying, json.loads(solving.output))
            others = [] if method else [timed([*EXACTSTOCH, "check", path, certificate, *given], 60)]
        limited = [solving, *others]
        peak = max(process.mebibytes for process in limited)
        # `check` may refute our own undecided result, which is exit 1.
        in_time = all(p.code in (0, 1, 3) and p.seconds <= seconds + MOST_SECONDS - SECONDS for p in limited)
        return [
            name + (", scheme" if method else ""),
            f"{n:,}",
            "no result" if solving.code == 3 and not solving.output else run.status,
            run.gap,
            *(f"{p.seconds:.1f}" if p else "" for p in (solving, *(others or [None]), run.verifying)),
            f"{peak} of {mebibytes}",
            "yes" if in_time and 2 * peak <= 3 * mebibytes else "NO",
        ]

    cases = []
    for n in sizes:
        for name, path, has_scheme in _instances(bench, n):
            cases += product([(name, path, n, ())], MEBIBYTES if n == sizes[-1] else MEBIBYTES[-1:])
            cases += [((name, path, n, SCHEME), MEBIBYTES[0])] * (has_scheme and n == sizes[-1])
    columns = ["Instance", "n", "Status", "Proved gap", "Solve, s", "Check, s", "Verify, s", "MiB", "Kept"]
    table(f"With a time limit of {seconds} s", columns, bench.each(row, cases))
