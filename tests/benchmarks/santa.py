"""Santa Claus on the families of `hard`, beside CP-SAT and prtpy."""

from dataclasses import replace

from tests.benchmarks.measure import table

# A family, its jobs, machines and dimensions, and the number of seeds.
CASES = [
    ("identical", (24, 6, 2), 3),
    ("identical", (60, 20, 1), 3),
    ("identical", (200, 50, 1), 1),
    ("edge", (60, 6, 3), 10),
    ("identical", (30, 10, 1), 3),
]
# The fastest of prtpy's methods that maximise the least sum exactly. The others are `ilp` and `dp`.
PRTPY_METHOD = "complete_greedy"


def hard_santa(bench):
    def row(case):
        family, shape, seeds = case
        paths = [replace(bench, seed=bench.seed + k).generated("santa", family, *shape) for k in range(seeds)]
        runs = bench.each(bench.solved, paths)
        statuses = [run.status if run.decided else None for run in runs]
        peers = [bench.each(lambda path: bench.peer("santa", path), paths)]
        if family == "identical" and shape[2] == 1:
            peers.append(bench.each(lambda path: bench.peer("partition", path, PRTPY_METHOD), paths))
        cells = [_peer_cell(answers, statuses) for answers in peers]
        return [
            family,
            ", ".join(map(str, shape)),
            f"{seeds - statuses.count(None)} of {seeds}",
            statuses.count("feasible"),
            f"{max(run.solving.seconds for run in runs):.1f}",
            f"{max((run.verifying.seconds for run in runs if run.verifying), default=0):.1f}",
            max(run.solving.mebibytes for run in runs),
            *[*cells, ""][:2],
        ]

    columns = ["Family", "Jobs, machines, dimensions", "Decided", "Feasible", "Slowest solve, s"]
    columns += ["Slowest verify, s", "Peak MiB", "CP-SAT", "prtpy"]
    title = f"Hard Santa Claus instances (the peers have {bench.peer_limit} s)"
    table(title, columns, map(row, bench.some(CASES)))


def _peer_cell(answers, statuses):
    """How many instances a peer decided, and the longest that it took for one of those."""
    decided = [
        (process.seconds, ours not in (None, answer["status"]))
        for (process, answer), ours in zip(answers, statuses, strict=True)
        if answer and answer["status"] != "undecided"
    ]
    if any(differs for _, differs in decided):
        return "DISAGREES"
    return f"{len(decided)} of {len(answers)}" + (f", {max(decided)[0]:.1f} s" if decided else "")
