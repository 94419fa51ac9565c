"""Coq's steps for Santa Claus are those of santa/paper.py, and our rounding is one of Coq's trees."""

from collections import Counter
from itertools import product
from random import Random

import pytest

from exactstoch import Assignment, Job, Machine, Rational, SantaClaus
from exactstoch.core.budget import Budget
from exactstoch.rounding.problem.graph import Graph
from exactstoch.rounding.search import cycles, scaling
from exactstoch.rounding.search.cycles import fair_shift
from exactstoch.rounding.search.dependent import DependentRounding
from exactstoch.santa import paper, scheme
from tests.formal.checking import needs_coq
from tests.formal.paper.computing import computed, option, term
from tests.formal.paper.instances import SEEDS

pytestmark = needs_coq
DECIDERS = "paper.section2.Deciders"


def setting(problem, parameters):
    machines = [f"(Build_machine {option(m.capacity)} {term(m.demand)})" for m in problem.machines]
    jobs = [job.loads for job in problem.jobs]
    parts = machines, jobs, parameters.eps, int(parameters.delta.denominator)
    return f"(Build_setting {' '.join(map(term, parts))})"


def table(rows):
    """Weights by machine and job."""
    return f"(fun e => nth (snd e) (nth (fst e) {term(rows)} []) 0%Q)"


def rows_of(problem, y):
    return [
        [y.get((i, j), Rational(0)) for j in range(len(problem.jobs))] for i in range(len(problem.machines))
    ]


def classified(random):
    """Many small jobs of few kinds, so that some counts pass 2/delta."""
    m, dimensions = random.randint(1, 2), random.randint(1, 2)
    sizes = [0, 1, 1, 2, 3, 3, 4, 8, 9, 15, 40]
    kinds = [
        Job([random.choices(sizes, k=dimensions) for _ in range(m)]) for _ in range(random.randint(1, 4))
    ]
    jobs = random.choices(kinds, k=random.randint(1, 20))
    places = [random.choice([0, 0, 0, 0, m - 1, None]) for _ in jobs]
    machines = [
        Machine(random.choice([None, places.count(i) + 1]), random.choices([0, 12, 16, 30], k=dimensions))
        for i in range(m)
    ]
    epsilon, delta = (Rational(1, random.choice(choices)) for choices in ([1, 1, 2, 3], [1, 2, 2, 4]))
    return paper.classify(SantaClaus(machines, jobs), epsilon, delta=delta), Assignment(places)


def quotas_of(types, guess):
    found = {}
    for i, t in product(range(len(types.problem.machines)), range(len(types.classes))):
        quota = guess.get((i, t), paper.Quota(0, 0))
        steps = tuple(quota.small_loads.get(d, 0) / types.step for d in range(types.problem.dimensions))
        found[i, types.classes[t]] = quota.lower, quota.upper, steps
    return found


def meets_every_row(model, point):
    sums = [sum(weight * point[column] for column, weight in row.items()) for row in model.rows]
    pairs = zip([*point, *sums], [*model.column_bounds, *model.row_bounds], strict=True)
    return all((low is None or low <= x) and (high is None or x <= high) for x, (low, high) in pairs)


def test_the_classes_the_guess_the_grid_and_the_lp_agree():
    steps = {
        "Valid": "is_valid s",
        "Guess": "map (fun v => let q := read_guess s (weights_of a) (fst v) (snd v) in "
        "(v, [[fewest q]; [most q]; steps q])) (list_prod (machine_list s) (classes s))",
        "Size": "grid_size s",
        "Solved": "map (does_solve s (read_guess s (weights_of a))) points",
        "Output": "assignment_of s (weights_of a)",
    }
    cases, expected, seen = [], [], Counter()
    for random in map(Random, SEEDS):
        types, reference = classified(random)
        problem, guess = types.problem, paper.read_guess(types, reference)
        y, model = scheme.solve_program(types, guess), paper.linear_program(types, guess)
        solutions = [y, paper.lp_solution(types, guess, Budget()), paper.indicator(reference)]
        solutions += [
            {edge: factor * w for edge, w in y.items()} for factor in (Rational(4, 5), Rational(6, 5))
        ]
        points = [rows_of(problem, solution) for solution in solutions]
        solved = tuple(meets_every_row(model, [w for row in point for w in row]) for point in points)
        assert solved[:2] == (True, True)
        data = {"s": setting(problem, types.parameters), "points": list(map(table, points))}
        cases.append((data | {"a": f"({term(list(map(option, reference.assignment)))} : assignment)"}, steps))
        wanted = {"Valid": True, "Guess": quotas_of(types, guess), "Size": scheme.grid_size(types)}
        expected.append(wanted | {"Solved": solved, "Output": reference.assignment})
        seen["rough count"] += any(quota.lower < quota.upper for quota in guess.values())
        seen["small load"] += any(quota.small_loads for quota in guess.values())
        seen["refused"] += not all(solved)
    for found, wanted in zip(computed(DECIDERS, cases), expected, strict=True):
        guess = {vertex: (*lower, *upper, units) for vertex, (lower, upper, units) in found["Guess"]}
        assert found | {"Guess": guess} == wanted
    assert min(seen.values()) > 0


