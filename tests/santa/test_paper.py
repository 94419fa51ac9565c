"""Delta, and the scheme's steps one by one."""

import random
from itertools import islice, product

import pytest

from exactstoch import Assignment, Budget, InputError, Job, Ledger, Machine, Rational, Run, SantaClaus
from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.lp.problem.model import dot, within
from exactstoch.santa import lemmas, paper, scheme
from exactstoch.santa.paper import indicator
from exactstoch.santa.reference import feasible_assignments, is_feasible
from exactstoch.santa.scheme import Parameters, Quota
from tests.santa.instances import TINY, awkward, identical_machines, planted

HALF = Rational(1, 2)


@pytest.mark.parametrize(
    ("eps", "m", "d", "t"), list(product([HALF, Rational(1, 10)], [1, 3], [1, 2], [1, 50]))
)
def test_delta_is_the_largest_that_claim_2_4_allows(eps, m, d, t):
    k, (low, high) = 1 / scheme.needed_delta(eps, m, d, t), log_bounds(Rational(2 * m * d * t), 200)
    assert k.denominator == 1
    assert (k - 1) * eps**3 < 16 * t * low and k * eps**3 >= 16 * t * high


def test_the_papers_delta_serves_for_the_most_types_that_it_allows():
    assert scheme.paper_delta(HALF, 1, 1) == Rational(1, (256 * 144) ** 3)
    for eps, m, d in product([HALF, Rational(1, 10)], [1, 2], [1, 2]):
        delta = scheme.paper_delta(eps, m, d)
        most_types = (scheme.segment(Rational(1), Parameters(eps, delta)) + 1) ** (m * d)
        assert delta <= scheme.needed_delta(eps, m, d, most_types)


def test_delta_follows_the_real_number_of_types():
    for loads, count in (([1] * 40, 1), ([1, 2, 4] * 10, 3), ([2**k for k in range(6)], 6)):
        types = scheme.classify(identical_machines(loads, [40]), HALF)
        assert len(types.classes) == count and types.calibrated
        assert types.parameters.delta == scheme.needed_delta(HALF / 2, 1, 1, count)


@pytest.mark.parametrize(
    ("epsilon", "delta", "reason"),
    [
        (0, None, "above 0"),
        (2, None, "at most 1"),
        (0.5, None, "float"),
        (HALF, "2/3", "1/k"),
        (HALF, 0, "1/k"),
    ],
)
def test_bad_parameters_are_explained(epsilon, delta, reason):
    with pytest.raises(InputError, match=reason):
        scheme.classify(identical_machines([1], [1]), epsilon, delta=delta)


def test_segments_are_closed_above():
    parameters = Parameters(Rational(1, 3), Rational(1, 100))
    assert scheme.segment(Rational(0), parameters) == 0
    for q in range(16):
        end = parameters.delta * (1 + parameters.eps) ** q
        assert [scheme.segment(end + nudge, parameters) for nudge in (-TINY, 0, TINY)] == [q, q, q + 1]


def test_a_segment_is_found_without_its_power():
    assert scheme.segment(Rational(1), Parameters(Rational(1, 10**12), HALF)) == 693_147_180_561


def test_classes_are_the_jobs_of_one_type_vector():
    for seed in range(10):
        problem, _ = planted(30, seed, Rational(1, 4), m=2, dimensions=1)
        types = scheme.classify(problem, Rational(1), delta=Rational(1, 4))
        vectors = [scheme.type_vector(types, t) for t in range(len(types.classes))]
        assert len({tuple(vector.values()) for vector in vectors}) == len(vectors) < 30
        for j, pair in product(range(30), problem.active):
            assert (
                scheme.segment(problem.share(j, *pair), types.parameters) == vectors[types.class_of[j]][pair]
            )


