"""Coq's steps for ProbeMax are those of probemax/paper.py."""

from collections import Counter
from random import Random

from exactstoch import Assignment, Distribution, ProbeMax, Rational, Subset
from exactstoch.probemax import paper
from tests.formal.checking import needs_coq
from tests.formal.paper.computing import computed, option, santa_data, term
from tests.formal.paper.instances import SEEDS, variables

pytestmark = needs_coq
STEPS = "paper.section4.Steps"
RUN = {
    "E": "greedy_estimate Xs k",
    "Ys": "preprocess eps E Xs",
    "Levels": "levels eps E Ys",
    "Guess": "read_guess eps E Ys reference",
    "Machines": "machines eps k Guess",
    "Jobs": "jobs eps Ys Guess",
    "Output": "output a",
}


def runs():
    for random in map(Random, SEEDS):
        problem = ProbeMax(variables(random, 6), random.randint(1, 4))
        count, eps = len(problem.variables), Rational(1, random.choice([2, 3, 4, 5, 8]))
        if not (estimate := paper.greedy_estimate(problem)):
            continue
        reference = random.sample(range(count), min(count, problem.k))
        instance = paper.preprocess(problem.variables, estimate, paper.Parameters(eps))
        guess = paper.read_guess(problem, instance, Subset(reference))
        assignment = [random.choice([None, 0]) for _ in range(count)]
        data = {"Xs": problem.variables, "k": problem.k, "eps": eps, "reference": reference}
        data["a"] = f"({term(list(map(option, assignment)))} : assignment)"
        wanted = santa_data(paper.santa_instance(problem, instance, guess)) | {
            "E": estimate,
            "Ys": instance.variables,
            "Levels": instance.levels[:-1],
            "Guess": tuple(sorted(guess.estimates.items())),
            "Output": paper.assigned(Assignment(assignment)).subset,
        }
        features = {
            "light": guess.light is not None,
            "no light": guess.light is None,
            "capped": instance.capped != instance.original,
            "implied": len(guess.dimensions) < len(guess.estimates),
        }
        yield data, wanted, features


def test_the_support_the_guess_the_instance_and_the_output_agree():
    inputs, expected, features = zip(*runs(), strict=True)
    for found, wanted in zip(computed(STEPS, [(data, RUN) for data in inputs]), expected, strict=True):
        # Coq keeps equal values apart.
        assert found | {"Ys": tuple(map(Distribution, found["Ys"]))} == wanted
    assert [name for name in features[0] if not any(run[name] for run in features)] == []


def test_the_parameters_and_a_shortened_estimate_agree():
    epsilons = [Rational(1), Rational(16, 30), Rational(1, 10), Rational(3, 100)]
    values = [Rational(top, bottom) for top in (1, 5**20, 3**40) for bottom in (2**24 - 1, 2**24, 7**30)]
    steps = {
        "Eps": "map probemax_eps epsilons",
        "Deltas": "map delta Eps",
        "Short": "map short_estimate values",
    }
    [found] = computed(STEPS, [({"epsilons": epsilons, "values": values}, steps)])
    parameters = list(map(paper.Parameters.for_epsilon, epsilons))
    assert found == {
        "Eps": tuple(p.eps for p in parameters),
        "Deltas": tuple(p.delta for p in parameters),
        "Short": tuple(map(paper.short_estimate, values)),
    }
    # Corollary 4.3 and the scheme are stated for this violation.
    assert all(p.violation == p.eps**3 / 12 for p in parameters)


def test_the_logarithms_agree_at_a_fine_delta():
    delta = paper.Parameters.for_epsilon("1/10").delta
    chances = [Rational(1), Rational(1, 2), Rational(1, 214), Rational(2, 214**9), 1 - Rational(1, 3**20)]
    [found] = computed(STEPS, [({"d": delta, "chances": chances}, {"Bounds": "map (log_bounds d) chances"})])
    assert found["Bounds"] == tuple((paper.demand(p, delta), paper.load(p, delta)) for p in chances)


def test_the_grid_has_the_same_guesses():
    laws = [Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1}), Distribution({5: 1})]
    cases, expected = [], []
    for k, eps in ((k, Rational(1, q)) for k in (1, 2, 5) for q in (2, 3)):
        problem = ProbeMax(laws, k)
        instance = paper.preprocess(laws, paper.greedy_estimate(problem), paper.Parameters(eps))
        data = {"Xs": laws, "k": k, "eps": eps, "E": instance.estimate}
        cases.append((data, {"Grid": "grid eps E (preprocess eps E Xs) k"}))
        expected.append(Counter(tuple(g.estimates.items()) for g in paper.grid_guesses(problem, instance)))
    assert [Counter(found["Grid"]) for found in computed(STEPS, cases)] == expected
