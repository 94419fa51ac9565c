import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, Prophets, Rational, load
from exactstoch.core.run import Run
from exactstoch.errors import InvalidProof
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.regions import WHOLE, Region
from exactstoch.prophets.proof.rules import (
    MAX_WAITING_REGIONS,
    Close,
    Drop,
    Evaluate,
    Level,
    Point,
    ProphetsProof,
    Split,
    Table,
    Tree,
    check_bound,
    level_bound,
)
from exactstoch.prophets.proof.subsets import Recurrence, Subsets
from exactstoch.prophets.reference import optimum
from exactstoch.prophets.search import driver, search
from tests.prophets.instances import scattered
from tests.support import DIE, TINY, accepted_tamperings, awkward_variables, certified

# Its gambles, from 0: 2 with probability 1/2, a sure 2, and 3 with probability 1/4. The optimum is 9/4.
PAIR = Prophets([Distribution({0: "1/2", 1: "1/4", 3: "1/4"}), Distribution({2: 1})])
BEST = Rational(9, 4)
AT_TOP = Point(whole=(2,))


def proves(problem, bound, argument):
    try:
        check_bound(problem, Rational(bound), ProphetsProof(argument))
    except InvalidProof:
        return False
    return True


@pytest.fixture
def trees_only(monkeypatch):
    monkeypatch.setattr(driver, "_SMALL_TABLE_WORK", -1)
    monkeypatch.setattr(driver, "_LARGEST_TABLE_WORK", -1)


@pytest.mark.parametrize(
    ("argument", "bound"),
    [
        (Level(Rational(2)), BEST),
        (Level(Rational(0)), 3),
        (Table((0, 1, 0)), BEST),
        (Tree(8, (Split(0), Evaluate(), Evaluate())), BEST),
        (Tree(8, (Split(0, high_first=True), Evaluate(), Evaluate())), BEST),
        (Tree(0, (Split(2), Evaluate())), Rational(5, 2)),
        (Tree(64, (Drop(AT_TOP, (0,)), Evaluate())), BEST),
    ],
)
def test_a_proof_shows_its_bound_and_nothing_less(argument, bound):
    assert proves(PAIR, bound, argument)
    assert not proves(PAIR, bound - TINY, argument)


def test_a_tangent_proves_exactly_what_it_reaches():
    region = Region.of_all_choices(Gambles(PAIR.variables), 64)
    tangent, unit = region.tangent({2: WHOLE}), Rational(3, 2 ** (64 + region.gambles.bits))
    assert BEST < 3 - tangent.loss * unit < BEST + Rational(1, 10**15)
    for point in (AT_TOP, Point(partial=((2, WHOLE), (0, 0)))):
        assert proves(PAIR, 3 - tangent.loss * unit, Tree(64, (Close(point),)))
        assert not proves(PAIR, 3 - (tangent.loss + Rational(1, 2)) * unit, Tree(64, (Close(point),)))
    dropping = Tree(64, (Drop(AT_TOP, (0,)),))
    with pytest.raises(InvalidProof, match="steps end"):
        check_bound(PAIR, 3 - (tangent.loss + tangent.regrets[0]) * unit, ProphetsProof(dropping))
    with pytest.raises(InvalidProof, match=r"step 0: .*dropped"):
        check_bound(PAIR, 3 - (tangent.loss + tangent.regrets[0] + 1) * unit, ProphetsProof(dropping))


@pytest.mark.parametrize(
    "argument",
    [
        Table((0, 1, 1)),
        Tree(64, ()),
        Tree(64, (Split(0), Evaluate())),
        Tree(64, (Drop(AT_TOP, (2,)), Evaluate())),
        Tree(64, (Drop(AT_TOP, (0, 2)), Evaluate())),
        Tree(64, (Close(Point(whole=(0,))),)),
    ],
)
def test_a_forgery_of_the_second_best_value_is_refused(argument):
    assert not proves(PAIR, 2, argument)


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        (Level(Rational(-1)), "level must"),
        (Level(Rational(5, 2)), "level must"),
        (Table((0, 1)), "2 entries, not 3"),
        (Table((0, 1, 0, 0)), "4 entries, not 3"),
        (Table((1, 1, 0)), "state 1"),
        (Table((0, -1, 0)), "state 2"),
        (Table((0, 1, 10**30)), "state 3"),
        (Tree(-1, (Evaluate(),)), "precision"),
        (Tree(2**16 + 1, (Evaluate(),)), "precision"),
        (Tree(10**30, (Evaluate(),)), "precision"),
        (Tree(8, (Evaluate(), Evaluate())), "step 1 comes after"),
        (Tree(8, (Split(1),)), "not open"),
        (Tree(8, (Split(-1),)), "not open"),
        (Tree(8, (Drop(Point(), (0, 3)),)), "not open"),
        (Tree(8, (Close(Point(whole=(10**30,))),)), "not open"),
        (Tree(8, (Close(Point(partial=((0, 1), (2, -1)))),)), "share"),
        (Tree(8, (Close(Point(partial=((0, WHOLE + 1),))),)), "share"),
    ],
)
def test_a_malformed_proof_is_refused_even_for_a_true_bound(argument, message):
    with pytest.raises(InvalidProof, match=message):
        check_bound(PAIR, Rational(100), ProphetsProof(argument))


