"""The best order of n variables, by our search and by the two methods that a researcher would write first."""

from fractions import Fraction
from itertools import product
from math import isclose

from exactstoch.arithmetic.parsing import parse_number
from exactstoch.limits import MAX_RESULT_DIGITS
from tests.benchmarks.measure import table

FAMILIES = ("rare", "product")
# Each method climbs its sizes until one takes too long.
LADDERS = {
    "exactstoch": (8, 12, 16, 20, 24, 30, 100, 300, 1000, 3000, 10_000),
    "subset DP, numpy doubles": (8, 12, 16, 20, 22, 24, 26),
    "subset DP, Fraction": (8, 12, 14, 16, 18),
}
PEERS = {"subset DP, numpy doubles": "doubles", "subset DP, Fraction": "textbook"}


def overview(bench):
    def climb(case):
        family, method = case
        points = []
        for n in LADDERS[method]:
            path = bench.generated("prophets", family, n)
            if method in PEERS:
                process, answer = bench.peer(PEERS[method], path, limit=bench.limit)
                point = answer and (n, process.seconds, float(Fraction(answer["value"])))
            elif (run := bench.solved(path)).decided:
                point = n, run.solving.seconds, float(parse_number(run.result["value"], MAX_RESULT_DIGITS))
            else:
                point = None
            if not point:
                break
            points.append(point)
        return points

    cases = list(product(FAMILIES, LADDERS))
    curves = dict(zip(cases, bench.each(climb, cases), strict=True))
    rows = []
    for (family, method), points in curves.items():
        ours = {n: value for n, _, value in curves[family, "exactstoch"]}
        if not points:
            rows.append([family, method, f"FAILED at {LADDERS[method][0]}", "", ""])
            continue
        same = [isclose(value, ours[n], rel_tol=1e-9) for n, _, value in points if n in ours]
        agrees = "not compared" if not same else "yes" if all(same) else "NO"
        n, seconds, _ = points[-1]
        rows.append([family, method, f"{n:,}", f"{seconds:.1f}", agrees])
    columns = ["Family", "Method", "Largest n solved", "Seconds", "Same values"]
    table(f"Free-Order Prophets against its peers, in {bench.limit} s", columns, rows)
    if bench.plot:
        _plot(curves, bench.plot)


def _plot(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for axes, family in zip(figure.subplots(1, len(FAMILIES), sharey=True), FAMILIES, strict=True):
        for method in LADDERS:
            sizes, seconds = ([point[i] for point in curves[family, method]] for i in (0, 1))
            axes.loglog(sizes, seconds, marker="o", markersize=4, label=method)
        axes.set(title=f"the family “{family}”", xlabel="number of variables, n", xlim=(6, 15_000))
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylabel("seconds to the optimum")
    figure.axes[-1].legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=110)
