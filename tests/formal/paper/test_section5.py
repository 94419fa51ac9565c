"""Coq's steps for Adaptive ProbeMax are those of adaptive/paper.py."""

from random import Random

from exactstoch import AdaptiveProbeMax, Assignment, Rational
from exactstoch.adaptive import paper
from tests.formal.checking import needs_coq
from tests.formal.paper.computing import computed, option, santa_data, term
from tests.formal.paper.instances import SEEDS, variables

pytestmark = needs_coq
RUN = {
    "Valid": "test_guess I g",
    "Quotas": "map (fun q => (blocks q, count q, estimates q)) (quotas (read_guess I g 1 a))",
    "Machines": "machines I (read_guess I g 1 a)",
    "Jobs": "jobs I (read_guess I g 1 a)",
    "Blocks": "map (to_blocks g a) (block_list g)",
    "Probes": "heaviest_path I g (fun b => length (to_blocks g a b))",
}


def any_policy(random, instance):
    size, levels = random.randint(1, 4), instance.levels
    rows = (tuple(random.choice([None, *range(b + 1, size)]) for _ in levels) for b in range(size))
    structure = paper.Structure(tuple(rows))
    configurations = paper.configurations_of(structure)
    places = [random.choice(configurations) for _ in instance.variables]
    blocks = (tuple(j for j, place in enumerate(places) if b in place) for b in range(size))
    return paper.BlockPolicy(structure, tuple(blocks))


def coq_guess(guess, levels):
    """The structure and the configurations, without their figures."""
    structure = guess.structure
    branches = [list(map(option, row)) for row in structure.branches]
    entries = [structure.entries.get(b, len(levels)) for b in range(len(branches))]
    quotas = [f"(Build_quota {term(blocks)} 0%nat [])" for blocks in guess.quotas]
    return f"Build_guess {' '.join(map(term, (branches, entries, quotas, guess.delta_squared)))}"


def runs():
    for random in map(Random, SEEDS):
        fine = Rational(1, random.choice([3, 8, 50]))
        parameters = paper.Parameters(eps=Rational(1, 2), theta=fine, delta_squared=fine, phi=fine)
        instance = paper.discretise(AdaptiveProbeMax(variables(random, 5), random.randint(1, 4)), parameters)
        policy, levels = any_policy(random, instance), range(len(instance.levels))
        guess = paper.read_guess(instance, policy)
        places = paper.to_assignment(instance, guess, policy).assignment
        data = {
            "I": f"Build_instance {term(instance.variables)} {term(instance.levels)}",
            "g": coq_guess(guess, levels),
            "a": f"({term(list(map(option, places)))} : assignment)",
        }
        wanted = santa_data(paper.santa_instance(instance, guess)) | {
            "Valid": True,
            "Quotas": tuple(((c, q.count), tuple(map(q.cdf.get, levels))) for c, q in guess.quotas.items()),
            "Blocks": paper.to_blocks(guess, Assignment(places)).blocks,
            "Probes": policy.probes,
        }
        # Corollary 5.3 is stated for this violation.
        assert paper.violation(guess) == guess.delta_squared / 2
        features = {
            "shared": any(len(blocks) > 1 for blocks in guess.quotas),
            "entered late": any(guess.structure.entries.values()),
            "infinite load": any(0 in q.cdf and not instance.cdf([0])[0] for q in guess.quotas.values()),
        }
        yield data, wanted, features


def test_the_guess_the_instance_and_the_blocks_agree():
    inputs, expected, features = zip(*runs(), strict=True)
    results = computed("paper.section5.Examples", [(data, RUN) for data in inputs])
    for found, wanted in zip(results, expected, strict=True):
        assert found | {"Blocks": tuple(tuple(sorted(block)) for block in found["Blocks"])} == wanted
    assert [name for name in features[0] if not any(run[name] for run in features)] == []
