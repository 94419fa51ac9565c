"""Paired scenarios, beside HiGHS's MIP, and prophets who take several values."""

import json
import math
import random
from pathlib import Path

from exactstoch import Subset, dump, load
from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.parsing import parse_number
from tests.benchmarks.measure import FAMILIES, Solved, needs_data, sizes, table

ASLIB = {
    "sat11-hand": ("runtime", "min"),
    "sat20-main": ("runtime", "min"),
    "openml-weka": ("accuracy", "max"),
}
BESIDE = ["Our value", *Solved.COLUMNS, "HiGHS's value", "HiGHS, s", "HiGHS, MiB"]


def sites(rng, n, scenarios):
    """Facilities and clients in a square. The value falls with the distance."""
    clients, places = ([(rng.random(), rng.random()) for _ in range(count)] for count in (scenarios, n))
    return [[int(1000 * (1.5 - math.dist(place, client))) for client in clients] for place in places]


def factors(rng, n, scenarios):
    """Each candidate has a mean, noise, and its own response to five factors that all share."""
    weather = [[1, *(rng.gauss(0, 1) for _ in range(5))] for _ in range(scenarios)]
    responses = [[rng.gauss(0, 40) for _ in range(6)] for _ in range(n)]
    return [
        [
            max(int(rng.gauss(1000, 40) + sum(a * b for a, b in zip(own, year, strict=True))), 0)
            for year in weather
        ]
        for own in responses
    ]


def skills(rng, n, scenarios):
    """Lognormal scores: a candidate's skill, a task's ease, and luck."""
    tasks, candidates = (
        [rng.gauss(0, sd) for _ in range(count)] for sd, count in ((0.5, scenarios), (0.3, n))
    )
    return [[int(100 * rng.lognormvariate(skill + ease, 0.5)) for ease in tasks] for skill in candidates]


def noise(rng, n, scenarios):
    """No candidate is better and none move together, so the linear program is far from tight."""
    return [[rng.randrange(1001) for _ in range(scenarios)] for _ in range(n)]


def _beside_highs(bench, instance, epsilon):
    path = bench.saved(instance)
    ours, (process, answer) = bench.solved(path, "--epsilon", epsilon), bench.peer("paired", path, epsilon)
    value = decimal(parse_number(ours.result["value"]), 10) if ours.result else ""
    theirs = decimal(load(instance).value(Subset(**answer["solution"])), 10) if answer else "no result"
    return [value, *ours.cells(), theirs, f"{process.seconds:.1f}", process.mebibytes]


@needs_data("ASlib's runs of sat11-hand, sat20-main and openml-weka, as paired/*.csv.gz")
def portfolios(bench):
    def row(case):
        name, k = case
        column, sense = ASLIB[name]
        columns = {"name_column": "algorithm", "value_column": column, "scenario_column": "instance"}
        path = bench.data / "paired" / f"{name}.csv.gz"
        problem = load(path, problem="probemax-paired", k=k, sense=sense, notify=lambda _: None, **columns)
        return [name, sizes(len(problem.variables), k), *_beside_highs(bench, dump(problem), "0")]

    cases = [(name, k) for name in ASLIB for k in bench.some((3, 5, 10))]
    table("Portfolios of algorithms, asked for exactly", ["Table", "Size", *BESIDE], bench.each(row, cases))


def paired(bench, n=1000, scenarios=200, k=15):
    def row(family):
        variables = [{"values": values} for values in family(random.Random(bench.seed), n, scenarios)]
        instance = {"format": 1, "problem": "probemax-paired", "k": k, "variables": variables}
        return [family.__name__, *_beside_highs(bench, instance, "1/1000")]

    title = f"Paired ProbeMax on {scenarios} scenarios, at {sizes(n, k)}, to 1/1000"
    table(title, ["Family", *BESIDE], bench.each(row, bench.some((noise, skills, factors, sites))))


def units(bench, long=5000, distinct=14, copies=1000):
    def laws(family, n):
        return json.loads(Path(bench.generated("prophets", family, n)).read_text(encoding="utf-8"))[
            "variables"
        ]

    def row(case):
        family, variables, count, arrival, epsilon = case
        instance = {"format": 1, "problem": "prophets-multi", "variables": variables}
        solved = bench.solved(
            bench.saved(instance | {"units": count, "arrival": arrival}), "--epsilon", epsilon
        )
        return [family, sizes(len(variables)), count, arrival, epsilon, *solved.cells()]

    shapes = [
        (long, long // 100, "fixed", "1e-9"),
        *((distinct, 4, arrival, "0") for arrival in ("random", "free")),
        *((long // 10, 10, arrival, "0") for arrival in ("random", "free")),
    ]
    cases = [(family, laws(family, n), *rest) for n, *rest in shapes for family in bench.some(FAMILIES)]
    normals = [{"law": "normal", "mean": j % 97, "sd": 10 + j % 89} for j in range(long)]
    cases += [("normal", normals[:n], count, arrival, "1e-9") for n, count, arrival, _ in shapes[:3]]
    for family, [law] in (("plain", laws("plain", 1)), ("exponential", [{"law": "exponential", "rate": 1}])):
        cases.append((f"copies, {family}", [law] * copies, copies // 10, "random", "1e-9"))
    columns = ["Family", "Size", "Units", "Arrival", "Epsilon", *Solved.COLUMNS]
    table("Multi-Unit Prophets", columns, bench.each(row, cases))
