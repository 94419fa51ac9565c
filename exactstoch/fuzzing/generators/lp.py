"""Linear programs that are degenerate, barely feasible, barely bounded or badly scaled."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.fuzzing.generators.amounts import NUMBER_TWISTS
from exactstoch.fuzzing.generators.base import (
    Change,
    Dice,
    Family,
    Generator,
    Request,
    odd_names,
    rarity,
    replaced,
)
from exactstoch.fuzzing.generators.programs import (
    NON_NEGATIVE,
    TRAITS,
    Constraint,
    LpCase,
    Range,
    read_lp_case,
)


def _row(coefficients: Iterable[Rational], allowed: Range) -> Constraint:
    return Constraint(tuple(enumerate(coefficients)), allowed)


def _vector(dice: Dice, length: int, *, signed: bool = True) -> tuple[Rational, ...]:
    signs = (1, 1, -1) if signed else (1,)
    return tuple(dice.number(0, 5) * dice.pick(signs) for _ in range(length))


def _dot(left: Sequence[Rational], right: Sequence[Rational]) -> Rational:
    return sum((a * b for a, b in zip(left, right, strict=True)), ZERO)


def _standard(dice: Dice, request: Request, sense: str, rows: Sequence[Constraint]) -> LpCase:
    objective = tuple(dice.number(1, 6) for _ in range(request.size))
    return LpCase(request.problem, sense, objective, (NON_NEGATIVE,) * request.size, tuple(rows))


def _matrix(dice: Dice, request: Request, *, signed: bool) -> list[tuple[Rational, ...]]:
    height = 1 + max(dice.below(request.size), dice.below(request.size))
    return [_vector(dice, request.size, signed=signed) for _ in range(height)]


def _packing(dice: Dice, request: Request) -> LpCase:
    rows = [_row(a, Range(upper=dice.number(1, 12))) for a in _matrix(dice, request, signed=False)]
    return _standard(dice, request, "max", rows)


def _covering(dice: Dice, request: Request) -> LpCase:
    rows = [_row(a, Range(dice.number(1, 12))) for a in _matrix(dice, request, signed=False)]
    return _standard(dice, request, "min", rows)


def _degenerate(dice: Dice, request: Request) -> LpCase:
    """Every row passes through one point, and the objective may be parallel to a row."""
    point = [dice.number(0, 1) for _ in range(request.size)]
    rows = [_row(a, Range(upper=_dot(a, point))) for a in _matrix(dice, request, signed=True)]
    case = _standard(dice, request, "max", rows)
    return replace(case, objective=rows[0].coefficients) if dice.one_in(3) else case


def _around(dice: Dice, centre: Rational) -> Range:
    lower, upper = centre - dice.below(4), centre + dice.below(4)
    closed = Range(lower, upper)
    return dice.pick((closed, closed, Range(lower), Range(upper=upper), Range(centre, centre)))


def _general(dice: Dice, request: Request) -> LpCase:
    point = _vector(dice, request.size)
    bounds = tuple(Range() if dice.one_in(4) else _around(dice, x) for x in point)
    rows = tuple(_row(a, _around(dice, _dot(a, point))) for a in _matrix(dice, request, signed=True))
    return LpCase(request.problem, dice.pick(("max", "min")), _vector(dice, request.size), bounds, rows)


def _sliver(dice: Dice, request: Request) -> LpCase:
    """A row opposed by its double, which leaves a thin slab, a plane, or nothing."""
    case = _packing(dice, request)
    first = case.rows[0]
    gap = dice.pick((ZERO, ONE, -ONE)) / dice.pick((1, 2**10, 2**40 if request.shape.extreme else 2))
    opposed = _row(tuple(2 * a for a in first.coefficients), Range(2 * (first.range.upper or ZERO) + gap))
    return replace(case, rows=(*case.rows[: request.size - 1], opposed))


def _cycling(dice: Dice, request: Request) -> LpCase:
    """The textbook program on which the largest-coefficient rule goes round in circles."""
    if request.size < 4:
        return _degenerate(dice, request)
    halves = (((1, -11, -5, 18), 0), ((1, -3, -1, 2), 0), ((2, 0, 0, 0), dice.between(1, 4)))
    rows = (_row(tuple(Rational(a, 2) for a in row), Range(upper=Rational(b))) for row, b in halves)
    objective = tuple(map(Rational, (10, -57, -9, -24)))
    return LpCase(request.problem, "max", objective, (NON_NEGATIVE,) * 4, tuple(rows))


def _badly_scaled(dice: Dice, request: Request) -> LpCase:
    case = dice.pick((_packing, _covering, _general))(dice, request)

    def scaling() -> Change:
        factor = Rational(2) ** dice.pick((0, -40, 40))
        return lambda amount: amount * factor

    rows = tuple(row.mapped(scaling()) for row in case.rows)
    return replace(case, objective=tuple(map(scaling(), case.objective)), rows=rows)


def _nothing(dice: Dice, request: Request) -> LpCase:
    case = _general(dice, request)
    if dice.one_in(2):
        return replace(case, objective=(), bounds=(), rows=(_row((), case.rows[0].range),))
    return replace(case, rows=())


def _with_offset(dice: Dice, request: Request, case: LpCase) -> LpCase:
    return replace(case, offset=dice.number(1, 40) * dice.pick((1, -1)))


def _has_offset(case: LpCase) -> bool:
    return bool(case.offset)


def _with_zeros(dice: Dice, request: Request, case: LpCase) -> LpCase:
    return replace(case, lists_zeros=True)


def _has_free_row(case: LpCase) -> bool:
    return any(row.range == Range() for row in case.rows)


def _with_free_row(dice: Dice, request: Request, case: LpCase) -> LpCase:
    if not case.rows:
        return case
    i = dice.below(len(case.rows))
    return replace(case, rows=replaced(case.rows, i, replace(case.rows[i], range=Range())))


def _with_crossed_bounds(dice: Dice, request: Request, case: LpCase) -> LpCase:
    crossed = Range(dice.number(2, 5), ONE)
    if case.rows and dice.one_in(2):
        return replace(case, rows=(replace(case.rows[0], range=crossed), *case.rows[1:]))
    return replace(case, bounds=case.bounds and (crossed, *case.bounds[1:]))


def _has_crossed_bounds(case: LpCase) -> bool:
    ranges = [*case.bounds, *(row.range for row in case.rows)]
    return any(r.lower is not None and r.upper is not None and r.lower > r.upper for r in ranges)


def _with_names(dice: Dice, request: Request, case: LpCase) -> LpCase:
    """Rows and columns may share them."""
    rows = zip(case.rows, odd_names(dice, len(case.rows)), strict=True)
    names = odd_names(dice, len(case.objective))
    return replace(case, names=names, rows=tuple(replace(row, name=name) for row, name in rows))


TWISTS = (
    *NUMBER_TWISTS,
    *rarity("an offset", _with_offset, _has_offset, "standard-form") * 2,
    *rarity("a row with no bound", _with_free_row, _has_free_row, "standard-form"),
    *rarity("a lower bound above the upper", _with_crossed_bounds, _has_crossed_bounds, "standard-form"),
    *rarity("listed coefficients of 0", _with_zeros),
    *rarity("names", _with_names),
)
FAMILIES = (
    Family("packing", _packing, 2),
    Family("covering", _covering, 2),
    Family("a degenerate vertex", _degenerate, 3),
    Family("free columns, ranges and equalities", _general, 4),
    Family("barely feasible or barely not", _sliver, 2),
    Family("degenerate pivots", _cycling),
    Family("badly scaled rows", _badly_scaled, needs=("extreme",)),
    Family("no rows or no columns", _nothing, needs=("empty",)),
)
GENERATOR = Generator(FAMILIES, TWISTS, TRAITS, read_lp_case)
