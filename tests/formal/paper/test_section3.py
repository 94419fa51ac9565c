"""Coq's steps for prophets are those of prophets/paper.py."""

from random import Random

from exactstoch import Assignment, Distribution, Prophets, Rational
from exactstoch.prophets import lemmas, paper, scheme
from tests.formal.checking import needs_coq
from tests.formal.paper.computing import computed, option, santa_data
from tests.formal.paper.instances import SEEDS, variables

pytestmark = needs_coq
STEPS = "paper.section3.Steps"
RUN = {
    "B": "partition Xs eps order",
    "Guess": "let g := read_guess Xs eps B in (estimate g, (bases g, deltas g))",
    "Machines": "machines (read_guess Xs eps B)",
    "Jobs": "jobs Xs (read_guess Xs eps B)",
    "Witness": "as_assignment (length Xs) B",
    "Placement": "place (read_guess Xs eps B) a",
    "Output": "output Xs (read_guess Xs eps B) a",
    "Schedule": "let (i, rest) := t_min Xs (read_guess Xs eps B) Placement in (i, worth Xs rest)",
    "Estimates": "rev (estimates eps (worth Xs (seq 0 (length Xs))))",
    "Last": "last_point eps",
}


def runs():
    for random in map(Random, SEEDS):
        problem = Prophets(variables(random, 7, negative=True))
        count, eps = len(problem.variables), Rational(1, random.choice([2, 3, 4, 7, 10, 20]))
        order = random.sample(range(count), count)
        if not any(paper.estimates(problem, eps)):
            continue
        buckets = paper.partition(problem, order, eps)
        guess = paper.read_guess(buckets, eps)
        witness = paper.as_assignment(problem, buckets.members).assignment
        others = [None, *range(len(guess.bases))]
        assignment = [bucket if random.random() < 0.6 else random.choice(others) for bucket in witness]
        placement = paper.place(guess, Assignment(assignment))
        policy = problem.best_policy(paper.final_order(placement))
        data = {"Xs": problem.variables, "eps": eps, "order": order, "a": list(map(option, assignment))}
        yield (
            data,
            santa_data(paper.santa_instance(problem, guess))
            | {
                "B": buckets.members,
                "Guess": (guess.estimate, (guess.bases, guess.deltas)),
                "Witness": witness,
                "Placement": placement,
                "Output": tuple(zip(policy.order, policy.thresholds, strict=True)),
                "Schedule": lemmas.schedule(problem, guess, placement)[:2],
                "Estimates": tuple(paper.estimates(problem, eps)),
                "Last": paper.last_point(eps),
            },
        )


def test_the_buckets_the_guess_the_instance_and_the_output_agree():
    inputs, expected = zip(*runs(), strict=True)
    for found, wanted in zip(computed(STEPS, [(data, RUN) for data in inputs]), expected, strict=True):
        assert found == wanted
    assert any(len(bucket) > 1 for run in expected for bucket in run["B"])
    assert len({run["Schedule"][0] for run in expected}) > 3


def test_the_inner_parameter_agrees():
    epsilons = [Rational(1), Rational(7, 20), Rational(1, 10), Rational(3, 100)]
    [found] = computed(STEPS, [({"epsilons": epsilons}, {"eps": "map prophets_eps epsilons"})])
    assert found["eps"] == tuple(paper.Parameters.for_epsilon(epsilon).eps for epsilon in epsilons)


def test_the_grid_has_the_same_guesses():
    """The smallest grid has 1.6 million, so the guesses of one estimate with no jump stand for them."""
    problem, eps = Prophets([Distribution({3: 1})] * 3), Rational(1, 2)
    first = next(paper.all_guesses(problem, eps))
    data = {"Xs": problem.variables, "eps": eps, "E": first.estimate}
    parts = {
        "Jumps": "jump_counts Xs eps",
        "Pairs": "map (fun g => (bases g, deltas g)) (guesses_at eps E 0)",
    }
    [found] = computed(STEPS, [(data, parts)])
    points = [t * first.unit for t in range(paper.last_point(eps) + 1)]
    assert found["Pairs"] == tuple(((base,), (delta,)) for base in points for delta in points)
    per_estimate = sum(len(found["Pairs"]) ** (2 * jumps + 1) for jumps in found["Jumps"])
    assert scheme.grid_size(problem, eps) == len(list(paper.estimates(problem, eps))) * per_estimate