def axes(types, i, t):
    """The choices at one pair-vertex, written out from the manual: counts, then each small load."""
    eps, delta = types.parameters.eps, types.parameters.delta
    most, few = min(len(types.classes[t]), types.problem.capacities[i]), int(2 / delta)
    counts = [(count, count) for count in range(min(most, few) + 1)]
    for count in range(few + 1, most + 1):
        if count == few + 1 or counts[-1][1] < (1 - eps / 2) * count:
            counts.append((few // 2, count))
    step = eps / len(types.classes)
    levels = [k * step for k in range(int(1 / step) + 1) if k * step <= most * delta]
    return counts, {d: levels for d in types.problem.active_dimensions[i] if types.is_small((i, t), d)}


def test_the_guess_read_off_a_solution_is_in_the_grid():
    many = positive = 0
    for seed in range(40):
        generator = random.Random(seed)
        problem, hidden = planted(generator.randint(1, 40), seed, HALF, m=2, dimensions=1 + seed % 2)
        types = scheme.classify(problem, Rational(1), delta=Rational(1, generator.randint(1, 5)))
        guess, size = scheme.read_guess(types, hidden), 1
        assert lemmas.describes(types, guess, indicator(hidden))
        for i, t in product(range(2), range(len(types.classes))):
            (counts, loads), quota = axes(types, i, t), guess.get((i, t), Quota(0, 0))
            assert (quota.lower, quota.upper) in counts
            assert all(load in loads[d] for d, load in quota.small_loads.items())
            many, positive = many + (quota.lower < quota.upper), positive + len(quota.small_loads)
            size *= len(counts)
            for levels in loads.values():
                size *= len(levels)
        assert scheme.grid_size(types) == size
    assert many > 10 and positive > 10


def test_the_guess_of_every_feasible_assignment_promises_enough():
    for seed in range(60):
        problem = awkward(seed, most_jobs=4)
        types = scheme.classify(problem, HALF, delta=Rational(1, 1 + seed % 4))
        for solution in feasible_assignments(problem):
            assert lemmas.promises_enough(types, scheme.read_guess(types, solution))


def test_the_program_on_blocks_is_feasible_exactly_when_the_whole_one_is():
    outcomes = []
    for seed in range(60):
        generator = random.Random(seed)
        problem, _ = planted(12, seed, 2, m=2)
        types = scheme.classify(problem, Rational(1, 10), delta=HALF)
        assert len(types.classes) == 1
        guess = {
            (i, 0): Quota(
                4, generator.randint(4, 6), {d: generator.randint(8, 14) * types.step for d in range(2)}
            )
            for i in range(2)
        }
        y = scheme.solve_program(types, guess)
        assert (y is None) == (paper.lp_solution(types, guess, Budget()) is None)
        if y is not None:
            lemmas.solves_program(Ledger(), types, guess, y)
        outcomes.append(y is None)
    assert 10 < sum(outcomes) < 50


def test_on_every_guess_of_a_grid_the_fast_lp_solves_the_printed_one():
    solved = refuted = 0
    for seed in range(12):
        problem, _ = planted(4 + seed % 3, seed, m=2, dimensions=1)
        types = scheme.classify(problem, Rational(1), delta=Rational(1, 1 + seed % 2))
        columns = list(product(range(2), range(len(problem.jobs))))
        for guess in islice(paper.grid(types), 0, 300, 3):
            fast, printed = scheme.solve_program(types, guess), paper.lp_solution(types, guess, Budget())
            assert (fast is None) == (printed is None)
            solved, refuted = solved + (fast is not None), refuted + (fast is None)
            if fast is not None:
                lemmas.solves_program(Ledger(), types, guess, printed)
                model, point = paper.linear_program(types, guess), [fast.get(c, 0) for c in columns]
                assert all(map(within, point, model.column_bounds))
                assert all(map(within, (dot(row, point) for row in model.rows), model.row_bounds))
    assert solved > 100 and refuted > 100


def test_the_grid_has_its_stated_size_and_the_guess_of_every_assignment():
    for seed in range(12):
        problem, hidden = planted(3 + seed % 4, seed, HALF, m=1 + seed % 2, dimensions=1)
        types = scheme.classify(problem, Rational(1), delta=Rational(1))
        grid = list(paper.grid(types))
        assert len(grid) == scheme.grid_size(types) and scheme.read_guess(types, hidden) in grid


def test_the_papers_algorithm_solves_every_feasible_instance():
    outcomes = []
    for seed in range(30):
        problem, run = awkward(seed, most_jobs=3), Run()
        parameters = Parameters.for_epsilon(problem, Rational(1, 10), len(problem.jobs))
        drawn = paper.paper_algorithm(problem, parameters, run)
        if drawn is None:
            assert not is_feasible(problem)
        else:
            problem.require_feasible(drawn, Rational(1, 10))
        outcomes.append(drawn is None)
    assert 0 < sum(outcomes) < 30


def test_the_papers_algorithm_checks_each_claim_on_the_guess_of_a_reference():
    problem = SantaClaus([Machine(301, [1000])], [Job([[700]]), *[Job([[1]])] * 310])
    reference, run = Assignment((0,) * 301 + (None,) * 10), Run()
    types = scheme.classify(problem, Rational(1))
    guesses = [scheme.read_guess(types, reference)]
    assert paper.paper_algorithm(problem, types.parameters, run, guesses, reference) is not None
    tallies = run.ledger.tallies()
    assert all(tallies[claim].held for claim in ("lemma-2.2", "lemma-2.3", "claim-2.4", "claim-2.5"))


def test_a_small_load_is_capped_at_one():
    problem = SantaClaus([Machine(None, [2, 20])], [Job([[1, 1]])] * 20)
    types = scheme.classify(problem, HALF, delta=HALF)
    assert scheme.read_guess(types, Assignment((0,) * 20))[0, 0].small_loads == {0: 1, 1: 1}
