"""Awkward instances under every sense and fallback, and solutions played out on every outcome."""

from itertools import permutations

from hypothesis import strategies as st

import exactstoch as es
from exactstoch import Rational
from exactstoch.reflection.reference import kept, outcomes, set_value
from tests.support import awkward_law

PROBLEMS = (
    "prophets",
    "prophets-fixed",
    "prophets-random",
    "pandora",
    "pandora-recall",
    "probemax",
    "top-r",
    "adaptive-probemax",
    "prophets-multi",
)
EVERY = (*PROBLEMS, "probemax-paired")
TERMS = (
    ("min", None),
    ("max", None),
    ("min", 0),
    ("max", 0),
    ("min", 3),
    ("max", 2),
    ("min", -1),
    ("max", "-5/2"),
)


def build(name, variables, costs=None, k=2, r=2, arrival="free", **terms):
    if name == "probemax-paired":
        return es.PairedProbeMax([(x.values * 3)[:3] for x in variables], k, ["1/4", "3/4", 0], **terms)
    classes = {
        "prophets": (es.Prophets,),
        "prophets-fixed": (es.FixedOrderProphets,),
        "prophets-random": (es.RandomOrderProphets,),
        "pandora": (es.Pandora, costs or ["1/10"] * len(variables)),
        "pandora-recall": (es.PandoraWithRecall, costs or ["1/10"] * len(variables)),
        "probemax": (es.ProbeMax, k),
        "top-r": (es.TopR, k, r),
        "adaptive-probemax": (es.AdaptiveProbeMax, k),
        "prophets-multi": (es.MultiUnitProphets, r, arrival),
    }
    cls, *more = classes[name]
    return cls(variables, *more, **terms)


@st.composite
def instances(draw, name):
    sense, fallback = draw(st.sampled_from(TERMS))
    least = int(fallback is None)
    variables = draw(st.lists(awkward_law(negative=True), min_size=least, max_size=4))
    variables = draw(st.sampled_from([variables, variables[:2] * 2]))
    costs = [draw(st.sampled_from([0, "1/4", 1, 50])) for _ in variables]
    k = draw(st.integers(least, len(variables) + 1))
    r = draw(st.integers(0, min(k, len(variables)) if least else k + 1))
    arrival = draw(st.sampled_from(["fixed", "random", "free"]))
    return build(name, variables, costs, k, r, arrival, sense=sense, fallback=fallback)


@st.composite
def solutions(draw, problem):
    """Well formed, but not always able to fill every place."""
    name, variables = problem.problem_name, problem.variables
    levels = st.sampled_from(
        sorted({Rational(-7), Rational(0), Rational(1, 3), *(v for x in variables for v in x.values)})
    )
    order = draw(st.permutations(range(len(variables))))[draw(st.integers(0, len(variables))) :]
    if name == "prophets-multi":
        row = st.lists(st.none() | levels, min_size=1, max_size=2)
        free = problem.arrival == "free"
        return es.UnitPolicy(
            [draw(row) for _ in variables], draw(st.permutations(range(len(variables)))) if free else None
        )
    if name in ("probemax", "top-r", "probemax-paired"):
        return es.Subset(order[: problem.k])
    if name == "pandora-recall":
        return es.IndexPolicy([draw(levels) for _ in variables])
    if name == "prophets-random":
        return es.ArrivalPolicy([draw(st.none() | levels) for _ in variables])
    if name == "adaptive-probemax":
        order, nodes = order[: problem.k], []
        for place, j in enumerate(order):
            if later := range(place + 1, len(order)):
                listed = draw(st.dictionaries(levels, st.sampled_from(later), max_size=2))
                nodes.append(
                    es.PolicyNode(j, listed, draw(st.dictionaries(levels, st.sampled_from([None, *later]))))
                )
            else:
                nodes.append(es.PolicyNode(j))
        return es.AdaptivePolicy(nodes)
    short = bool(order) and problem.fallback is None and draw(st.booleans())
    thresholds = [draw(st.none() | levels) for _ in order[short:]]
    return es.StoppingPolicy(sorted(order) if name == "prophets-fixed" else order, thresholds)


def played(problem, solution):
    """The mean over all outcomes, or `None` if one of them leaves a place empty."""
    if problem.problem_name == "probemax-paired":
        return set_value(problem, solution.subset)
    random = problem.problem_name == "prophets-random" or getattr(problem, "arrival", "") == "random"
    orders = list(permutations(range(len(problem.variables)))) if random else [None]
    total = Rational(0)
    for values, mass in outcomes(problem.variables):
        for order in orders:
            looked, taken = _run(problem, solution, values, order)
            if taken is None:
                return None
            paid = sum(problem.costs[j] for j in looked) if hasattr(problem, "costs") else 0
            total += mass * (taken + paid if problem.sense == "min" else taken - paid) / len(orders)
    return total


def _run(problem, solution, values, order):
    """A policy that can step by itself is run so, since an instance's own stepping uses the reduction."""

    def as_good(value, level):
        return level is not None and (value <= level if problem.sense == "min" else value >= level)

    def threshold(place, j):
        if order is None:
            return solution.thresholds[place] if place < len(solution.thresholds) else values[j]
        return problem.cutoff(solution, looked) if solution.thresholds == "best" else solution.thresholds[j]

    looked = []
    if isinstance(solution, es.Subset):
        return looked, kept(problem, [values[j] for j in solution.subset], problem.r)
    if isinstance(solution, es.UnitPolicy):
        taken, best = [], solution.thresholds == "best"
        due = order or (None if best else solution.order or range(len(values)))
        while len(taken) < problem.units and len(looked) < len(values):
            j = problem.next_variable(solution, looked, len(taken)) if due is None else due[len(looked)]
            looked.append(j)
            row = [problem.cutoff(solution, looked, len(taken))] if best else solution.thresholds[j]
            taken += [values[j]] * as_good(values[j], row[: problem.units - len(taken)][-1])
        rest = kept(problem, [], problem.units - len(taken))
        return looked, None if rest is None else sum(taken, rest)
    if isinstance(solution, es.IndexPolicy | es.AdaptivePolicy):
        policy = solution._under(problem)
        step = policy.next_box if isinstance(policy, es.IndexPolicy) else policy.next_probe
        while (j := step([values[i] for i in looked])) is not None:
            looked.append(j)
        return looked, kept(problem, [values[j] for j in looked], 1)
    for place, j in enumerate(solution.order if order is None else order):
        looked.append(j)
        if as_good(values[j], threshold(place, j)):
            return looked, values[j]
    return looked, problem.fallback
