"""The checker that is proved in Coq, against `verify` on the same certificates."""

import os
import sys

from proofs_check.formal.build import covered, program
from proofs_check.formal.tools import INSTALL, missing_tools
from tests.benchmarks.measure import EXACTSTOCH, FAMILIES, LIMIT, report_no_data, sizes, table, timed

FORMAL = (sys.executable, "-m", "proofs_check.formal")
# A problem, its families, n with k and r, and epsilon.
GENERATED = [
    ("prophets", (*FAMILIES, "near-copies"), (200,), "0"),
    ("prophets", ("rare",), (10_000,), "1/1000"),
    ("pandora", ("longshot", "bell"), (200,), "0"),
    ("pandora", ("plain",), (10_000,), "1/1000"),
    ("probemax", (*FAMILIES, "near-copies"), (1000, 50), "0"),
    ("probemax", ("longshot",), (10_000, 200), "1/10000"),
    ("santa", ("edge", "identical"), (40, 5, 2), "0"),
    ("santa", ("planted", "tight"), (300,), "0"),
]
NETLIB = ("afiro", "bandm", "boeing1", "degen2", "e226", "etamacro", "ex72a", "klein1")
WHEAT = ("--name-column", "Entry_Number", "--value-column", "YIELD", "--problem")
# A search that is stopped still writes a certificate, with a tree that is worth timing.
SHORT = ("--time-limit", "6")


def _cases(bench):
    """A problem, a label, and the arguments of `solve`."""
    for problem, families, shape, epsilon in GENERATED:
        for family in families:
            options = [bench.generated(problem, family, *shape), "--epsilon", epsilon, *SHORT]
            yield problem, f"{family}, {sizes(*shape)}, epsilon = {epsilon}", options
    if bench.data is not None:
        wheat = bench.data / "observations/george.wheat.csv"
        yield "prophets", "the wheat trial", [wheat, *WHEAT, "prophets"]
        yield "probemax", "the wheat trial, k = 10", [wheat, *WHEAT, "probemax", "--k", "10"]
        for name in NETLIB:
            yield "lp", f"Netlib's {name}", [bench.data / f"netlib/{name}.json", *SHORT]


def formal(bench):
    """Each program is built first, so no figure includes its first use."""
    if missing_tools():
        print(f"\nSkipped formal: it needs {INSTALL}.")
        return

    def row(case):
        problem, label, arguments = case
        certificate = bench.saved("")
        timed([*EXACTSTOCH, "solve", *arguments, "--certificate", certificate], 3 * LIMIT)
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
    columns = ["Problem", "Instance", "Verdict", "Certificate, kB", "Verify, s", "Proved checker, s", "Ratio"]
    table("The proved checker", columns, bench.each(row, bench.some(list(_cases(bench)))))
    if bench.data is None:
        report_no_data(
            "the part of formal on real data", "agridat's wheat trial and COIN-OR's Netlib programs"
        )
