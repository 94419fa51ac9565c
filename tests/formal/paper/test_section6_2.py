"""Coq's steps for ProbeTop-r are those of topr/paper.py and topr/paper_large_r.py."""

from random import Random

from exactstoch import Assignment, Distribution, Rational, TopR
from exactstoch.arithmetic.coins import Coins
from exactstoch.rounding.search.dependent import follow_coins
from exactstoch.topr import paper, paper_large_r
from tests.formal.checking import needs_coq
from tests.formal.paper.computing import computed, option, term
from tests.formal.paper.instances import SEEDS, variables

pytestmark = needs_coq
STEPS = "paper.section6_2.Steps"
RUN = {
    "Constants": "([step g; top g; unit g], [crowd g; most_machines g])",
    "Machines": "machines g (read_guess g reference)",
    "Loads": "map (hd []) (jobs g (read_guess g reference))",
    "Output": "subset_of a",
}


def figures(grid, pool):
    """The code lists only the levels at which a sum falls, and Coq all of them."""
    return (pool.excess, *(pool.tail(d * grid.step) for d in range(1, int(grid.top / grid.step) + 1)))


def runs():
    shot = Distribution({0: "9/10", 20: "1/10"})
    for seed in SEEDS:
        random, crowd = Random(seed), [Distribution({5: "9/10", 9: "1/10"})] * 18 * (seed % 5 == 0)
        laws = variables(random, 4) + [shot] * random.randint(0, 3) + crowd
        problem = TopR(laws, k=len(laws) if crowd else random.randint(1, 5), r=random.randint(1, 2))
        count, eps = len(laws), Rational(1, 2 if crowd else random.choice([2, 3, 4]))
        grid = paper.Grid.of(problem, Rational(random.choice([3, 5, 8])), eps)
        reference = sorted(random.sample(range(count), grid.k))
        _, guess, pool = paper.read_pooled_guess(problem, grid, dict.fromkeys(reference, Rational(1)))
        pool = pool or paper.NO_POOL
        demands = [*(paper.Pool.of([single]) for single in guess), pool]
        program = paper.santa_instance(problem, grid, guess, pool=pool)
        places = [random.choice([None, *range(len(demands))]) for _ in laws]
        data = {"g": f"Build_grid {' '.join(map(term, (laws, grid.k, grid.r, int(1 / eps), grid.estimate)))}"}
        data |= {"reference": reference, "a": f"({term(list(map(option, places)))} : assignment)"}
        wanted = {
            "Constants": ((grid.step, grid.top, grid.unit), (grid.crowd, grid.machines)),
            "Machines": tuple(
                (m.capacity, figures(grid, d)) for m, d in zip(program.machines, demands, strict=True)
            ),
            "Loads": tuple(figures(grid, paper.Pool.of([grid.profile(law)])) for law in laws),
            "Output": paper.subset_of(Assignment(places)).subset,
        }
        # The code's instance is Coq's on those levels, which imply the others since tails only fall.
        for i, demand in enumerate(demands):
            listed = [0, *(int(level / grid.step) for level in sorted(demand.tails))]
            ours = [program.machines[i].demand, *(job.loads[i] for job in program.jobs)]
            for short, full in zip(ours, [wanted["Machines"][i][1], *wanted["Loads"]], strict=True):
                assert list(short[: len(listed)]) == [full[d] for d in listed]
            assert not any(ours[0][len(listed) :])
        features = {"single": guess, "pool": pool.tails, "excess": any(d.excess for d in demands)}
        yield data, wanted, features | {"crowded": grid.crowd in pool.tails.values()}


def test_the_guess_the_instance_and_the_output_agree():
    inputs, expected, features = zip(*runs(), strict=True)
    assert computed(STEPS, [(data, RUN) for data in inputs]) == list(expected)
    assert [name for name in features[0] if not any(run[name] for run in features)] == []


def test_the_estimate_agrees():
    problems = [TopR(variables(r, 6), k=r.randint(1, 4), r=r.randint(1, 3)) for r in map(Random, SEEDS)]
    cases = [({"Xs": p.variables, "k": p.k, "r": p.r}, {"E": "greedy_estimate Xs k r"}) for p in problems]
    assert computed(STEPS, cases) == [{"E": paper.greedy_estimate(problem)} for problem in problems]


def test_the_coins_of_large_r_have_the_law_of_the_draws(monkeypatch):
    chances = [Rational(1, 3), Rational(0), Rational(3, 4), Rational(2, 7)]

    def first_draw(flip):
        monkeypatch.setattr(Coins, "flip", lambda _, chance: flip(chance))
        return next(paper_large_r.independent_draws(chances, 0)).subset

    [found] = computed(STEPS, [({"c": chances}, {"Law": "draws (fun j => nth j c 0%Q) (seq 0 (length c))"})])
    assert dict(found["Law"]) == follow_coins(first_draw)
