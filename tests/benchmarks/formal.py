"""The checker that is proved in Coq, against `verify` on the same certificates."""

import os
import random
import sys

from proofs_check.formal.build import covered, program
from proofs_check.formal.tools import INSTALL, missing_tools
from tests.benchmarks.classics import unrelated_machines
from tests.benchmarks.measure import EXACTSTOCH, FAMILIES, LIMIT, report_no_data, sizes, table, timed
from tests.benchmarks.several import noise, sites

FORMAL = (sys.executable, "-m", "proofs_check.formal")
# A problem, its families, n with k and r, and epsilon.
GENERATED = [
    ("prophets", (*FAMILIES, "near-copies"), (200,), "0"),
    ("prophets", ("rare",), (10_000,), "1/1000"),
    ("pandora", ("longshot", "bell"), (200,), "0"),
    ("pandora", ("plain",), (10_000,), "1/1000"),
    ("probemax", (*FAMILIES, "near-copies"), (1000, 50), "0"),
    ("probemax", ("longshot",), (10_000, 200), "1/10000"),
    ("top-r", (*FAMILIES, "near-copies"), (1000, 20, 3), "0"),
    ("top-r", ("mixed",), (1000, 100, 20), "1/1000"),
    ("top-r", ("plain", "rare"), (1000, 200, 50), "1/1000"),
    ("adaptive-probemax", FAMILIES, (50, 8), "0"),
    ("adaptive-probemax", ("rare", "bell"), (1000, 20), "1/200"),
    ("adaptive-probemax", ("longshot",), (1000, 100), "1/100"),
    ("santa", ("edge", "identical"), (40, 5, 2), "0"),
    ("santa", ("planted", "tight"), (300,), "0"),
]
# A problem, the problem whose instances it takes, its families, and n with k and r.
RECAST = [
    ("prophets-fixed", "prophets", ("plain", "rare"), (10_000,)),
    ("pandora-recall", "pandora", ("plain", "rare"), (10_000,)),
    ("prophets-random", "prophets", ("plain", "rare"), (18,)),
    ("prophets-random", "prophets", ("plain", "rare"), (1000,)),
    ("max-min", "santa", ("identical",), (40, 5, 2)),
]
# A family, n, the units and the arrival of Multi-Unit Prophets.
UNITS = [
    ("rare", 5000, 50, "fixed"),
    ("plain", 14, 4, "random"),
    ("plain", 14, 4, "free"),
    ("rare", 500, 10, "random"),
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
    for problem, source, families, shape in RECAST:
        for family in families:
            options = [bench.generated(source, family, *shape), "--problem", problem, *SHORT]
            yield problem, f"{family}, {sizes(*shape)}", options
    for family, n, units, arrival in UNITS:
        options = ["--problem", "prophets-multi", "--units", str(units), "--arrival", arrival]
        label = f"{family}, {sizes(n)}, {units} units, {arrival} order"
        yield "prophets-multi", label, [bench.generated("prophets", family, n), *options]
    for family in (noise, sites):
        variables = [{"values": values} for values in family(random.Random(bench.seed), 1000, 200)]
        paired = bench.saved({"format": 1, "problem": "probemax-paired", "k": 15, "variables": variables})
        yield (
            "probemax-paired",
            f"{family.__name__}, {sizes(1000, 15)}",
            [paired, "--epsilon", "1/1000", *SHORT],
        )
    for problem, shape in (("prophets", (200,)), ("probemax", (1000, 50))):
        options = [bench.generated(problem, "plain", *shape), "--sense", "min", *SHORT]
        yield problem, f"plain, {sizes(*shape)}, least cost", options
    yield (
        "max-min",
        "4 unrelated machines, n = 30",
        [bench.saved(unrelated_machines(30, 4, bench.seed)), *SHORT],
    )
    edges = [{"left": i % 997, "right": i % 1009, "weight": f"{1 + i % 96}/97"} for i in range(10_000)]
    graph = {"format": 1, "problem": "rounding", "edges": edges, "draws": 10}
    yield "rounding", "10,000 edges, 10 draws", [bench.saved(graph)]
    if bench.data is not None:
        wheat = bench.data / "observations/george.wheat.csv"
        yield "prophets", "the wheat trial", [wheat, *WHEAT, "prophets"]
        yield "probemax", "the wheat trial, k = 10", [wheat, *WHEAT, "probemax", "--k", "10"]
        yield "top-r", "the wheat trial, k = 10, r = 3", [wheat, *WHEAT, "top-r", "--k", "10", "--r", "3"]
        adaptive = [wheat, *WHEAT, "adaptive-probemax", "--k", "10", "--epsilon", "1/2000"]
        yield "adaptive-probemax", "the wheat trial, k = 10, epsilon = 1/2000", adaptive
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
