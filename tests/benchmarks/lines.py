"""Many small instances through one process."""

import json
import subprocess

from exactstoch.core.problem import PROBLEM_NAMES
from tests.benchmarks.measure import EXACTSTOCH, LIMIT, table, timed

COUNT = 2_000


def lines(bench, count=COUNT):
    def speed(command, path):
        process = timed([*EXACTSTOCH, command, "--lines", path], 3 * LIMIT)
        if process.code or process.output.count("\n") != count:
            return f"FAILED ({process.code})"
        return f"{count / process.seconds:,.0f}"

    def row(problem):
        options = ("--count", str(count), "--seed", str(bench.seed))
        vectors = subprocess.check_output([*EXACTSTOCH, "vectors", problem, *options], text=True)
        instances = "".join(json.dumps(json.loads(line)["instance"]) + "\n" for line in vectors.splitlines())
        return [problem, speed("solve", bench.saved(instances)), speed("check", bench.saved(vectors))]

    table(
        f"Lines a second on one core, over {count:,} instances of `vectors` and with the start-up",
        ["Problem", "solve --lines", "check --lines"],
        bench.each(row, PROBLEM_NAMES),
    )
