"""Wrong solvers that a careful person might write. Each takes and returns JSON data."""

from fractions import Fraction
from itertools import combinations, permutations
from operator import gt

from tests.fuzzing.solvers import engines, several, textbook, variables
from tests.fuzzing.solvers.variables import costs_of, expected_max, laws_of, top_sum

ZOO = {}


def wrong(problem):
    def register(solver):
        ZOO[solver.__name__] = problem, solver
        return solver

    return register


def _answer(**solution):
    return {"solution": solution}


def _mean(law):
    return sum(value * mass for value, mass in law)


def _ranked(keys):
    return sorted(range(len(keys)), key=lambda j: -keys[j])


def _worth(laws, costs, order):
    worth = 0
    for j in reversed(order):
        worth = max(0, expected_max(laws[j], worth) - costs[j])
    return worth


def _weitzman_index(law, cost):
    """The level whose expected excess is the cost."""
    tails = [law[cut:] for cut in range(len(law))]
    return max((_mean(tail) - cost) / sum(mass for _, mass in tail) for tail in tails)


def _improved(start, neighbours, worth):
    while better := [other for other in neighbours(start) if worth(other) > worth(start)]:
        start = max(better, key=worth)
    return start


def _greedy(laws, k, r):
    chosen = []
    for _ in range(min(k, len(laws))):
        options = [[*chosen, j] for j in range(len(laws)) if j not in chosen]
        chosen = max(options, key=lambda subset: top_sum([laws[j] for j in subset], r))
    return chosen


@wrong("prophets")
def order_by_mean(instance):
    return _answer(order=_ranked([_mean(law) for law in laws_of(instance)]))


@wrong("prophets")
def order_by_largest_value(instance):
    return _answer(order=_ranked([law[-1][0] for law in laws_of(instance)]))


@wrong("prophets")
def swaps_of_neighbours(instance):
    laws, costs = laws_of(instance), costs_of(instance)

    def swaps(order):
        return [[*order[:i], order[i + 1], order[i], *order[i + 2 :]] for i in range(len(order) - 1)]

    start = order_by_largest_value(instance)["solution"]["order"]
    return _answer(order=_improved(start, swaps, lambda order: _worth(laws, costs, order)))


@wrong("prophets")
def threshold_one_step_late(instance):
    laws, costs = laws_of(instance), costs_of(instance)
    _, order = variables.best_stopping(laws, costs)
    return _answer(order=order, thresholds=[_worth(laws, costs, order[i + 2 :]) for i in range(len(order))])


@wrong("prophets")
def always_takes_the_last(instance):
    def worth(order):
        later = _mean(order[-1]) if order else 0
        for law in order[-2::-1]:
            later = expected_max(law, later)
        return later

    return {"value": max(map(worth, permutations(laws_of(instance))))}


@wrong("prophets")
def doubles_on_near_ties(instance):
    return {"solution": variables.stopping(instance, variables.double)["solution"]}


@wrong("pandora")
def order_by_weitzman_index(instance):
    indices = [*map(_weitzman_index, laws_of(instance), costs_of(instance))]
    return _answer(order=[j for j in _ranked(indices) if indices[j] > 0])


@wrong("pandora")
def ignores_costs(instance):
    laws = laws_of(instance)
    return _answer(order=variables.best_stopping(laws, [0] * len(laws))[1])


@wrong("pandora")
def costs_paid_only_on_taking(instance):
    boxes = zip(laws_of(instance), costs_of(instance), strict=True)
    laws = [[(value - cost, mass) for value, mass in law] for law, cost in boxes]
    return {"value": variables.best_stopping(laws, [0] * len(laws))[0]}


@wrong("probemax")
def largest_means(instance):
    return _answer(subset=_ranked([_mean(law) for law in laws_of(instance)])[: instance["k"]])


@wrong("probemax")
def greedy_probemax(instance):
    return _answer(subset=_greedy(laws_of(instance), instance["k"], 1))


@wrong("probemax")
def repeated_value_overwrites(instance):
    pairs = (zip(x["values"], x["probabilities"], strict=True) for x in instance["variables"])
    laws = [[(Fraction(value), Fraction(mass)) for value, mass in dict(law).items()] for law in pairs]
    return {"value": variables.best_subset(laws, instance["k"], 1)[0]}


@wrong("probemax")
def trusts_k(instance):
    laws = laws_of(instance)
    subsets = combinations(range(len(laws)), instance["k"])
    return _answer(subset=max(subsets, key=lambda subset: top_sum([laws[j] for j in subset], 1)))


@wrong("top-r")
def greedy_top_r(instance):
    return _answer(subset=_greedy(laws_of(instance), instance["k"], instance["r"]))


@wrong("top-r")
def ignores_r(instance):
    return _answer(subset=variables.best_subset(laws_of(instance), instance["k"], 1)[1])


@wrong("adaptive-probemax")
def ignores_adaptivity(instance):
    laws = laws_of(instance)
    _, subset = variables.best_subset(laws, instance["k"], 1)
    return {"solution": variables.policy_of(laws, instance["k"], lambda probed, _: subset[len(probed)])}


@wrong("adaptive-probemax")
def looks_one_step_ahead(instance):
    laws = laws_of(instance)

    def choose(probed, best):
        return max(set(range(len(laws))) - probed, key=lambda j: expected_max(laws[j], best))

    return {"solution": variables.policy_of(laws, instance["k"], choose)}


@wrong("santa")
def serves_the_neediest(instance):
    room, missing, jobs = engines.santa_of(instance)
    assignment = []
    for loads in jobs:
        needy = [i for i in range(len(room)) if room[i] and max(missing[i]) > 0]
        i = max(needy, key=lambda i: sum(map(min, loads[i], missing[i])), default=None)
        assignment.append(i)
        if i is not None:
            room[i] -= 1
            missing[i] = [max(0, amount - load) for amount, load in zip(missing[i], loads[i], strict=True)]
    return engines.INFEASIBLE if any(map(any, missing)) else _answer(assignment=assignment)


