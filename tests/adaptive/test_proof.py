"""Whatever a proof says, the bound that it yields is true, and is what the rule's definition gives."""

from functools import cache
from itertools import pairwise, product

import pytest

from exactstoch import AdaptiveProbeMax, Distribution, Rational, solve, verify
from exactstoch.adaptive.kind import KIND
from exactstoch.adaptive.proof import rules as proof
from exactstoch.adaptive.proof.priced import WHOLE, Coarse, array, clipped_best
from exactstoch.adaptive.proof.relaxation import FreeBounds, Game, all_values, common_price_bound
from exactstoch.adaptive.proof.rules import (
    AdaptiveProof,
    Case,
    Cases,
    CommonPrice,
    Enumerate,
    Prices,
    StatePrices,
    Table,
)
from exactstoch.adaptive.reference import optimum
from exactstoch.arithmetic.coins import Coins
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.core.variables import copies
from exactstoch.errors import InvalidProof
from tests.adaptive.instances import KNOWN_GAP, pick, shaped, small
from tests.support import accepted_tamperings

HAIR = Rational(1, 10**40)
WHOLE_GRID = (0, 1, 2, 3)
ROWS = ((0, 0, 0),)


def proves(problem, argument, bound):
    try:
        proof.check_bound(problem, bound, AdaptiveProof(argument))
    except InvalidProof:
        return False
    return True


def assert_yields(problem, argument, bound, error=0):
    assert bound >= optimum(problem)
    assert not proves(problem, argument, bound - HAIR)
    assert proves(problem, argument, bound + error)


def some(coins, items):
    return tuple(item for item in items if coins.below(2))


def laws_of(problem):
    """Each law with its copies, of which no policy needs more than k."""
    groups = copies(variable.atoms for variable in problem.variables)
    return [(problem.variables[group[0]], group[: problem.k]) for group in groups]


