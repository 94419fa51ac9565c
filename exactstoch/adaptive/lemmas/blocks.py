"""Block-adaptive policies (Section 5.1), with equal subtrees stored once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from exactstoch.adaptive.lemmas.discretised import ByLevel, Discretised
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.errors import InputError

# The next block at each level. `None` stops.
Branches: TypeAlias = tuple[int | None, ...]
# Blocks in increasing order, of which no two lie on one path.
Configuration: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Structure:
    """A graph of blocks, entered at block 0. Its paths are those of the paper's tree.

    After block B, a best value at level v leads to `branches[B][v]`, which is a later block.
    """

    branches: tuple[Branches, ...]

    def __post_init__(self) -> None:
        for block, children in enumerate(self.children):
            if not all(block < child < len(self.branches) for child in children):
                raise InputError(f"block {block} leads to a block that is not later; renumber the blocks")

    @cached_property
    def children(self) -> tuple[frozenset[int], ...]:
        return tuple(frozenset(child for child in row if child is not None) for row in self.branches)

    def entry_levels(self, root: int = 0) -> dict[int, int]:
        """I_B, the lowest level at which a block is entered, for each block that `root` leads to."""
        entries = {root: 0}
        for block, row in enumerate(self.branches):
            for level in range(entries.get(block, len(row)), len(row)):
                if (child := row[level]) is not None:
                    entries[child] = min(entries.get(child, level), level)
        return entries

    @cached_property
    def entries(self) -> dict[int, int]:
        return self.entry_levels() if self.branches else {}

    def lowest_entry(self, configuration: Configuration) -> int:
        """The least I_B of its blocks. A block that is never entered counts as entered at the top."""
        return min(self.entries.get(block, len(self.branches[block]) - 1) for block in configuration)

    def is_configuration(self, blocks: Sequence[int]) -> bool:
        """Whether no path passes through two of these blocks, which are in increasing order."""
        later = sum(1 << block for block in blocks)
        return not any(self._descendants[block] & later for block in blocks)

    def heaviest_path(self, weights: Sequence[Rational] | Sequence[int]) -> Rational:
        """The greatest sum of the blocks' weights along a path."""
        below = [ZERO] * len(self.branches)
        for block in reversed(range(len(below))):
            below[block] = weights[block] + max((below[c] for c in self.children[block]), default=ZERO)
        return below[0] if below else ZERO

    @cached_property
    def _descendants(self) -> list[int]:
        """A bit for each block that can follow."""
        masks = [0] * len(self.branches)
        for block in reversed(range(len(masks))):
            for child in self.children[block]:
                masks[block] |= masks[child] | 1 << child
        return masks


@dataclass(frozen=True)
class BlockPolicy:
    """Probe all of `blocks[B]` at once, then branch on the best value so far."""

    structure: Structure
    blocks: tuple[tuple[int, ...], ...]

    @cached_property
    def configurations(self) -> dict[Configuration, tuple[int, ...]]:
        """The configurations that occur, in increasing order, each with its variables."""
        places: dict[int, list[int]] = {}
        for block, members in enumerate(self.blocks):
            for j in members:
                places.setdefault(j, []).append(block)
        found: dict[Configuration, list[int]] = {}
        for j in sorted(places):
            found.setdefault(tuple(places[j]), []).append(j)
        return {configuration: tuple(found[configuration]) for configuration in sorted(found)}

    @property
    def probes(self) -> Rational:
        """The most variables on one path."""
        return self.structure.heaviest_path([len(members) for members in self.blocks])

    @property
    def repeats(self) -> bool:
        """Whether some path probes a variable twice."""
        twice_in_a_block = any(len({*members}) < len(members) for members in self.blocks)
        return twice_in_a_block or not all(map(self.structure.is_configuration, self.configurations))

    def continuations(self, instance: Discretised) -> list[ByLevel]:
        """H_B(v): what the policy is worth after block B, when the best value so far is at level v."""
        after: list[ByLevel] = [()] * len(self.blocks)
        before: dict[int | None, ByLevel] = {None: instance.levels}
        for block in reversed(range(len(self.blocks))):
            after[block] = [before[child][v] for v, child in enumerate(self.structure.branches[block])]
            before[block] = instance.expected(self.blocks[block], after[block])
        return after

    def value(self, instance: Discretised) -> Rational:
        """V(T) on the discretised variables, for a policy without repeats."""
        return instance.expected(self.blocks[0], self.continuations(instance)[0])[0] if self.blocks else ZERO

    def is_monotone(self, instance: Discretised) -> bool:
        """Whether each H_B rises with the level, and no faster than the level does (erratum 10)."""
        levels, after = instance.levels, self.continuations(instance)
        return all(
            0 <= after[block][v + 1] - after[block][v] <= levels[v + 1] - levels[v]
            for block, entry in self.structure.entries.items()
            for v in range(entry, len(levels) - 1)
        )

    def rooted_at(self, root: int | None) -> "BlockPolicy":
        """The policy that starts at `root`, without the blocks and branches that it cannot take."""
        entries = {} if root is None else self.structure.entry_levels(root)
        kept = sorted(entries)
        number: dict[int | None, int] = {block: new for new, block in enumerate(kept)}
        branches = (
            (None,) * entries[block]
            + tuple(map(number.get, self.structure.branches[block][entries[block] :]))
            for block in kept
        )
        return BlockPolicy(Structure(tuple(branches)), tuple(self.blocks[block] for block in kept))