def test_our_delta_is_the_largest_that_is_calibrated():
    problems = [
        SantaClaus([Machine(1, [1] * dimensions)] * m, [Job([[size] * dimensions] * m) for size in sizes])
        for m, dimensions, sizes in [(1, 1, [0]), (2, 1, [0]), (1, 3, [0]), (1, 1, [0, 1])]
    ]
    cases = []
    for problem in problems:
        parameters = paper.classify(problem, Rational(1)).parameters
        coarser = paper.Parameters(parameters.eps, 1 / (1 / parameters.delta - 1))
        settings = [setting(problem, parameters), setting(problem, coarser)]
        cases.append(({"settings": settings}, {"Calibrated": "map is_calibrated settings"}))
    assert computed(DECIDERS, cases) == [{"Calibrated": (True, False)}] * len(problems)


class Coin(Exception):
    """The rounding has come to a coin that the script does not decide."""


class Spy:
    """Notes the cycle and the two lengths of each step that a rounding takes."""

    def __init__(self, patch):
        simple_cycles, spanning_forest = cycles.simple_cycles, scaling._spanning_forest

        def noting_cycles(ends, floating):
            for self.cycle in simple_cycles(ends, floating):
                yield self.cycle

        def noting_forest(ends, edges, vertices):
            self.forest, self.others = spanning_forest(ends, edges, vertices)
            return self.forest, Cycling(self, ends, self.others)

        def noting_shift(up, down, flip):
            self.lengths = up, down
            return fair_shift(up, down, flip)

        patch.setattr(cycles, "simple_cycles", noting_cycles)
        patch.setattr(scaling, "simple_cycles", noting_cycles)
        patch.setattr(scaling, "_spanning_forest", noting_forest)
        patch.setattr(scaling, "fair_shift", noting_shift)
        patch.setattr(cycles, "fair_shift", noting_shift)

    def tree(self, rounding, weights, sides=()):
        """Coq's tree of the rounding, from the weights that these sides of the coins lead to."""
        script = list(sides)

        def flip(_):
            if not script:
                raise Coin
            return script.pop(0)

        try:
            rounding._round(flip)
        except Coin:
            way = {edge: (-1) ** place for place, edge in enumerate(self.cycle)}
            up, down = self.lengths
            if up == down == 1:  # A step that clears a binary digit is counted in units of that digit.
                up = down = Rational(1, weights[self.cycle[0]].denominator)
            branches = [
                self.tree(
                    rounding, {e: w + shift * way.get(e, 0) for e, w in weights.items()}, (*sides, side)
                )
                for side, shift in ((True, up), (False, -down))
            ]
            ways = [Rational(way.get(edge, 0)) for edge in range(len(rounding.graph.ends))]
            return f"(Coin (fun e => nth e {term(ways)} 0%Q) {term(up)} {term(down)} {' '.join(branches)})"
        return "Done"


class Cycling(list):
    """The edges outside a forest. The code never walks their cycles in it, so this does."""

    def __init__(self, spy, ends, others):
        super().__init__(others)
        self.spy, self.ends = spy, ends

    def __iter__(self):
        for edge in super().__iter__():
            start, goal = self.ends[edge]
            paths = {start: [edge]}
            while goal not in paths:
                for step in self.spy.forest:
                    for near, far in (self.ends[step], self.ends[step][::-1]):
                        if near in paths:
                            paths.setdefault(far, [*paths[near], step])
            self.spy.cycle = paths[goal]
            yield edge


@pytest.mark.parametrize("by_digits", [False, True])
def test_our_rounding_is_a_tree_of_steps_with_the_same_law(by_digits, monkeypatch):
    steps = {
        "Rounds": "does_round G y t",
        "Law": "map (fun o => (filter (fun e => qeqb (fst o e) 1) (edges G), snd o)) (outcomes y t)",
    }
    spy, cases, laws = Spy(monkeypatch), [], []
    for random in map(Random, SEEDS):
        scale = random.choice([2, 3, 4] if by_digits else [2, 3, 7, 12])
        graph = Graph(
            (random.randrange(2), random.randrange(3), Rational(random.randint(0, scale), scale))
            for _ in range(random.randint(2, 4 if by_digits else 6))
        )
        rounding = DependentRounding(graph, by_digits=by_digits)
        stars = list(zip(graph.vertices, graph.stars, strict=True))
        sides = (term([star for (side, _), star in stars if side == wanted]) for wanted in ("left", "right"))
        data = {"G": f"Build_bigraph _ {' '.join(sides)}", "y": f"(fun e => nth e {term(graph.weights)} 0%Q)"}
        data["t"] = f"({spy.tree(rounding, rounding._weights)} : tree nat)"
        if data["t"].count("Coin") <= 150:
            cases.append((data, steps))
            laws.append(rounding.outcomes())
    for found, wanted in zip(computed(DECIDERS, cases), laws, strict=True):
        law = Counter()
        for chosen, chance in found["Law"]:
            law[tuple(sorted(chosen))] += chance
        assert found["Rounds"] and law == wanted
    assert sum(len(law) > 2 for law in laws) >= 5


def test_a_step_that_is_unfinished_too_long_or_not_alternating_is_refused():
    def coin(first, second, length):
        return f"(Coin (fun e => nth e [{first}; {second}]%Q 0%Q) ({length})%Q ({length})%Q Done Done)"

    trees = [coin(1, -1, "1 # 2"), "Done", coin(1, -1, "1 # 4"), coin(1, -1, 1), coin(1, 1, "1 # 2")]
    data = {"G": "Build_bigraph _ [[0; 1]]%nat [[0]; [1]]%nat", "trees": trees}
    [found] = computed(DECIDERS, [(data, {"Rounds": "map (does_round G (fun _ => (1 # 2)%Q)) trees"})])
    assert found["Rounds"] == (True, False, False, False, False)
