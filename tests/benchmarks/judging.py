"""`check` on HiGHS's answers to the public linear programs, beside QSopt_ex solving them."""

import gzip
import json
import runpy
import shutil
import sys
from fractions import Fraction
from pathlib import Path
from statistics import median

from exactstoch import dump, load
from tests.benchmarks.measure import EXACTSTOCH, LIMIT, needs_data, table, timed

ADAPTER = Path(__file__).parents[2] / "docs/examples/with_highs.py"
# HiGHS's own tolerance for feasibility.
TOLERANCES = ("--tolerance", "1e-9", "--absolute-tolerance", "1e-7")


@needs_data("COIN-OR's Data-Netlib")
def judging(bench):
    """Of the 91 feasible programs, 87 are to be judged, in the median sooner than QSopt_ex solves them."""
    sys.set_int_max_str_digits(0)
    expected = json.loads((bench.data / "mps-expected.json").read_text())
    highs = runpy.run_path(str(ADAPTER))["answer"]

    def files(name):
        path, plain = bench.data / f"mps/{name}.mps.gz", bench.scratch / f"{name}.mps"
        plain.write_bytes(gzip.decompress(path.read_bytes()))
        return name, path, bench.saved(highs(plain)), bench.saved(dump(load(path, notify=lambda _: None)))

    def row(case):
        name, path, answer, instance = case
        options = (*TOLERANCES, "--time-limit", str(LIMIT - 2), "--json")
        ours = timed([*EXACTSTOCH, "check", path, answer, *options], 3 * LIMIT)
        peer = bench.peer("lp", "qsopt", instance)[0] if shutil.which("esolver") else None
        return name, ours, json.loads(ours.output), peer

    feasible = [name for name, known in expected.items() if not known or known["status"] == "optimal"]
    rows = bench.each(row, [files(name) for name in feasible])
    judged = [row for row in rows if row[2]["verdict"] != "undecided"]
    wrong = [
        name
        for name, _, verdict, _ in judged
        if expected[name]
        and "bound" in verdict
        and Fraction(verdict["bound"]) != Fraction(expected[name]["value"])
    ]
    slow = [(ours.seconds, peer.seconds) for _, ours, _, peer in rows if peer and peer.seconds > 1]
    figures = {
        "Judged": f"{len(judged)} of {len(rows)}",
        "Undecided": ", ".join(row[0] for row in rows if row not in judged) or 0,
        "Refuted": "; ".join(
            f"{name}: {v['reason']}" for name, _, v, _ in judged if v["verdict"] != "accepted"
        )
        or 0,
        "Optimum differs from QSopt_ex's": ", ".join(wrong) or 0,
        "Median and slowest, s": "{:.1f}, {:.1f}".format(
            *(f(row[1].seconds for row in judged) for f in (median, max))
        ),
        "Peak memory, MiB": max(row[1].mebibytes for row in rows),
    }
    if slow:
        ours, theirs = (median(side) for side in zip(*slow, strict=True))
        figures[f"Median of the {len(slow)} that take QSopt_ex over 1 s: ours, its"] = (
            f"{ours:.1f}, {theirs:.1f}"
        )
    table("Judging HiGHS's answers, with duals", ("Measure", "Figure"), figures.items())
