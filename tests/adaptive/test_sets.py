"""Whatever a proof by sets says, its bound is true, and is what the rule's definition gives."""

from functools import cache
from itertools import combinations_with_replacement

import pytest

from exactstoch import AdaptiveProbeMax, Rational
from exactstoch.adaptive.proof import sets as rule
from exactstoch.adaptive.proof.priced import WHOLE
from exactstoch.adaptive.proof.relaxation import all_values
from exactstoch.adaptive.proof.rules import AdaptiveProof, Sets, check_bound
from exactstoch.adaptive.reference import optimum
from exactstoch.arithmetic.coins import Coins
from exactstoch.errors import InvalidProof
from proofs_check.engine.planting import Edit
from tests.adaptive.instances import KNOWN_GAP, pick, small
from tests.adaptive.test_proof import ROWS, WHOLE_GRID, OnGrid, assert_yields, laws_of, proves, some


def by_definition(grid, steps, core, sets):
    """The bound in exact numbers. `steps[t][i]` holds the prices of law i with t probes left."""
    laws, levels = range(len(grid.laws)), range(len(grid.points) - 1)

    @cache
    def table(left, spent):
        def option(j, level):
            now, later = steps[left], steps[left - 1]
            rises = (max(grid.expect(j, level, later[i]) - now[i][level], 0) for i in laws)
            others = sum((grid.copies[i] - (i == j)) * rise for i, rise in enumerate(rises))
            return grid.probe(j, level, table(left - 1, spent | {j} & core)) + others - now[j][level]

        options = [[option(j, level) for j in laws if j not in spent] if left else [0] for level in levels]
        return [min(max([*row, -2 * WHOLE]), WHOLE) for row in options]

    @cache
    def row(used):
        left, unused = grid.k - len(used), [grid.copies[i] - used.count(i) for i in laws]
        if used and used not in sets:
            gains = table(left, core.intersection(used))
            gains = [gains[level] + sum(unused[i] * steps[left][i][level] for i in laws) for level in levels]
        else:
            after = {j: row(tuple(sorted((*used, j)))) for j in laws if unused[j]}
            gains = [max(grid.probe(j, level, later) for j, later in after.items()) for level in levels]
        return [min(max(gain, 0), WHOLE) for gain in gains]

    return row(())[0] / grid.unit


def any_proof(seed):
    """An instance, a random argument, its bound, and what rounding may add. Some sets are impossible."""
    problem, coins = small(seed), Coins(seed)
    grid = OnGrid(problem, coins)
    laws, levels = range(len(grid.laws)), range(len(grid.points) - 1)
    priced, most = some(coins, laws) or (0,), pick(coins, (5, WHOLE // 50, WHOLE // 4, WHOLE))
    steps = [
        [tuple(coins.below(most) if left and i in priced else 0 for _ in levels) for i in laws]
        for left in range(grid.k + 1)
    ]
    core = some(coins, (i for i in laws if grid.copies[i] == 1))
    sets = some(coins, (used for size in range(grid.k) for used in combinations_with_replacement(laws, size)))
    prices = tuple(tuple(step[i] for i in priced) for step in steps[1:])
    argument = Sets(grid.positions, priced, prices, core, tuple(used[::-1] for used in sets))
    return problem, argument, by_definition(grid, steps, frozenset(core), sets), 400 / grid.unit


def whole_proof(seed):
    """All sets on all values, whose bound is the optimum."""
    problem = small(seed)
    grid, laws = tuple(range(len(all_values(problem)))), range(len(laws_of(problem)))
    k = min(problem.k, len(problem.variables))
    sets = tuple(used for size in range(k) for used in combinations_with_replacement(laws, size))
    argument = Sets(grid, (0,), (((0,) * (len(grid) - 1),),) * k, (), sets)
    return problem, argument, optimum(problem), Rational(1, 10**6)


@cache
def proofs():
    return [*map(any_proof, range(60)), *map(whole_proof, range(40))]


def test_any_sets_give_the_bound_of_their_definition():
    for proof in proofs():
        assert_yields(*proof)


@pytest.mark.parametrize(
    ("function", "old", "new"),
    [
        (rule.core_tables, "table[masks | bits]", "table[masks | bits.sum()]"),
        (rule.core_tables, "masks & bits > 0", "masks | bits > 0"),
        (rule.bound_by_sets, " + others", ""),
        (rule.bound_by_sets, "used.count(law) >= coarse.copies[law]", "True"),
        (rule.bound_by_sets, "after[law] = row", "after[:] = row"),
    ],
)
def test_a_fault_in_the_rule_would_prove_less_than_its_definition(function, old, new):
    with Edit(function, old, new).planted():
        assert any(proves(problem, argument, bound - error) for problem, argument, bound, error in proofs())


def test_a_core_of_all_laws_gives_the_optimum():
    argument = Sets(WHOLE_GRID, (0,), (ROWS, ROWS), (0, 1, 2), ())
    assert_yields(KNOWN_GAP, argument, optimum(KNOWN_GAP), Rational(1, 10**7))


@pytest.mark.parametrize(
    ("core", "sets", "message"),
    [
        ((), ((0, 1),), "leaves no probe"),
        ((), ((3,),), "unknown law"),
        ((), ((-1,),), "unknown law"),
        ((-1,), (), "known laws in order"),
        ((3,), (), "known laws in order"),
        ((1, 1), (), "known laws in order"),
        ((0,), (), "has copies"),
        ((1, 2), (), "larger table"),
        ((), ((0,),) * 11, "larger table"),
    ],
)
def test_a_malformed_proof_is_refused(core, sets, message, monkeypatch):
    monkeypatch.setattr("exactstoch.adaptive.proof.priced.MAX_CELLS", 40)
    problem = AdaptiveProbeMax([*KNOWN_GAP.variables, KNOWN_GAP.variables[0]], 2)
    with pytest.raises(InvalidProof, match=message):
        check_bound(problem, Rational(9), AdaptiveProof(Sets(WHOLE_GRID, (0,), (ROWS, ROWS), core, sets)))
