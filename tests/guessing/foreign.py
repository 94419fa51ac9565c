"""The schemes as someone else might write them, on `Fraction`, with other choices wherever there is one."""

import math
from collections import Counter
from fractions import Fraction


def as_json(data):
    if isinstance(data, dict):
        return {key: as_json(item) for key, item in data.items()}
    if isinstance(data, list):
        return list(map(as_json, data))
    return str(data) if isinstance(data, Fraction) else data


def instance(problem, laws, **sizes):
    variables = [{"values": list(map(Fraction, law)), "probabilities": list(law.values())} for law in laws]
    return {"format": 1, "problem": problem, **sizes, "variables": variables}


def santa_steps(demands, loads, assignment, violation, delta):
    """Classes are numbered backwards, and the LP solution is the assignment. No S-down is guessed."""

    def segment(share):
        q, edge = 0, delta
        while min(share, 1) > edge:
            q, edge = q + 1, edge * (1 + violation / 2)
        return q

    active = [(i, d) for i, row in enumerate(demands) for d, demand in enumerate(row) if demand]
    by_type = {}
    for j, job in enumerate(loads):
        by_type.setdefault(tuple(segment(job[i][d] / demands[i][d]) for i, d in active), []).append(j)
    classes = [jobs[::-1] for jobs in reversed(by_type.values())]
    counts = Counter(
        (assignment[j], t) for t, jobs in enumerate(classes) for j in jobs if assignment[j] is not None
    )
    return {
        "classes": classes,
        "guess": [{"machine": i, "class": t, "lower": n, "upper": n} for (i, t), n in counts.items()],
        "lp_solution": [{"machine": i, "job": j, "y": 1} for j, i in enumerate(assignment) if i is not None],
        "draws": [assignment],
    }


def prophets_trace(laws, order, eps, delta):
    """The estimate is the value itself. Variables in buckets that demand nothing are seen first."""

    def excess(law, level):
        return sum(p * max(v - level, 0) for v, p in law.items())

    values = [Fraction(0)]
    for j in reversed(order):
        values.append(values[-1] + excess(laws[j], values[-1]))
    step, unit, members, base_values = eps * values[-1], eps**2 * values[-1], [[]], [Fraction(0)]
    for j, later, value in zip(reversed(order), values, values[1:], strict=False):
        if value // step > later // step:
            members += [[j], []]
            base_values += [later, value]
        else:
            members[-1].insert(0, j)
    base_values.append(values[-1])
    bases = [value // unit * unit for value in base_values[:-1]]
    deltas = [(base_values[i + 1] - base_values[i]) // unit * unit for i in range(len(bases))]
    bucket = {j: i for i, jobs in enumerate(members) for j in jobs if deltas[i]}
    loads = [[[excess(law, base)] for base in bases] for law in laws]
    assignment = [bucket.get(j) for j in range(len(laws))]
    return as_json(
        {
            "format": 1,
            "instance": instance("prophets", laws),
            "parameters": {"eps": eps, "delta": delta, "violation": 2 * eps},
            "buckets": {"members": members, "base_values": base_values},
            "guess": {"estimate": values[-1], "bases": bases, "deltas": deltas},
            "santa": santa_steps([[demand] for demand in deltas], loads, assignment, 2 * eps, delta),
            "solution": {"order": sorted(range(len(laws)), key=lambda j: (-bucket.get(j, len(bases)), -j))},
        }
    )


def probemax_trace(laws, k, chosen, estimate, eps, delta):
    """Every point of the support can be critical, logarithms are floats, and only a variable that lacks
    mass at zero gets some.
    """
    step, unit, made = eps * estimate, eps**2, []
    for law in laws:
        kept, rounded = 1 if law.get(0, 0) >= eps else 1 - eps, Counter()
        for value, p in law.items():
            rounded[value // step * step] += kept * p
        made.append(dict(rounded + Counter({Fraction(0): 1 - kept})))

    def cdf(members, level):
        return math.prod(sum(p for v, p in made[j].items() if v <= level) for j in members)

    support = [i * step for i in range(int(1 / unit) + 1)]
    light = max((v for v in support if cdf(chosen, v) < 2 * unit), default=None)
    critical = {
        v: math.ceil(cdf(chosen, v) / unit) * unit for v in support if 2 * unit <= cdf(chosen, v) < 1 - unit
    }
    if light is not None:
        critical = {light: 2 * cdf(chosen, light), **critical}
    demands = [[Fraction(-math.log(p)) for p in critical.values()]]
    loads = [[[Fraction(-math.log(cdf([j], v))) for v in critical]] for j in range(len(laws))]
    assignment = [0 if j in chosen else None for j in range(len(laws))]
    program = {"machines": [{"capacity": k, "demand": demands[0]}], "jobs": [{"loads": job} for job in loads]}
    return as_json(
        {
            "format": 1,
            "instance": instance("probemax", laws, k=k),
            "parameters": {"eps": eps, "delta": delta, "violation": eps**3 / 6},
            "preprocessed": instance("probemax", made)["variables"],
            "reference": {"subset": chosen},
            "guess": {
                "estimate": estimate,
                "light": light,
                "critical": [{"value": v, "cdf": p} for v, p in critical.items()],
            },
            "santa": {"instance": program, **santa_steps(demands, loads, assignment, eps**3 / 6, delta)},
            "solution": {"subset": chosen[::-1]},
        }
    )
