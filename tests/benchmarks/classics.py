"""The textbook problems: fixed and random orders, boxes with recall, and max-min allocation."""

import json
import random
from pathlib import Path

from tests.benchmarks.measure import FAMILIES, Solved, sizes, table


def unrelated_machines(n, m, seed):
    """Whole loads from 1 to 100, with every demand 1 and no capacities."""
    generator = random.Random(seed)
    jobs = [{"loads": [[generator.randint(1, 100)] for _ in range(m)]} for _ in range(n)]
    machines = [{"capacity": None, "demand": [1]}] * m
    return {"format": 1, "problem": "max-min", "machines": machines, "jobs": jobs}


def classics(bench, long=10_000, distinct=18, copies=200, jobs=30):
    def on_variables(problem, family, n, times=1):
        source = "pandora" if problem == "pandora-recall" else "prophets"
        instance = json.loads(Path(bench.generated(source, family, n)).read_text(encoding="utf-8"))
        size = sizes(n) if times == 1 else f"{times} copies each of {n} laws"
        return (
            problem,
            family,
            size,
            {**instance, "problem": problem, "variables": instance["variables"] * times},
        )

    def row(case):
        *names, instance = case
        return [*names, *bench.solved(bench.saved(instance)).cells()]

    shapes = [
        ("prophets-fixed", long, 1),
        ("pandora-recall", long, 1),
        ("prophets-random", distinct, 1),
        ("prophets-random", 2, copies),
        ("prophets-random", long // 10, 1),
    ]
    cases = [
        on_variables(problem, family, n, times)
        for problem, n, times in shapes
        for family in bench.some(FAMILIES)
    ]
    cases += [
        ("max-min", f"4 unrelated machines, seed {seed}", sizes(jobs), unrelated_machines(jobs, 4, seed))
        for seed in bench.some(range(bench.seed, bench.seed + 4))
    ]
    table(
        "The textbook problems, asked for exactly",
        ["Problem", "Family", "Size", *Solved.COLUMNS],
        bench.each(row, cases),
    )
