"""The five problems on random variables: reach, gaps at scale, growth, real data, schemes and peers."""

from itertools import product

from tests.benchmarks.measure import EXACTSTOCH, FAMILIES, Solved, needs_data, sizes, table, timed

# A problem, its k and r, and the values of n to climb.
LADDERS = [
    ("prophets", (), (30, 200, 2000, 10_000)),
    ("pandora", (), (30, 200, 2000, 10_000)),
    ("probemax", (50,), (100, 1000, 10_000)),
    ("adaptive-probemax", (8,), (24, 50, 200, 1000)),
    ("top-r", (20, 3), (30, 200, 1000, 10_000)),
]
# A problem, epsilon, and n with k and r.
AT_SCALE = [
    ("prophets", "1/1000", (10_000,)),
    ("pandora", "1/1000", (10_000,)),
    ("probemax", "1/10000", (10_000, 200)),
    ("adaptive-probemax", "1/200", (1000, 20)),
    ("top-r", "1/1000", (1000, 200, 50)),
]
GROWTH = [
    ("prophets", "1/100", (2000,)),
    ("pandora", "1/100", (2000,)),
    ("probemax", "1/200", (1000, 50)),
    ("adaptive-probemax", "1/40", (100, 10)),
    ("top-r", "1/50", (200, 20, 3)),
]
SCHEMES = [
    ("prophets", (8,), (200,)),
    ("pandora", (8,), (200,)),
    ("probemax", (8, 3), (200, 10)),
    ("adaptive-probemax", (8, 3), (20, 5)),
    ("top-r", (8, 4, 2), (100, 10, 3)),
]
PEERS = [
    ("prophets", (16,)),
    ("pandora", (16,)),
    ("probemax", (18, 5)),
    ("adaptive-probemax", (14, 5)),
    ("top-r", (14, 5, 3)),
]
STORM = [("prophets", (), (8, 10, 12, 14, 16, 18)), ("adaptive-probemax", (5,), (8, 12, 14, 16, 20, 24, 30))]
TRIALS = [("george.wheat.csv", "Entry_Number", "YIELD"), ("edwards.oats.csv", "gen", "yield")]


def on_families(bench, problem, shape, *options):
    return bench.each(
        lambda family: bench.solved(bench.generated(problem, family, *shape), *options), FAMILIES
    )


def slowest(runs):
    return max(runs, key=lambda run: run.solving.seconds)


def exact(bench):
    def climb(case):
        (problem, shape, ladder), family = case
        reached, cells, beyond = "none", [""] * 4, "not tried"
        for n in ladder:
            run = bench.solved(bench.generated(problem, family, n, *shape))
            if not run.decided:
                late = "none, but its check ended after 60 s"
                beyond = f"n = {n:,}: {late if run.status == 'optimal' else run.gap or run.status}"
                break
            reached, cells = sizes(n, *shape), run.cells()[2:]
        return [problem, family, reached, *cells, beyond]

    columns = ["Problem", "Family", "Largest solved", *Solved.COLUMNS[2:], "Gap left at the next size"]
    table("Exact optima", columns, bench.each(climb, product(LADDERS, FAMILIES)))


def scale(bench):
    def row(case):
        (problem, epsilon, shape), family = case
        run = bench.solved(bench.generated(problem, family, *shape), "--epsilon", epsilon)
        return [problem, family, sizes(*shape), epsilon, *run.cells()]

    columns = ["Problem", "Family", "Size", "Epsilon", *Solved.COLUMNS]
    table("Gaps proved at scale", columns, bench.each(row, product(AT_SCALE, bench.some(FAMILIES))))


def growth(bench):
    rows = []
    for problem, epsilon, (n, *shape) in GROWTH:
        for size in (n, 10 * n):
            run = slowest(on_families(bench, problem, (size, *shape), "--epsilon", epsilon))
            rows.append([problem, sizes(size, *shape), epsilon, *run.cells()])
    table(
        "Growth at ten times the size (the slowest family)",
        ["Problem", "Size", "Epsilon", *Solved.COLUMNS],
        rows,
    )


@needs_data("the wheat and oat trials of the R package agridat")
def trials(bench):
    problems = [("prophets",), ("probemax", "--k", "10"), ("adaptive-probemax", "--k", "10")]

    def row(case):
        (file, names, values), problem = case
        options = ["--name-column", names, "--value-column", values, "--problem", *problem]
        return [file, problem[0], *bench.solved(bench.data / "observations" / file, *options).cells()]

    cases = product(TRIALS, [*problems, ("top-r", "--k", "10", "--r", "3")])
    table(
        "Field trials (k = 10, r = 3, epsilon = 0)",
        ["File", "Problem", *Solved.COLUMNS],
        bench.each(row, cases),
    )


def schemes(bench):
    rows = []
    for problem, small, large in SCHEMES:
        for guesses, shape in (("optimum", small), ("guided", large)):
            runs = on_families(
                bench, problem, shape, "--method", "scheme", "--guesses", guesses, "--epsilon", "1/10"
            )
            gaps = ", ".join(run.gap if run.decided else run.status for run in runs)
            rows.append(
                [problem, guesses, sizes(*shape), "10%", gaps, f"{slowest(runs).solving.seconds:.1f}"]
            )
    columns = ["Problem", "Guesses", "Size", "Loss promised", "Loss proved, by family", "Slowest, s"]
    table("The paper's schemes", columns, rows)


def textbook(bench):
    def row(case):
        (problem, shape), family = case
        path = bench.generated(problem, family, *shape)
        ours = bench.solved(path)
        peer, answer = bench.peer("textbook", path, limit=120)
        agreement = "yes" if answer and answer["value"] == ours.result["value"] else "NO"
        times = [
            f"{ours.solving.seconds:.2f}",
            f"{peer.seconds:.1f}",
            f"{peer.seconds / ours.solving.seconds:.0f}",
        ]
        return [problem, family, sizes(*shape), *times, agreement]

    cases = [*product(PEERS[:1], FAMILIES), *product(PEERS[1:], FAMILIES[-1:])]
    columns = ["Problem", "Family", "Size", "Ours, s", "Textbook, s", "Times faster", "Same value"]
    table("Against the textbook methods on Fraction", columns, bench.each(row, cases))


def storm(bench):
    """Storm climbs the sizes until one takes too long. It shares no code with us, so it checks the values."""

    def climb(case):
        (problem, shape, ladder), family = case
        cells, agreed = ["none", "", ""], []
        for n in ladder[:1] if bench.quick else ladder:
            path = bench.generated(problem, family, n, *shape)
            peer, answer = bench.peer("storm", path, limit=bench.limit)
            if answer is None:
                break
            ours = bench.solved(path)
            agreed.append(ours.decided and answer["value"] == ours.result["value"])
            cells = [sizes(n, *shape), f"{peer.seconds:.1f}", f"{ours.solving.seconds:.2f}"]
        return [problem, family, *cells, f"{sum(agreed)} of {len(agreed)}"]

    columns = ["Problem", "Family", "Storm's largest", "Storm, s", "Ours there, s", "Exactly the same value"]
    rows = bench.each(climb, product(STORM, (FAMILIES[0], FAMILIES[-1])))
    table(f"Against Storm's exact engine, in {bench.limit} s", columns, rows)


def startup(bench):
    times = sorted(timed([*EXACTSTOCH, "solve"], 60).seconds for _ in range(11))
    table("Start-up", ["Command", "Median of 11, s"], [["exactstoch solve", f"{times[5]:.2f}"]])