class OnGrid:
    """The instance with each value split between its neighbours on a random grid, in exact numbers."""

    def __init__(self, problem, coins):
        values = all_values(problem)
        self.positions = (0, *some(coins, range(1, len(values) - 1)), len(values) - 1)
        self.points = [values[position] for position in self.positions]
        self.k = min(problem.k, len(problem.variables))
        self.unit = WHOLE / min(values[-1], problem.k * max(x.mean for x in problem.variables))
        self.laws = [[pair for atom in x.atoms for pair in self._split(*atom)] for x, _ in laws_of(problem)]
        self.copies = [len(members) for _, members in laws_of(problem)]

    def _split(self, value, mass):
        high = next(level for level, point in enumerate(self.points) if point >= value and level)
        share = (value - self.points[high - 1]) / (self.points[high] - self.points[high - 1])
        return [(high - 1, mass * (1 - share)), (high, mass * share)]

    def expect(self, law, level, table):
        return sum(mass * [*table, 0][max(level, seen)] for seen, mass in self.laws[law])

    def probe(self, law, level, gains):
        rises = (mass * (self.points[max(level, seen)] - self.points[level]) for seen, mass in self.laws[law])
        return sum(rises) * self.unit + self.expect(law, level, gains)


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        (CommonPrice(-HAIR), "negative"),
        (CommonPrice(Rational(1, 3**300)), "too many digits"),
        (CommonPrice(Rational(3**300)), "too many digits"),
        (Prices((), (0, 0, 0)), "misses an end"),
        (Prices((1, 3), (0, 0, 0)), "misses an end"),
        (Prices((-1, 3), (0, 0, 0)), "misses an end"),
        (Prices((0, 2), (0, 0, 0)), "misses an end"),
        (Prices((0, 4), (0, 0, 0)), "misses an end"),
        (Prices((0, 2, 1, 3), (0, 0, 0)), "does not increase"),
        (Prices((0, 1, 1, 3), (0, 0, 0)), "does not increase"),
        (Prices(WHOLE_GRID, (0,)), "wrong length"),
        (Prices(WHOLE_GRID, (0, 0, 0, 0)), "wrong length"),
        (Prices(WHOLE_GRID, (0, -1, 0)), "negative or too large"),
        (Prices(WHOLE_GRID, (0, WHOLE + 1, 0)), "negative or too large"),
        (Prices(WHOLE_GRID, (0, 2**70, 0)), "negative or too large"),
        (StatePrices(WHOLE_GRID, (-1,), (ROWS, ROWS)), "known laws in order"),
        (StatePrices(WHOLE_GRID, (3,), (ROWS, ROWS)), "known laws in order"),
        (StatePrices(WHOLE_GRID, (1, 1), (ROWS * 2, ROWS * 2)), "known laws in order"),
        (StatePrices(WHOLE_GRID, (), ((), ())), "wrong shape"),
        (StatePrices(WHOLE_GRID, (0,), (ROWS,)), "wrong shape"),
        (StatePrices(WHOLE_GRID, (0,), (ROWS, ROWS * 2)), "wrong shape"),
        (StatePrices(WHOLE_GRID, (0,), (ROWS, ((0, 0),))), "wrong length"),
        (StatePrices(WHOLE_GRID, (0,), (((0, -1, 0),), ROWS)), "negative or too large"),
        (StatePrices(WHOLE_GRID, (0,), (ROWS,), (1,)), "do not add up to k"),
        (StatePrices(WHOLE_GRID, (0,), (ROWS,), (10**30,)), "do not add up to k"),
        (StatePrices(WHOLE_GRID, (0,), (ROWS, ROWS), (0, 2)), "is empty"),
        (StatePrices(WHOLE_GRID, (0,), (ROWS, ROWS), (3, -1)), "is empty"),
        (StatePrices(WHOLE_GRID, (0,), (ROWS, ROWS), (2,)), "wrong shape"),
        (StatePrices(WHOLE_GRID, (0,), (((0, 3, 0),),), (2,)), "by a whole number"),
        (Cases((Table(0, 0, ()),)), "for no state"),
        (Cases((Table(3, 0, ()),)), "for no state"),
        (Cases((Table(1, -1, ()),)), "for no state"),
        (Cases((Table(1, 4, ()),)), "for no state"),
        (Cases((Table(1, 0, (Case(0),)),)), "parent"),
        (Cases((Table(1, 0, (Case(), Case(), Case(0))),)), "parent"),
        (Cases((Table(1, 0, (Case(), Case(0), Case(1))),)), "nested"),
        (Cases((Table(1, 0, (Case(added=(3,)),)),)), "unknown variable"),
        (Cases((Table(1, 0, (Case(added=(-1,)),)),)), "unknown variable"),
        (Cases((Table(1, 0, (Case(watched=(10**12,)),)),)), "unknown variable"),
        (Cases((Table(1, 0, (Case(rechecked=(-1,)),)),)), "rechecks"),
        (Cases((Table(1, 1, (Case(rechecked=(1,)),)),)), "rechecks"),
    ],
)
def test_a_malformed_proof_is_refused(argument, message):
    with pytest.raises(InvalidProof, match=message):
        proof.check_bound(KNOWN_GAP, Rational(10**9), AdaptiveProof(argument))


def test_prices_need_a_probe_and_a_positive_value():
    assert not proves(AdaptiveProbeMax(KNOWN_GAP.variables, 0), Prices(WHOLE_GRID, (0, 0, 0)), Rational(9))
    assert not proves(AdaptiveProbeMax([Distribution({0: 1})], 1), Prices((0,), (0,)), Rational(9))


@pytest.mark.parametrize(
    ("limit", "argument"),
    [
        ("priced.MAX_CELLS", Prices(WHOLE_GRID, (0, 0, 0))),
        ("priced.MAX_STEPS", Prices(WHOLE_GRID, (0, 0, 0))),
        ("relaxation.MAX_TABLE_BYTES", Cases(())),
        ("relaxation.MAX_TABLE_STEPS", Cases(())),
        ("relaxation.MAX_TABLE_BYTES", Enumerate()),
        ("subsets.MAX_CELLS", Enumerate()),
    ],
)
def test_a_short_proof_cannot_ask_for_a_huge_table(limit, argument, monkeypatch):
    assert proves(KNOWN_GAP, argument, Rational(9))
    monkeypatch.setattr(f"exactstoch.adaptive.proof.{limit}", 11)
    assert not proves(KNOWN_GAP, argument, Rational(9))


