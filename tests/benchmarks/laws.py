"""Laws with infinitely many values: a mix of families, the wheat trial as normal laws, and everyday cases."""

import csv
import random
import statistics
from fractions import Fraction

from tests.benchmarks.measure import Solved, report_no_data, sizes, table

# A problem, epsilon, and n with k and r.
REQUIRED = [
    ("prophets", "1e-12", (10,)),
    ("pandora", "1e-12", (10,)),
    ("prophets", "1e-4", (500,)),
    ("pandora", "1e-4", (500,)),
    ("probemax", "1e-4", (500, 20)),
    ("top-r", "1e-3", (200, 20, 3)),
    ("adaptive-probemax", "1/100", (100, 10)),
]
FURTHER = [
    ("prophets", "1e-6", (1000,)),
    ("pandora", "1e-6", (1000,)),
    ("probemax", "1e-6", (1000, 20)),
    ("top-r", "1e-5", (1000, 20, 3)),
    ("adaptive-probemax", "1/1000", (1000, 10)),
]
ON_WHEAT = [
    ("prophets", "1e-5", ()),
    ("probemax", "1e-6", (10,)),
    ("top-r", "1e-5", (10, 3)),
    ("adaptive-probemax", "1/1000", (10,)),
]


def variable(dice):
    """A law of any family. All have means near 10, so that every family has a part in the optimum."""

    def number(low, high):
        return f"{dice.randint(100 * low, 100 * high)}/100"

    def inverse(low, high):
        return f"100/{dice.randint(100 * low, 100 * high)}"

    makers = {
        "uniform": lambda: {"low": number(0, 8), "high": number(12, 40)},
        "normal": lambda: {"mean": number(5, 15), "sd": number(2, 12)},
        "exponential": lambda: {"rate": inverse(4, 10)},
        "lognormal": lambda: {"mu": number(1, 2), "sigma": f"{dice.randint(30, 90)}/100"},
        "pareto": lambda: {"scale": number(2, 6), "shape": number(2, 5)},
        "gamma": lambda: {"shape": number(1, 4), "rate": inverse(2, 5)},
        "beta": lambda: {"a": number(1, 5), "b": number(1, 5)},
        "poisson": lambda: {"mean": number(5, 25)},
        "geometric": lambda: {"p": inverse(3, 10)},
        "mixture": lambda: {"weights": ["9/10", "1/10"], "parts": [variable(dice), variable(dice)]},
    }
    law = dice.choice([*makers, None])
    if law is None:
        return {"values": [0, number(10, 50)], "probabilities": ["3/4", "1/4"]}
    return {"law": law, **makers[law]()}


def instance(problem, variables, *shape):
    return {"format": 1, "problem": problem, "variables": variables, **dict(zip("kr", shape, strict=False))}


def mixed(problem, seed, n, *shape):
    dice = random.Random(seed)
    variables = [variable(dice) for _ in range(n)]
    if problem.startswith("pandora"):
        variables = [{**x, "cost": f"{dice.randint(1, 200)}/100"} for x in variables]
    return instance(problem, variables, *shape)


def wheat(path):
    """One normal law for each variety that has two different yields, with their mean and deviation."""
    yields = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["YIELD"].strip() not in ("", "NA"):
                yields.setdefault(row["Entry_Number"], []).append(float(row["YIELD"]))
    return [
        {
            "name": name,
            "law": "normal",
            "mean": round(statistics.mean(seen)),
            "sd": round(statistics.stdev(seen)),
        }
        for name, seen in yields.items()
        if len(set(seen)) > 1
    ]


def laws(bench):
    def row(case):
        label, epsilon, shape, data = case
        run = bench.solved(bench.saved(data), "--epsilon", epsilon)
        return [data["problem"], label, sizes(*shape), epsilon, *run.cells()]

    cases = [
        ("mix", e, shape, mixed(problem, bench.seed, *shape))
        for problem, e, shape in REQUIRED + FURTHER * (not bench.quick)
    ]
    if bench.data is not None and not bench.quick:
        variables = wheat(bench.data / "observations/george.wheat.csv")
        cases += [
            ("wheat", e, (len(variables), *k), instance(name, variables, *k)) for name, e, k in ON_WHEAT
        ]
    columns = ["Problem", "Laws", "Size", "Epsilon", *Solved.COLUMNS]
    table("Laws with infinitely many values", columns, bench.each(row, cases))
    if bench.data is None and not bench.quick:
        report_no_data("the part of laws on real data", "the wheat trial of the R package agridat")


def arms(count, visitors, rate):
    """The posteriors of an A/B test whose arms differ by about half a standard deviation."""
    step = round((visitors * rate * (1 - rate)) ** 0.5 / 2)
    wins = (round(visitors * rate) + step * arm for arm in range(count))
    return [{"law": "beta", "a": won + 1, "b": visitors - won + 1} for won in wins]


def hardness(copies):
    """After Giambartolomei, Mallmann-Trenn and Saona, arXiv:2304.04024, whose ratio is below 0.7235."""
    rare, rarer = Fraction("0.421") / copies, Fraction(1, copies**2)
    law = {"values": [0, "1.24", copies], "probabilities": [*map(str, (1 - rare - rarer, rare, rarer))]}
    return [*[law] * copies, {"values": ["0.789"], "probabilities": [1]}]


def everyday(bench):
    def row(case):
        label, epsilon, data = case
        path = bench.saved(data)
        run, (peer, answer) = bench.solved(path, "--epsilon", epsilon), bench.peer("quadrature", path)
        error = ratio = ""
        if run.result and answer:
            low, high, found = (
                Fraction(x) for x in (run.result["value"], run.result["bound"], answer["value"])
            )
            error = f"{float(max(low - found, found - high, 0) / high):.0e}".replace("0e+00", "inside")
        if run.result and (prophet := run.result.get("details", {}).get("prophet_bounds")):
            ratio = f"{float(Fraction(run.result['bound']) / Fraction(prophet[0])):.7f}"
        return [data["problem"], label, epsilon, *run.cells(), ratio, f"{peer.seconds:.1f}", error]

    normal, heavy = {"law": "normal", "mean": 0, "sd": 1}, {"law": "pareto", "scale": 1, "shape": "1.05"}
    rates, scales = bench.some((0.001, 0.5, 0.05)), bench.some((100, 1))
    cases = [
        *(
            (
                f"3 beta arms of 100,000 at {rate:.1%}, k = 2",
                epsilon,
                instance("probemax", arms(3, 10**5, rate), 2),
            )
            for rate in rates
            for epsilon in ("1e-6", "1e-12")
        ),
        *(
            (
                f"12 beta arms of 10,000 at {rate:.1%}",
                "1e-6",
                instance("prophets-random", arms(12, 10**4, rate)),
            )
            for rate in rates
        ),
        ("2 Pareto laws of shape 1.05", "1e-6", instance("probemax", [heavy] * 2, 2)),
        *(
            (f"all of {n:,} copies of a normal law", "1e-9", instance("probemax", [normal] * n, n))
            for n in (10**4 * scale for scale in scales[::-1])
        ),
        *(
            (f"hardness, {n:,} copies", "1e-7", instance("prophets-random", hardness(n)))
            for n in ((10**4,) if bench.quick else (10**5, 10**6))
        ),
    ]
    columns = [
        "Problem",
        "Laws",
        "Epsilon",
        *Solved.COLUMNS,
        "Ratio to the prophet",
        "Doubles, s",
        "Their error",
    ]
    table("Everyday laws and many copies", columns, bench.each(row, cases))