def test_a_negative_value_is_no_level():
    assert not proves(Prophets([Distribution({-1: 1})]), -1, Level(Rational(-1)))
    assert not proves(Prophets([Distribution({"-1/2": 1})]), Rational(-1, 2), Level(Rational(-1, 2)))
    assert proves(Prophets([Distribution({"1/2": 1})]), 1, Level(Rational(1, 2)))


def test_the_empty_state_of_a_table_is_worth_nothing():
    problem = Prophets([Distribution({-5: "1/2", 3: "1/2"})])
    assert proves(problem, Rational(3, 2), Table((0,)))
    assert not proves(problem, Rational(3, 2) - TINY, Table((0,)))
    assert proves(Prophets([]), 0, Table(()))


def test_one_justified_gamble_does_not_excuse_the_rest_of_a_drop():
    with pytest.raises(InvalidProof, match="dropped"):
        check_bound(PAIR, BEST, ProphetsProof(Tree(64, (Drop(AT_TOP, (0, 2)), Evaluate()))))


def test_the_limit_on_precision_falls_as_gambles_grow_many():
    assert proves(PAIR, 3, Tree(2**16, (Evaluate(),)))
    many = Prophets([DIE] * 700)
    assert not proves(many, 6, Tree(2**28 // 4201 + 1, (Evaluate(),)))


@given(awkward_variables(5, negative=True))
def test_every_level_bounds_the_optimum(variables):
    levels = {Rational(0), *(value for x in variables for value in x.values if value > 0)}
    assert min(level_bound(variables, level) for level in levels) >= optimum(Prophets(variables))


@given(awkward_variables(5, negative=True))
def test_each_state_of_a_table_is_worth_the_optimum_of_its_variables(variables):
    subsets = Subsets(variables)
    recurrence, worth = Recurrence(subsets), [0]
    for state in range(1, subsets.count):
        worth.append(max(recurrence.options(state, worth).values()))
        places = zip(subsets.groups, subsets.strides, strict=True)
        unseen = [j for group, stride in places for j in group[: state // stride % (len(group) + 1)]]
        assert Rational(worth[state], recurrence.unit) == optimum(Prophets(variables[j] for j in unseen))
    assert Rational(worth[-1], recurrence.unit) == optimum(Prophets(variables))


@pytest.mark.parametrize("problem", [scattered(22, 0), scattered(200, 0), Prophets([DIE] * 60_000)])
def test_a_table_that_would_not_fit_is_refused_at_once(problem):
    with pytest.raises(InvalidProof, match="too large"):
        check_bound(problem, Rational(1000), ProphetsProof(Table((0,) * 60_000)))


def test_only_so_many_regions_may_wait():
    problem = Prophets(Distribution({i + 1: "1/2", i + 100: "1/2"}) for i in range(40))
    for splits, allowed in ((MAX_WAITING_REGIONS - 1, True), (MAX_WAITING_REGIONS, False)):
        steps = (*map(Split, range(splits)), *[Evaluate()] * (splits + 1))
        assert proves(problem, 200, Tree(8, steps)) == allowed


@given(st.integers(0, 999), st.data())
def test_no_steps_prove_less_than_the_optimum(seed, data):
    problem = Prophets(scattered(2, seed, 3, 9).variables * 2)
    bound = optimum(problem) - TINY
    waiting, steps = [Region.of_all_choices(Gambles(problem.variables), 128)], []
    while waiting:
        region = waiting.pop()
        if region.widths and len(steps) < 30 and region.ceiling() > bound:
            steps.append(Split(data.draw(st.sampled_from(list(region.widths)))))
            waiting += filter(None, (region.part(steps[-1].pivot, high) for high in (True, False)))
        else:
            steps.append(Evaluate())
    assert not proves(problem, bound, Tree(128, tuple(steps)))


@pytest.mark.parametrize("seed", range(8))
def test_the_proof_of_an_optimum_proves_nothing_less(trees_only, seed):
    problem = scattered(12, seed)
    found = search(problem, Run())
    assert proves(problem, found.bound, found.proof.argument)
    assert not proves(problem, found.bound - TINY**4, found.proof.argument)


def assert_tampering_proves_nothing_false(result, form):
    certificate = result.certificate()
    assert certificate["proof"]["argument"]["form"] == form
    for changed in accepted_tamperings(certificate):
        best, stated = optimum(load(changed["instance"])), changed["result"]
        assert Rational(stated["value"]) <= best <= Rational(stated["bound"])
        assert stated["status"] != "optimal" or Rational(stated["value"]) == best


def test_tampering_with_a_table():
    assert_tampering_proves_nothing_false(certified(scattered(3, 1, atoms=3)), "table")


def test_tampering_with_a_level():
    assert_tampering_proves_nothing_false(certified(scattered(3, 1, atoms=3), time_limit=0), "level")


@pytest.mark.parametrize("epsilon", [0, "1/100"])
def test_tampering_with_a_tree(trees_only, epsilon):
    assert_tampering_proves_nothing_false(certified(scattered(4, 1, atoms=3), epsilon=epsilon), "tree")
