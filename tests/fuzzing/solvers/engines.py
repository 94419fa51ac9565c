"""Right solvers for Santa Claus, linear programs and dependent rounding, with seams for faults."""

import json
import random
from fractions import Fraction
from math import lcm
from operator import ge

INFEASIBLE = {"status": "infeasible"}


def santa_of(instance, number=Fraction):
    """The room and demands of each machine, and the loads of each job."""
    jobs = [[[*map(number, load)] for load in job["loads"]] for job in instance["jobs"]]
    room = [len(jobs) if m["capacity"] is None else m["capacity"] for m in instance["machines"]]
    return room, [[*map(number, machine["demand"])] for machine in instance["machines"]], jobs


def santa(instance, number=Fraction, meets=ge):
    room, demands, jobs = santa_of(instance, number)

    def fill(i, free):
        """The machines of some of the free jobs, such that machine i and all after it are content."""
        if i == len(demands):
            return {}
        for chosen in covers(i, free, demands[i], room[i]):
            if (rest := fill(i + 1, [j for j in free if j not in chosen])) is not None:
                return dict.fromkeys(chosen, i) | rest
        return None

    def covers(i, free, missing, left):
        if all(meets(0, amount) for amount in missing):
            yield []
        elif left:
            for place, j in enumerate(free):
                less = [amount - load for amount, load in zip(missing, jobs[j][i], strict=True)]
                yield from ([j, *rest] for rest in covers(i, free[place + 1 :], less, left - 1))

    found = fill(0, range(len(jobs)))
    if found is None:
        return INFEASIBLE
    return {"status": "feasible", "solution": {"assignment": [found.get(j) for j in range(len(jobs))]}}


def blands_rule(gains, labels):
    return min(gains, key=lambda j: labels[j])


def lp(instance, tolerance=0, entering=blands_rule):
    """Two phases on a dictionary, for `a . y <= b` with y >= 0. Only a column from 0 up is not split."""
    sign = 1 if instance["sense"] == "max" else -1
    parts = [(c, way) for c in instance["columns"] for way in ((1,) if c["lower"] == "0" else (1, -1))]
    limits = [
        ({c["name"]: 1}, None if c["lower"] == "0" else c["lower"], c["upper"]) for c in instance["columns"]
    ]
    limits += [(row["coefficients"], row["lower"], row["upper"]) for row in instance["rows"]]
    # A row is the rates of the nonbasic variables, the last of which is artificial, and then a constant.
    rows = [
        [*(-side * way * Fraction(form.get(c["name"], 0)) for c, way in parts), 1, side * Fraction(bound)]
        for form, lower, upper in limits
        for side, bound in ((-1, lower), (1, upper))
        if bound is not None
    ]
    objective = [*(sign * way * Fraction(c["objective"]) for c, way in parts), 0, 0]
    table = Dictionary([*rows, objective, [0] * len(parts) + [-1, 0]], tolerance, entering)
    if not table.make_feasible():
        return INFEASIBLE
    if not table.maximise():
        return {"status": "unbounded"}
    point = {column["name"]: 0 for column in instance["columns"]}
    for label, row in zip(table.basic, table.rows, strict=False):
        if 0 <= label < len(parts):
            point[parts[label][0]["name"]] += parts[label][1] * row[-1]
    return {"status": "optimal", "value": sign * table.rows[-1][-1], "solution": {"columns": point}}


class Dictionary:
    """The last of `rows` is being maximised. The label -1 is the artificial variable's."""

    MOST_PIVOTS = 200

    def __init__(self, rows, tolerance, entering):
        self.rows, self.tolerance, self.entering = rows, tolerance, entering
        width = len(rows[0]) - 2
        self.nonbasic, self.basic = [*range(width), -1], [*range(width, width + len(rows) - 2)]

    def make_feasible(self):
        worst = min(range(len(self.basic)), key=lambda i: self.rows[i][-1], default=None)
        if worst is not None and self.rows[worst][-1] < -self.tolerance:
            self.pivot(worst, len(self.nonbasic) - 1)
            self.maximise()
        if self.rows.pop()[-1] < -self.tolerance:
            return False
        # Ties in the ratio test go to the least label, so the artificial variable left on reaching 0.
        if -1 in self.nonbasic:
            for row in self.rows:
                row[self.nonbasic.index(-1)] = 0
        return True

    def maximise(self):
        for _ in range(self.MOST_PIVOTS):
            gains = {j: gain for j, gain in enumerate(self.rows[-1][:-1]) if gain > self.tolerance}
            if not gains:
                return True
            j = self.entering(gains, self.nonbasic)
            pairs = enumerate(zip(self.basic, self.rows, strict=False))
            ratios = [(row[-1] / -row[j], label, i) for i, (label, row) in pairs if row[j] < -self.tolerance]
            if not ratios:
                return False
            self.pivot(min(ratios)[2], j)
        raise RuntimeError("too many pivots")

    def pivot(self, i, j):
        rate = Fraction(self.rows[i][j])
        self.rows[i][j] = -1
        solved = self.rows[i] = [-entry / rate for entry in self.rows[i]]
        for row in self.rows:
            if row is not solved and (factor := row[j]):
                row[j] = 0
                row[:] = [a + factor * b if b else a for a, b in zip(row, solved, strict=True)]
        self.basic[i], self.nonbasic[j] = self.nonbasic[j], self.basic[i]


def generator_for(instance):
    """Seeded by the instance, so that a solver answers it alike every time."""
    return random.Random(json.dumps(instance))


def fair_coin(generator, up, down):
    return generator.randrange(up + down) < down


def rounding(instance, goes_up=fair_coin):
    weights = [Fraction(edge["weight"]) for edge in instance["edges"]]
    ends = [((0, edge["left"]), (1, edge["right"])) for edge in instance["edges"]]
    whole, generator = lcm(*(weight.denominator for weight in weights)), generator_for(instance)
    start, walks, draws = [int(weight * whole) for weight in weights], {}, []
    for _ in range(instance["draws"]):
        x = list(start)
        while fractional := tuple(e for e, part in enumerate(x) if 0 < part < whole):
            if fractional not in walks:
                walks[fractional] = _cycle_or_path(fractional, ends)
            even, odd = walks[fractional][::2], walks[fractional][1::2]
            up = min([whole - x[e] for e in even] + [x[e] for e in odd])
            down = min([x[e] for e in even] + [whole - x[e] for e in odd])
            shift = up if goes_up(generator, up, down) else -down
            for e in even:
                x[e] += shift
            for e in odd:
                x[e] -= shift
        draws.append([e for e, part in enumerate(x) if part])
    return {"solution": {"draws": draws}}


def _cycle_or_path(edges, ends):
    """Walk from a leaf, if there is one, until stuck or back at a vertex."""
    touched = [end for e in edges for end in ends[e]]
    vertices, walk = [min(touched, key=touched.count)], []
    while onward := [e for e in edges if vertices[-1] in ends[e] and e not in walk]:
        walk.append(onward[0])
        [reached] = set(ends[walk[-1]]) - {vertices[-1]}
        if reached in vertices:
            return walk[vertices.index(reached) :]
        vertices.append(reached)
    return walk
