"""The paper's schemes standing alone, with `--guesses relaxation`: what does the work, and growth in n."""

from itertools import product

from exactstoch.arithmetic.parsing import parse_number
from exactstoch.limits import MAX_RESULT_DIGITS
from tests.benchmarks.measure import FAMILIES, sizes, table

HARD_FAMILY = "equal-means"
# A problem, epsilon, and n with k and r.
REQUIRED = [
    ("prophets", "1/50", (1000,)),
    ("pandora", "1/50", (1000,)),
    ("probemax", "1/50", (1000, 100)),
    ("top-r", "1/50", (1000, 100, 3)),
    ("adaptive-probemax", "1/10", (200, 10)),
]
GUARANTEES = {
    "prophets": "theorem-3.1",
    "pandora": "theorem-6.1",
    "probemax": "lemma-4.1",
    "top-r": "lemma-6.4",
    "adaptive-probemax": "lemma-5.1",
}
# A problem, epsilon, and k and r, which stay fixed as n grows.
GROWTH = [
    ("prophets", "1/20", ()),
    ("pandora", "1/20", ()),
    ("probemax", "1/20", (50,)),
    ("top-r", "1/20", (50, 3)),
    ("adaptive-probemax", "1/10", (10,)),
]
GROWTH_SIZES = (100, 1000, 10_000)


def relaxed(bench, problem, epsilon, family, shape):
    path = bench.generated(problem, family, *shape)
    return bench.solved(path, "--method", "scheme", "--guesses", "relaxation", "--epsilon", epsilon)


def guarantee(problem, result):
    """What the lemmas promised, rounded down, and how often the problem's main guarantee was held."""
    if result is None or result["details"]["promised"] is None:
        return ["none", ""]
    promised, bound = (
        parse_number(x, MAX_RESULT_DIGITS) for x in (result["details"]["promised"], result["bound"])
    )
    claim = GUARANTEES[problem]
    return [f"{100 * promised // bound}%", f"{claim}: {result['claims'].get(claim, {}).get('held', 0)}"]


def relaxation(bench):
    def row(case):
        (problem, epsilon, shape), family = case
        run = relaxed(bench, problem, epsilon, family, shape)
        details = (run.result or {}).get("details", {})
        work = [details.get(key, "") for key in ("delta", "fractional", "coins")]
        return [
            problem,
            family,
            sizes(*shape),
            epsilon,
            *run.cells()[:3],
            *work,
            *guarantee(problem, run.result),
        ]

    columns = ["Problem", "Family", "Size", "Epsilon", "Status", "Proved gap", "Solve, s"]
    table(
        "The schemes from their relaxations",
        [*columns, "Delta", "Fractional entries", "Coins", "Promised, of the bound", "Guarantee held"],
        bench.each(row, product(REQUIRED, bench.some((HARD_FAMILY, *FAMILIES)))),
    )


def relaxation_growth(bench):
    def row(case):
        (problem, epsilon, shape), family = case
        runs = [relaxed(bench, problem, epsilon, family, (n, *shape)) for n in GROWTH_SIZES]
        times = [f"{run.solving.seconds:.1f}" if run.decided else f"{run.status}, {run.gap}" for run in runs]
        return [problem, family, sizes(None, *shape), epsilon, *times]

    table(
        "Seconds against n for the schemes from their relaxations",
        ["Problem", "Family", "Fixed", "Epsilon", *(f"n = {n:,}" for n in GROWTH_SIZES)],
        bench.each(row, product(GROWTH, (*FAMILIES, HARD_FAMILY))),
    )
