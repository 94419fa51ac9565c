"""The oracle for other implementations: its speed, what it catches, and its false alarms."""

import json

from tests.benchmarks.measure import EXACTSTOCH, LIMIT, table, timed
from tests.fuzzing.solvers import EXACT, IN_DOUBLES, command
from tests.fuzzing.solvers.zoo import ZOO

CASES = 10_000


def _fuzzed(bench, problem, suspect, *options, limit):
    """The process, and its report unless it was cut off or broke."""
    options = ["--seed", str(bench.seed), "--save", str(bench.scratch / "failures"), "--json", *options]
    process = timed([*EXACTSTOCH, "fuzz", problem, *options, "--", *suspect], limit)
    return process, json.loads(process.output) if process.code in (0, 1, 3) and process.output else None


def _right_solvers(bench):
    def row(case):
        group, problem = case
        tolerance = "1e-9" if group == "doubles" else "0"
        options = ("--stream", "--cases", str(CASES), "--tolerance", tolerance)
        process, report = _fuzzed(bench, problem, command(group, problem), *options, limit=20 * LIMIT)
        if report is None:
            return [problem, group, tolerance, f"FAILED ({process.code})", *"-" * 4]
        counts = (report["accepted"], report["too_close"], report["undecided"], len(report["failures"]))
        speed = report["cases"] / process.seconds
        return [problem, group, tolerance, *(f"{count:,}" for count in counts), f"{speed:,.0f}"]

    cases = [*(("exact", problem) for problem in EXACT), *(("doubles", problem) for problem in IN_DOUBLES)]
    table(
        f"Right solvers on {CASES:,} cases with --stream (the speed includes the solver's own time)",
        [
            "Problem",
            "Arithmetic",
            "Tolerance",
            "Accepted",
            "Too close",
            "Undecided",
            "False alarms",
            "Cases a second",
        ],
        bench.each(row, cases),
    )


def _wrong_solvers(bench):
    def row(name):
        problem, words = ZOO[name][0], name.replace("_", " ")
        process, report = _fuzzed(bench, problem, command("zoo", name), limit=3 * LIMIT)
        if report is None or not report["failures"]:
            return [problem, words, "NOT CAUGHT", "-", "-", f"{process.seconds:.1f}"]
        [failure] = report["failures"]
        variables = failure["instance"].get("variables")
        size = "" if variables is None else len(variables)
        return [problem, words, failure["verdict"], report["cases"], size, f"{process.seconds:.1f}"]

    table(
        "Wrong solvers with default settings, which start a process for each case",
        ["Problem", "Solver", "Verdict", "Cases", "Variables after shrinking", "Catch and shrink, s"],
        bench.each(row, ZOO),
    )


def fuzzing(bench):
    _wrong_solvers(bench)
    _right_solvers(bench)
