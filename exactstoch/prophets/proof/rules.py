"""Certificates that no policy beats a bound, and their checker."""

from collections.abc import Sequence
from typing import TypeAlias

from exactstoch.arithmetic.rational import Integer, Rational
from exactstoch.core.records import Record
from exactstoch.distribution import Distribution
from exactstoch.errors import InvalidProof
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.proof.counts import all_counts, countable, priced
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.halves import best_choice, pairs_of
from exactstoch.prophets.proof.regions import WHOLE, Region
from exactstoch.prophets.proof.subsets import MAX_TABLE_BYTES, Recurrence, Subsets
from exactstoch.prophets.proof.sweep import Starts, better_choices

# Taking the smaller part of each split first keeps any tree that fits in a file below this.
MAX_WAITING_REGIONS = 32
MAX_STARTS = 2**17


class Level(Record, frozen=True, tag="level", tag_field="form"):
    """Whatever is taken is at most the level plus every variable's excess over it."""

    level: Rational


class Table(Record, frozen=True, tag="table", tag_field="form"):
    """The best group to look at first, in each state of `Subsets` but the empty one."""

    firsts: tuple[int, ...]


class Point(Record, frozen=True):
    """Where a tangent touches: the gambles with a whole share, and pairs of gamble and share."""

    whole: tuple[int, ...] = ()
    partial: tuple[tuple[int, int], ...] = ()


class Close(Record, frozen=True, tag="close", tag_field="rule"):
    """The tangent bounds the whole region."""

    point: Point


class Drop(Record, frozen=True, tag="drop", tag_field="rule"):
    """The tangent bounds every choice that uses one of the gambles. The rest of the region comes next."""

    point: Point
    gambles: tuple[int, ...]


class Split(Record, frozen=True, tag="split", tag_field="rule"):
    """The two parts of the region come next, but for an empty one."""

    pivot: int
    high_first: bool = False


class Evaluate(Record, frozen=True, tag="evaluate", tag_field="rule"):
    """The region's exact ceiling bounds it."""


class Sweep(Record, frozen=True, tag="sweep", tag_field="rule"):
    """A DP over the region, pruned by the tangent, finds no choice that beats the bound."""

    point: Point


class PricedPoint(Record, frozen=True):
    """A tangent's point, and a price for each band in the unit of tangents."""

    point: Point
    prices: tuple[Rational, ...]


class Count(Record, frozen=True, tag="count", tag_field="rule"):
    """Whatever a choice's counts in the bands are, a tangent bounds it if it uses one of the gambles.

    The rest of the region comes next, unless the gambles are all the open ones.
    """

    cuts: tuple[int, ...]
    tangents: tuple[PricedPoint, ...]
    gambles: tuple[int, ...]


class Halves(Record, frozen=True, tag="halves", tag_field="rule"):
    """The region has two open prizes, and its exact best choice does not beat the bound."""


Step: TypeAlias = Close | Drop | Split | Evaluate | Sweep | Count | Halves


class Tree(Record, frozen=True, tag="tree", tag_field="form"):
    """Steps that cover all choices of gambles, depth first."""

    precision: int
    steps: tuple[Step, ...]


class ProphetsProof(Record, frozen=True):
    argument: Level | Table | Tree


def check_bound(problem: Prophets, bound: Rational, proof: ProphetsProof) -> None:
    """Raise `InvalidProof` unless the proof shows OPT <= bound."""
    argument = proof.argument
    if isinstance(argument, Tree):
        _check_tree(Gambles(problem.variables), bound, argument)
    elif isinstance(argument, Table):
        if _table_bound(Subsets(problem.variables), argument.firsts) > bound:
            raise InvalidProof("the table gives an optimum above the bound")
    elif level_bound(problem.variables, argument.level) > bound:
        raise InvalidProof("the level and the excesses over it add up to more than the bound")


def level_bound(variables: Sequence[Distribution], level: Rational) -> Rational:
    """The best level is 0 or a value. Allowing no other keeps a long number out of every term."""
    if level != 0 and not (level > 0 and any(level in x.values for x in variables)):
        raise InvalidProof("the level must be 0 or a positive value of some variable")
    return sum((x.excess(level) for x in variables), level)


