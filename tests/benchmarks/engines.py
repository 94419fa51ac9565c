"""Linear programs, dependent rounding and Santa Claus."""

import json
import random
from itertools import product

from tests.benchmarks import small_jobs
from tests.benchmarks.measure import LIMIT, Solved, needs_data, table

LP_PEERS = ("sympy", "z3", "qsopt")


def _agrees(answer, expected):
    return all(answer.get(key) == item for key, item in expected.items())


@needs_data("COIN-OR's Data-Netlib and Data-Infeas")
def netlib(bench):
    answers = json.loads((bench.data / "netlib-expected.json").read_text())

    def cell(seconds, answer, name):
        if answer is None or answer["status"] == "undecided":
            return "-"
        return f"{seconds:.1f}" if _agrees(answer, answers[name]) else "wrong"

    def row(name):
        path = bench.data / f"netlib/{name}.json"
        shuffled, generator = json.loads(path.read_text()), random.Random(f"{name}/{bench.seed}")
        for key in ("rows", "columns"):
            generator.shuffle(shuffled[key])
        ours = [bench.solved(file) for file in (path, bench.saved(shuffled))]
        peers = [bench.peer("lp", peer, path) for peer in LP_PEERS]
        return [
            name,
            *(cell(run.solving.seconds, run.result if run.decided else None, name) for run in ours),
            *(cell(process.seconds, answer, name) for process, answer in peers),
        ]

    rows = bench.each(row, answers)
    right = [sum(row[column] not in ("-", "wrong") for row in rows) for column in range(1, 6)]
    title = f"Netlib, in seconds (- is no answer: ours had {LIMIT} s, peers {bench.peer_limit} s)"
    table(
        title,
        ["Program", "Ours", "Ours, shuffled", "sympy", "z3", "QSopt_ex"],
        [*rows, ["**Right**", *right]],
    )


def rounding(bench):
    def row(count):
        generator = random.Random(f"{count}/{bench.seed}")
        ends = [
            (f"u{generator.randrange(count // 4)}", f"v{generator.randrange(count // 4)}")
            for _ in range(count)
        ]
        edges = [{"left": u, "right": v, "weight": f"{generator.randint(1, 999)}/1000"} for u, v in ends]
        run = bench.solved(bench.saved({"format": 1, "problem": "rounding", "edges": edges, "draws": 1}))
        return [f"{count:,}", run.status, *run.cells()[2:]]

    columns = ["Fractional edges", "Status", *Solved.COLUMNS[2:]]
    table("One draw of dependent rounding (mean degree 4)", columns, bench.each(row, (10_000, 100_000)))


def santa(bench):
    def row(case):
        n, family = case
        path = bench.generated("santa", family, n)
        run = bench.solved(path)
        peer, answer = bench.peer("santa", path, limit=LIMIT)
        return [
            family,
            n,
            run.status,
            *run.cells()[2:],
            f"{answer['status']}, {peer.seconds:.1f}" if answer else "-",
        ]

    columns = ["Family", "Jobs", "Status", *Solved.COLUMNS[2:], "CP-SAT, s"]
    table("Santa Claus by search", columns, bench.each(row, product((30, 60, 300), ("planted", "tight"))))
    run = bench.solved(bench.saved(small_jobs.instance(5000, bench.seed)), *small_jobs.OPTIONS)
    held = run.result["claims"]["claim-2.4"]["held"] if run.result else 0
    cells = ["5,000", run.status, *run.cells()[2:], held]
    table(
        "Santa Claus by the scheme", ["Small jobs", "Status", *Solved.COLUMNS[2:], "Claim 2.4 held"], [cells]
    )