def test_a_common_price_gives_the_value_of_pandoras_box():
    for seed, price in product(range(25), map(Rational, (0, "1/7", 2, 9))):
        problem = small(seed)

        @cache
        def boxes(closed, best, problem=problem, price=price):
            opened = (
                sum(p * boxes(closed - {j}, max(best, x)) for x, p in problem.variables[j].atoms) - price
                for j in closed
            )
            return max([best, *opened])

        bound = problem.k * price + boxes(frozenset(range(len(problem.variables))), 0)
        assert common_price_bound(problem, price) == bound
        assert_yields(problem, CommonPrice(price), bound)


def test_any_prices_give_the_bound_of_their_definition():
    for seed in range(60):
        problem, coins = small(seed), Coins(seed)
        grid = OnGrid(problem, coins)
        prices = [coins.below(pick(coins, (1, WHOLE // 50, WHOLE // 4, WHOLE))) for _ in grid.laws]
        gains = [0] * (len(grid.points) - 1)
        for _ in range(grid.k):
            gains = [
                max(0, *(grid.probe(law, level, gains) - price for law, price in enumerate(prices)))
                for level in range(len(gains))
            ]
        bound = gains[0] + sum(price * count for price, count in zip(prices, grid.copies, strict=True))
        assert_yields(problem, Prices(grid.positions, tuple(prices)), bound / grid.unit, 60 / grid.unit)


def state_price_bound(grid, steps):
    """`steps[t - 1]` maps each priced law to its prices with t probes left."""
    levels = range(len(grid.points) - 1)
    gains, later = [0 for _ in levels], dict.fromkeys(steps[0], (0,) * len(levels))
    for now in steps:
        options = [[grid.probe(j, level, gains) for j in range(len(grid.laws))] for level in levels]
        for level, j, i in product(levels, range(len(grid.laws)), now):
            rise = max(grid.expect(j, level, later[i]) - now[i][level], 0)
            options[level][j] += (grid.copies[i] - (i == j)) * rise - (i == j) * now[i][level]
        gains, later = [min(max(*row, -2 * WHOLE), WHOLE) for row in options], now
    return (gains[0] + sum(later[i][0] * grid.copies[i] for i in later)) / grid.unit


def test_any_state_prices_give_the_bound_of_their_definition():
    for seed in range(60):
        problem, coins = small(seed), Coins(seed)
        grid = OnGrid(problem, coins)
        laws, levels = some(coins, range(len(grid.laws))) or (0,), range(len(grid.points) - 1)
        most = pick(coins, (5, WHOLE // 50, WHOLE // 4, WHOLE))
        steps = [{i: tuple(coins.below(most) for _ in levels) for i in laws} for _ in range(grid.k)]
        argument = StatePrices(grid.positions, laws, tuple(tuple(step.values()) for step in steps))
        assert_yields(problem, argument, state_price_bound(grid, steps), 300 / grid.unit)


def test_blocks_prove_no_more_than_their_prices_do_step_by_step():
    """They prove as much if no block has a step between its first and its last, or if nothing is curved."""
    tight_and_long = 0
    for seed in range(120):
        problem, coins = AdaptiveProbeMax(small(seed).variables, 6), Coins(seed)
        grid = OnGrid(problem, coins)
        laws, levels = some(coins, range(len(grid.laws))) or (0,), range(len(grid.points) - 1)
        cuts = (0, *some(coins, some(coins, range(1, grid.k))), grid.k)
        lengths = tuple(high - low for low, high in pairwise(cuts))
        # Every length divides 60.
        most = pick(coins, (2, WHOLE // 3000, WHOLE // 240, WHOLE // 60))
        ends = [array([[60 * coins.below(most) for _ in levels] for _ in laws]) for _ in lengths]
        steps = [
            dict(zip(laws, (start + (end - start) * (step + 1) // length).tolist(), strict=True))
            for start, end, length in zip([0, *ends], ends, lengths, strict=False)
            for step in range(length)
        ]
        listed = tuple(tuple(map(tuple, end.tolist())) for end in ends)
        argument, bound = StatePrices(grid.positions, laws, listed, lengths), state_price_bound(grid, steps)
        assert bound >= optimum(problem)
        assert not proves(problem, argument, bound - HAIR)
        tight = proves(problem, argument, bound + 500 / grid.unit)
        assert tight or max(lengths) > 2
        tight_and_long += tight and max(lengths) > 2 and most > 2
    assert tight_and_long > 20


def test_the_line_through_a_block_is_rounded_up():
    coarse = Coarse(shaped("rare", 6, 6), [Rational(0), Rational(1000)], Budget())
    ends = iter([0 * coarse.cdf, 0 * coarse.cdf - 4])
    coarse.adjustments, coarse.probe = lambda *_: next(ends), lambda *_: 0
    options = [rows[0, 0] for rows, _ in coarse.all_options(array([0]), [(6, array([[0]]))], Budget())]
    assert all(5 * option >= -4 * step for step, option in enumerate(options))


def test_each_rounded_step_errs_upward_even_on_the_roughest_tables():
    for seed in range(60):
        problem, coins = shaped("plain", 3, 2, seed), Coins(seed)
        grid = OnGrid(problem, coins)
        coarse, levels = Coarse(problem, grid.points, Budget()), range(len(grid.points) - 1)
        low, high = pick(coins, ((0, 5), (0, WHOLE // 2), (0, WHOLE), (-2 * WHOLE, WHOLE)))
        gains = [pick(coins, (low, high, low + coins.below(high - low))) for _ in levels]
        later = [coins.below(high) for _ in levels]
        probed = coarse.probe(coarse.laws, array(gains)).tolist()
        rises = coarse.adjustments(array([0]), array([later]), 0 * array([later]), Budget())
        for law, level in product(range(3), levels):
            assert 0 <= probed[law][level] - grid.probe(law, level, gains) < 100
            assert 0 <= int(rises[law, level]) - (law != 0) * grid.expect(law, level, later) < 100


def test_a_step_errs_upward_when_all_three_roundings_lose_nearly_a_unit():
    tiny = Rational(1, 2**40)
    zero, middle = 2 * Rational(1, WHOLE) - tiny, Rational(1, 2) - 4 * Rational(1, WHOLE) + 4 * tiny
    law = Distribution({0: zero, "1/2": middle, 1: 1 - zero - middle})
    coarse = Coarse(AdaptiveProbeMax([law, law], 2), [Rational(0), tiny, *law.values[1:]], Budget())
    probed = coarse.probe(0, array([WHOLE - 1, WHOLE - 1, 0])).tolist()
    assert probed[1] >= law.excess(tiny) * coarse.unit + zero * (WHOLE - 1)


def test_a_rise_errs_upward_on_prices_that_follow_the_rounding_of_the_cdf():
    law = Distribution(((value, 1 + value**2 % 7) for value in range(101)), normalize=True)
    coarse = Coarse(AdaptiveProbeMax([law, law], 2), law.values, Budget())
    lost = [law.cdf(value) * WHOLE % 1 for value in law.values[:-1]]
    later = [WHOLE * (after > before) for before, after in pairwise([0, *lost])]
    rises = coarse.adjustments(coarse.laws, array([later]), 0 * array([later]), Budget())
    assert int(rises[0, 0]) >= sum(p * price for p, price in zip(law.probabilities, later, strict=False))


def test_a_falling_price_earns_nothing_since_its_variable_may_be_used():
    problem = shaped("rare", 12, 2)
    coarse = Coarse(problem, [Rational(0), Rational(1000)], Budget())
    now = array([[1000]] * 12)
    [(options, _)] = coarse.all_options(coarse.laws, [(1, now)], Budget())
    for variable, (option,) in zip(problem.variables, options.tolist(), strict=True):
        assert option >= variable.mean * coarse.unit - 1000


def test_tables_are_held_where_no_product_overflows():
    assert clipped_best(array([[-(2**40), 7, 2**40], [-(2**41), 5, 0]])).tolist() == [-(2**31), 7, 2**30]


def remaining(problem, used, left, best):
    """V(used, left, best) from the reference: what is left of the instance, each value raised to `best`."""
    unused = [j for _, members in laws_of(problem) for j in members if j not in used]
    raised = [Distribution((max(x, best), p) for x, p in problem.variables[j].atoms) for j in unused]
    return max(best, optimum(AdaptiveProbeMax(raised, left)))


def test_probing_again_bounds_every_state():
    for seed in range(15):
        problem = small(seed)
        game = Game(problem, all_values(problem))
        rows, worth = FreeBounds(game, Budget()).rows, {value: value for value in game.grid}
        for left in range(1, game.k + 1):
            worth = {
                v: max(sum(p * worth[max(v, x)] for x, p in law.atoms) for law in problem.variables)
                for v in worth
            }
            for bound, (best, exact) in zip(rows[left], worth.items(), strict=True):
                assert 0 <= bound - exact * game.unit < left
                assert exact >= remaining(problem, (), left, best)


def test_any_cases_give_true_bounds_on_every_state():
    for seed in range(40):
        problem, coins = small(seed), Coins(seed)
        game, everyone = Game(problem, all_values(problem)), range(len(problem.variables))
        known, tables = proof._KnownBounds(game, len(everyone)), []
        for left, best in product(range(1, game.k + 1), range(len(game.grid))):
            useful = [index for index, law in enumerate(game.laws) if law.levels[-1] > best]
            cases = [Case(None, (), tuple(useful), some(coins, everyone))]
            for _ in range(5):
                parent = pick(coins, (None, 0)) if game.k > 1 and len(cases) == 1 else None
                added = (coins.below(len(everyone)),) * 2 + pick(coins, ((), some(coins, everyone)))
                cases.append(
                    Case(parent, added, pick(coins, (tuple(useful), some(coins, useful))), (*everyone,))
                )
            tables.append(Table(left, best, tuple(cases)))
            known.add(tables[-1])
            used = pick(coins, cases).added
            bound = known.look_up(left, best, sum({1 << j for j in used}))
            assert bound >= remaining(problem, used, left, game.grid[best]) * game.unit
        assert not proves(problem, Cases(tuple(tables)), optimum(problem) - HAIR)


def test_enumeration_yields_the_optimum():
    for problem in [
        *map(small, range(40)),
        AdaptiveProbeMax([], 2),
        AdaptiveProbeMax(KNOWN_GAP.variables, 0),
    ]:
        assert_yields(problem, Enumerate(), optimum(problem))
    assert not proves(shaped("rare", 30, 8), Enumerate(), Rational(1000))


def test_the_searchs_cases_prove_the_optimum_and_nothing_less(monkeypatch):
    monkeypatch.setattr("exactstoch.adaptive.search.driver._TINY_CELLS", 0)
    for problem in [*map(small, range(40)), shaped("plain", 7, 4), shaped("longshot", 7, 4)]:
        found = KIND.search(problem, Run())
        assert_yields(problem, found.proof.argument, found.value)


@pytest.mark.parametrize("tiny", [0, 1000])
def test_a_tampered_certificate_verifies_only_if_it_is_still_true(tiny, monkeypatch):
    monkeypatch.setattr("exactstoch.adaptive.search.driver._TINY_CELLS", tiny)
    certificate = solve(KNOWN_GAP).certificate()
    accepted = list(accepted_tamperings(certificate))
    assert accepted
    for changed in accepted:
        if changed["instance"] == certificate["instance"]:
            assert (
                Rational(changed["result"]["value"]) == Rational(8, 5) <= Rational(changed["result"]["bound"])
            )


@pytest.mark.parametrize(
    "change",
    [
        {"fixed_value": "1"},
        {"fixed_value": "2"},
        {"fixed_value": None},
        {"fixed_subset": None},
        {"fixed_subset": [0, 0]},
    ],
)
def test_the_fixed_set_is_verified_too(change):
    certificate = solve(KNOWN_GAP).certificate()
    result = certificate["result"]
    result.get("details", result).update(change)
    assert "fixed set" in verify(certificate).reason