@wrong("santa")
def ignores_capacities(instance):
    machines = [{**machine, "capacity": None} for machine in instance["machines"]]
    return engines.santa({**instance, "machines": machines})


@wrong("santa")
def demands_must_be_exceeded(instance):
    return engines.santa(instance, meets=gt)


@wrong("santa")
def demands_in_doubles(instance):
    return engines.santa(instance, variables.double)


@wrong("prophets-fixed")
def waits_for_the_best_mean_to_come(instance):
    means = [*map(_mean, laws_of(instance))]
    order = list(range(len(means)))
    return _answer(order=order, thresholds=[max([0, *means[j + 1 :]]) for j in order])


@wrong("prophets-fixed")
def must_take_the_last(instance):
    laws = laws_of(instance)
    worth = _mean(laws[-1]) if laws else 0
    for law in reversed(laws[:-1]):
        worth = expected_max(law, worth)
    return {"value": worth}


@wrong("prophets-random")
def knows_the_whole_order_in_advance(instance):
    laws = laws_of(instance)
    worths = [_worth(laws, [0] * len(laws), order) for order in permutations(range(len(laws)))]
    return {"value": Fraction(sum(worths), len(worths))}


@wrong("prophets-random")
def draws_with_replacement(instance):
    laws, worth = laws_of(instance), 0
    for _ in laws:
        worth = sum(expected_max(law, worth) for law in laws) / len(laws)
    return {"value": worth}


@wrong("probemax-paired")
def greedy_portfolio(instance):
    n, worth, chosen = len(instance["variables"]), several.paired_worth(instance), []
    for _ in range(min(instance["k"], n)):
        chosen = max(([*chosen, j] for j in range(n) if j not in chosen), key=worth)
    return _answer(subset=chosen)


@wrong("probemax-paired")
def as_if_independent(instance):
    count = max((len(x["values"]) for x in instance["variables"]), default=1)
    weights = instance.get("weights", [f"1/{count}"] * count)
    laws = [x | {"probabilities": weights} for x in instance["variables"]]
    return _answer(**variables.probing({"k": instance["k"], "variables": laws})["solution"])


@wrong("prophets-multi")
def thresholds_of_the_last_unit(instance):
    laws, worth, rows = laws_of(instance), 0, []
    for law in reversed(laws):
        rows, worth = [[worth], *rows], expected_max(law, worth)
    return _answer(thresholds=rows) if instance["arrival"] == "fixed" else several.units(instance)


@wrong("prophets-multi")
def best_order_chosen_beforehand(instance):
    if instance["arrival"] != "free":
        return several.units(instance)
    fixed = (
        instance | {"arrival": "fixed", "variables": order} for order in permutations(instance["variables"])
    )
    return {"value": max(several.units(ordered)["value"] for ordered in fixed)}


@wrong("pandora-recall")
def index_is_mean_less_cost(instance):
    return _answer(
        indices=[_mean(x) - cost for x, cost in zip(laws_of(instance), costs_of(instance), strict=True)]
    )


@wrong("pandora-recall")
def index_from_the_top_value_alone(instance):
    tops = [law[-1] for law in laws_of(instance)]
    return _answer(indices=[x - cost / p for (x, p), cost in zip(tops, costs_of(instance), strict=True)])


@wrong("max-min")
def largest_job_to_the_poorest(instance):
    room, demands, jobs = engines.santa_of(instance)
    ratios = {i: {d: 0 for d, x in enumerate(demand) if x} for i, demand in enumerate(demands) if any(demand)}
    assignment = [None] * len(jobs)
    for j in _ranked([sum(map(sum, loads)) for loads in jobs]):
        if open_machines := [i for i in ratios if room[i]]:
            assignment[j] = i = min(open_machines, key=lambda i: min(ratios[i].values()))
            room[i] -= 1
            ratios[i] = {d: ratio + jobs[j][i][d] / demands[i][d] for d, ratio in ratios[i].items()}
    return _answer(assignment=assignment)


@wrong("max-min")
def least_load_whatever_the_demand(instance):
    machines = [{**m, "demand": [str(int(x != "0")) for x in m["demand"]]} for m in instance["machines"]]
    return _answer(**textbook.max_min({**instance, "machines": machines})["solution"])


@wrong("lp")
def simplex_with_a_tolerance(instance):
    return engines.lp(instance, tolerance=Fraction(1, 10**9))


@wrong("lp")
def simplex_that_cycles(instance):
    return engines.lp(instance, entering=lambda gains, _: max(gains, key=gains.get))


@wrong("lp")
def free_columns_from_zero(instance):
    columns = [{**column, "lower": column["lower"] or "0"} for column in instance["columns"]]
    return engines.lp({**instance, "columns": columns})


@wrong("rounding")
def swapped_probabilities(instance):
    return engines.rounding(instance, lambda generator, up, down: engines.fair_coin(generator, down, up))


@wrong("rounding")
def even_coin(instance):
    return engines.rounding(instance, lambda generator, up, down: generator.randrange(2))


@wrong("rounding")
def independent_rounding(instance):
    generator, weights = engines.generator_for(instance), [Fraction(e["weight"]) for e in instance["edges"]]
    draws = [[e for e, w in enumerate(weights) if generator.random() < w] for _ in range(instance["draws"])]
    return _answer(draws=draws)


@wrong("rounding")
def one_draw_repeated(instance):
    [draw] = engines.rounding({**instance, "draws": 1})["solution"]["draws"]
    return _answer(draws=[draw] * instance["draws"])
