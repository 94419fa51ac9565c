"""State prices, sharpened by remembering some of the variables that are used.

A set is a sorted tuple of laws, in which a law occurs once for each copy used. Gains, prices and the
unit W are those of `priced.py`. Tables lie in [-2 W, W] and rows in [0, W], so nothing overflows.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from exactstoch.adaptive.proof.priced import WHOLE, Array, Coarse, clipped_best
from exactstoch.core.budget import Budget

Used: TypeAlias = tuple[int, ...]


def core_bits(coarse: Coarse, core: Sequence[int]) -> Array:
    """For each law, its bit in a mask of the laws of `core`, or 0."""
    bits = np.zeros_like(coarse.laws)
    bits[list(core)] = 1 << np.arange(len(core))
    return bits


def core_tables(coarse: Coarse, priced: Array, prices: Array, bits: Array, budget: Budget) -> Iterator[Array]:
    """With 1 to k probes left, a table G[mask, level] for a core of laws that have one variable each.

    A state whose used laws of the core are `mask` gains at most G plus the prices of its unused variables.
    The induction is that of `Coarse.all_options`, where a probe of the core also moves to the larger mask.
    """
    masks = np.arange(bits.sum() + 1)[:, None]
    plain = np.zeros_like(coarse.cdf[0])
    table = np.zeros((len(masks), len(plain)), np.int64)
    for options, _ in coarse.all_options(priced, ((1, now) for now in prices), budget):
        # What is left of an option without its probe is the rises of the other prices, less its own price.
        probes = options - coarse.probe(coarse.laws, plain) + coarse.probe(coarse.laws, table[masks | bits])
        probes[masks & bits > 0] = -2 * WHOLE
        plain, table = clipped_best(options), clipped_best(probes.swapaxes(0, 1))
        yield table


def bound_by_sets(
    coarse: Coarse, priced: Array, prices: Array, core: Sequence[int], sets: Iterable[Used], budget: Budget
) -> int:
    """OPT <= the row of the empty set, at level 0. Each of `sets` has fewer than k members.

    The row of a set T is the best, over laws j with a copy left, of probing j and going on with the row of
    T + j. If T + j is not among `sets`, its row is its entry in `core_tables` plus its unused prices.
    """
    layers: list[set[Used]] = [{()}, *(set() for _ in range(coarse.k - 1))]
    for used in sets:
        layers[len(used)].add(tuple(sorted(used)))
    bits, later = core_bits(coarse, core), np.zeros_like(coarse.cdf)
    table = np.zeros((bits.sum() + 1, later.shape[1]), np.int64)
    rows: dict[Used, Array] = {}
    tables = core_tables(coarse, priced, prices, bits, budget)
    for layer, now, next_table in zip(reversed(layers), prices, tables, strict=True):
        larger, rows = _by_parent(rows), {}
        others = np.einsum("j,jl->l", coarse.copies, later) - later
        for used in layer:
            budget.check()
            after = table[bits[list(set(used))].sum() | bits] + others - later[list(used)].sum(axis=0)
            for law, row in larger.get(used, ()):
                after[law] = row
            probes = coarse.probe(coarse.laws, after.clip(0, WHOLE))
            probes[[law for law in used if used.count(law) >= coarse.copies[law]]] = 0
            rows[used] = probes.max(axis=0).clip(0, WHOLE)
        table, later[priced] = next_table, now
    return int(rows[()][0])


def _by_parent(rows: dict[Used, Array]) -> dict[Used, list[tuple[int, Array]]]:
    """For each set T, the laws j for which T + j has a row, with that row."""
    larger: dict[Used, list[tuple[int, Array]]] = {}
    for used, row in rows.items():
        for place, law in enumerate(used):
            larger.setdefault(used[:place] + used[place + 1 :], []).append((law, row))
    return larger