def most_precision(gambles: Gambles) -> int:
    """The limit that keeps a region's widths within some tens of megabytes."""
    return max(256, min(2**16, 2**28 // (len(gambles) + 1)))


def _table_bound(subsets: Subsets, firsts: Sequence[int]) -> Rational:
    """By induction over the states, the worth of each is its optimum."""
    if subsets.table_bytes > MAX_TABLE_BYTES:
        raise InvalidProof("the instance is too large for a table")
    if len(firsts) != subsets.count - 1:
        raise InvalidProof(f"the table has {len(firsts):,} entries, not {subsets.count - 1:,}")
    recurrence, worth = Recurrence(subsets), [0]
    for state, first in enumerate(firsts, 1):
        options = recurrence.options(state, worth)
        if options.get(first) != max(options.values()):
            raise InvalidProof(f"the table's entry for state {state} is not a best first look")
        worth.append(options[first])
    return Rational(worth[-1], recurrence.unit)


def _check_tree(gambles: Gambles, bound: Rational, tree: Tree) -> None:
    """If any choice is worth more than the bound, then one such choice is always in a waiting region."""
    if not 0 <= tree.precision <= most_precision(gambles):
        raise InvalidProof(f"the precision must be from 0 to {most_precision(gambles)}")
    waiting = [Region.of_all_choices(gambles, tree.precision)]
    needed = waiting[0].loss_at(bound)
    for number, step in enumerate(tree.steps):
        if not waiting:
            raise InvalidProof(f"step {number} comes after the end of the tree")
        try:
            waiting += _left_by(step, waiting.pop(), bound, needed)
        except InvalidProof as error:
            raise InvalidProof(f"step {number}: {error}") from None
        if len(waiting) > MAX_WAITING_REGIONS:
            raise InvalidProof(f"step {number} leaves more than {MAX_WAITING_REGIONS} regions waiting")
    if waiting:
        raise InvalidProof("the steps end before every choice is covered")


def _left_by(step: Step, region: Region, bound: Rational, needed: Integer) -> list[Region]:
    """What a step leaves of a region, with the next to be covered last."""
    if isinstance(step, Evaluate):
        if region.ceiling() > bound:
            raise InvalidProof("the region's ceiling is above the bound")
        return []
    if isinstance(step, Split):
        _require_open(region, [step.pivot])
        parts = (region.part(step.pivot, high) for high in (not step.high_first, step.high_first))
        return [part for part in parts if part is not None]
    if isinstance(step, Halves):
        pairs = pairs_of(region)
        if pairs is None:
            raise InvalidProof("halves need two open prizes, no open sure gamble and few enough variables")
        if best_choice(region, pairs)[0] > bound:
            raise InvalidProof("the region's best choice is above the bound")
        return []
    if isinstance(step, Sweep):
        if better_choices(region, _shares(region, step.point), bound, _require_few):
            raise InvalidProof("the sweep finds a choice above the bound")
        return []
    if isinstance(step, Count):
        return _left_by_count(step, region, needed)
    tangent = region.tangent(_shares(region, step.point))
    if isinstance(step, Close):
        if tangent.loss < needed:
            raise InvalidProof("the tangent is above the bound")
        return []
    _require_open(region, step.gambles)
    if any(tangent.loss + tangent.regrets[g] < needed for g in step.gambles):
        raise InvalidProof("the tangent is above the bound at a dropped gamble")
    # If a variable loses all its gambles here, nothing is left to cover and any later steps will do.
    return [region.without(set(step.gambles))]


def _left_by_count(step: Count, region: Region, needed: Integer) -> list[Region]:
    _require_open(region, step.gambles)
    variables, bands = len({region.gambles.owner[g] for g in region.widths}), len(step.cuts) + 1
    if not step.gambles or not countable(variables, bands):
        raise InvalidProof("a count needs a gamble to drop, and few enough bands")
    uncovered = list(all_counts(variables, bands))
    for given in step.tangents:
        if len(given.prices) != bands or any(price.denominator != 1 for price in given.prices):
            raise InvalidProof("a tangent needs one whole number as a price for each band")
        prices = [Integer(price.numerator) for price in given.prices]
        tangent = priced(region, region.tangent(_shares(region, given.point)), step.cuts, prices)
        short_of = needed - min(tangent.regrets[g] for g in step.gambles)
        uncovered = [counts for counts in uncovered if tangent.loss_with(counts) < short_of]
    if uncovered:
        raise InvalidProof(f"no tangent reaches the bound at the counts {list(uncovered[0])}")
    dropped = set(step.gambles)
    return [region.without(dropped)] if len(dropped) < len(region.widths) else []


def _require_few(starts: Starts) -> None:
    if len(starts) > MAX_STARTS:
        raise InvalidProof(f"the sweep keeps more than {MAX_STARTS:,} starts")


def _shares(region: Region, point: Point) -> dict[int, int]:
    shares = dict.fromkeys(point.whole, WHOLE) | dict(point.partial)
    _require_open(region, list(shares))
    if not all(0 <= share <= WHOLE for share in shares.values()):
        raise InvalidProof(f"a share must be from 0 to {WHOLE}")
    return shares


def _require_open(region: Region, gambles: Sequence[int]) -> None:
    if not all(g in region.widths for g in gambles):
        raise InvalidProof("it names a gamble that is not open")
