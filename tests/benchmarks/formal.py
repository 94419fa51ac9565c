"""The checker that is proved in Coq, against `verify` on the same certificates."""

import os
import sys

from proofs_check.formal.build import covered, program
from tests.benchmarks.measure import EXACTSTOCH, FAMILIES, LIMIT, sizes, table, timed

FORMAL = (sys.executable, "-m", "proofs_check.formal")
# A problem, its families, n with k, and epsilon.
GENERATED = [
    ("prophets", FAMILIES, (200,), "0"),
    ("prophets", FAMILIES, (10_000,), "1/1000"),
    ("pandora", FAMILIES, (200,), "0"),
    ("pandora", FAMILIES, (10_000,), "1/1000"),
    ("probemax", FAMILIES, (1000, 50), "0"),
    ("probemax", FAMILIES, (10_000, 200), "1/10000"),
    ("santa", ("planted", "tight"), (60,), "0"),
    ("santa", ("planted", "tight"), (300,), "0"),
]
WHEAT = ("--name-column", "Entry_Number", "--value-column", "YIELD", "--problem")


def _cases(bench):
    """A problem, a label, and the arguments of `solve`."""
    for problem, families, shape, epsilon in GENERATED:
        for family in families:
            path = bench.generated(problem, family, *shape)
            yield problem, f"{family}, {sizes(*shape)}, epsilon = {epsilon}", [path, "--epsilon", epsilon]
    wheat = bench.inputs / "data/observations/george.wheat.csv"
    yield "prophets", "the wheat trial", [wheat, *WHEAT, "prophets"]
    yield "probemax", "the wheat trial, k = 10", [wheat, *WHEAT, "probemax", "--k", "10"]
    for path in sorted((bench.inputs / "data/netlib").glob("*.json")):
        yield "lp", path.stem, [path]


def formal(bench):
    """Each program is built first, so no figure includes its first use."""

    def row(case):
        problem, label, arguments = case
        certificate = bench.saved("")
        options = ["--time-limit", str(LIMIT - 2), "--certificate", certificate]
        timed([*EXACTSTOCH, "solve", *arguments, *options], 3 * LIMIT)
        python = timed([*EXACTSTOCH, "verify", certificate], 3 * LIMIT)
        proved = timed([*FORMAL, certificate], 9 * LIMIT)
        return [
            problem,
            label,
            "proved" if (python.code, proved.code) == (0, 0) else f"FAILED ({python.code}, {proved.code})",
            f"{os.path.getsize(certificate) // 1000 + 1:,}",
            *(
                f"{figure:.2f}"
                for figure in (python.seconds, proved.seconds, proved.seconds / python.seconds)
            ),
        ]

    for problem in covered():
        program(problem)
    rows = bench.each(row, [case for case in _cases(bench) if case[0] in covered()])
    programs = [row for row in rows if row[0] == "lp"]
    worst = max(programs, key=lambda row: (row[2] != "proved", float(row[-1])))
    worst[1] = f"{worst[1]}, the worst of {len(programs)} from Netlib"
    columns = ["Problem", "Instance", "Verdict", "Certificate, kB", "Verify, s", "Proved checker, s", "Ratio"]
    table("The proved checker", columns, [*(row for row in rows if row[0] != "lp"), worst])
