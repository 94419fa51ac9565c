"""Timing whole processes, and printing the figures as Markdown."""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import wraps
from pathlib import Path

from exactstoch.arithmetic.display import percent
from exactstoch.arithmetic.parsing import parse_number
from exactstoch.limits import MAX_RESULT_DIGITS
from tests.benchmarks import families, hard

FAMILIES = ("plain", "longshot", "three-point", "rare")
EXACTSTOCH = (sys.executable, "-m", "exactstoch")
LIMIT, QUICK_LIMIT = 60, 12


@dataclass
class Process:
    code: int
    seconds: float
    mebibytes: int
    output: str


def timed(command, timeout):
    with tempfile.TemporaryFile("w+") as output:
        stopwatch = [sys.executable, "-S", Path(__file__).with_name("stopwatch.py"), str(timeout), *command]
        figures = subprocess.run(stopwatch, stdout=output, stderr=subprocess.PIPE, check=True).stderr
        code, seconds, mebibytes = figures.split()
        output.seek(0)
        return Process(int(code), float(seconds), int(mebibytes), output.read())


@dataclass
class Solved:
    """One `solve` and the `verify` of its certificate."""

    solving: Process
    verifying: Process | None = None
    result: dict | None = None
    certificate_bytes: int = 0

    COLUMNS = ("Status", "Proved gap", "Solve, s", "Verify, s", "Peak MiB", "Certificate, kB")

    @property
    def status(self):
        if self.result is None:
            return "no result" if self.solving.code == 3 else f"FAILED ({self.solving.code})"
        return self.result["status"] if self.verifying.code == 0 else "NOT VERIFIED"

    @property
    def decided(self):
        return self.solving.code == 0 and self.verifying.code == 0 and self.solving.seconds <= LIMIT

    @property
    def gap(self):
        if self.result is None or None in (self.result["value"], self.result["bound"]):
            return ""
        value, bound = (parse_number(self.result[key], MAX_RESULT_DIGITS) for key in ("value", "bound"))
        return "0" if value == bound else percent(abs(1 - value / bound)) if bound else "a bound of 0"

    def cells(self):
        verifying = self.verifying or Process(0, 0, 0, "")
        peak = max(self.solving.mebibytes, verifying.mebibytes)
        times = (f"{process.seconds:.1f}" for process in (self.solving, verifying))
        return [self.status, self.gap, *times, peak, f"{self.certificate_bytes // 1000 + 1:,}"]


@dataclass
class Bench:
    """Where the public data is, if anywhere, and how to run."""

    data: Path | None
    scratch: Path
    seed: int
    jobs: int
    peer_limit: int
    quick: bool = False
    plot: Path | None = None
    shuffle: bool = False

    @property
    def limit(self):
        return QUICK_LIMIT if self.quick else LIMIT

    def each(self, function, cases):
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(function, cases))

    def saved(self, instance):
        with tempfile.NamedTemporaryFile("w", suffix=".json", dir=self.scratch, delete=False) as file:
            file.write(instance if isinstance(instance, str) else json.dumps(instance))
        return file.name

    def generated(self, problem, family, n, k=1, r=1):
        source = hard if family in (*hard.VARIABLES, "edge", "identical") else families
        return self.saved(source.instance(problem, family, n, k, r, self.seed))

    def some(self, cases):
        """All the cases, or with --quick the last."""
        return cases[-1:] if self.quick else cases

    def solved(self, path, *options):
        certificate = self.saved("")
        # A command may end 2 s after its limit, and must fit in the minute even so.
        options = ["--time-limit", str(self.limit - 2), "--certificate", certificate, "--json", *options]
        solving = timed([*EXACTSTOCH, "solve", path, *options], 3 * LIMIT)
        if solving.code not in (0, 3) or not solving.output:
            return Solved(solving)
        verifying = timed([*EXACTSTOCH, "verify", certificate], 3 * LIMIT)
        return Solved(solving, verifying, json.loads(solving.output), os.path.getsize(certificate))

    def peer(self, name, *arguments, limit=None):
        """A peer's process, and its answer if it gave one in time."""
        command = [sys.executable, "-m", f"tests.benchmarks.peers.{name}", *arguments]
        process = timed(command, limit or self.peer_limit)
        return process, json.loads(process.output) if process.code == 0 else None


def report_no_data(skipped, source):
    print(f"\nSkipped {skipped}: it needs {source}. See docs/performance.md for --data.")


def needs_data(source):
    """Mark a section that reads public data, and say where that comes from."""

    def decorate(section):
        @wraps(section)
        def run(bench, *arguments, **keywords):
            if bench.data is not None:
                return section(bench, *arguments, **keywords)
            return report_no_data(section.__name__, source)

        return run

    return decorate


def sizes(n, k=None, r=None):
    return ", ".join(f"{name} = {size:,}" for name, size in (("n", n), ("k", k), ("r", r)) if size)


def table(title, columns, rows):
    print(f"\n### {title}\n")
    for row in (columns, ["---"] * len(columns), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)
