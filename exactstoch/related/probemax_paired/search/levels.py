"""Good sets and low levels, found on a matrix of machine integers with a row for each variable."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.int64]
Poll: TypeAlias = Callable[[], None]

# The fixed-point 1 of a variable's share in the relaxation, and of a direction.
WHOLE = 1 << 12


def improved(matrix: Array, start: Sequence[int], size: int, poll: Poll) -> list[int]:
    """The set, filled greedily up to `size`, after the best exchange is made for as long as one gains."""
    chosen, nothing = [*start], np.zeros((2, matrix.shape[1]), np.int64)
    held = np.vstack([nothing, matrix[chosen]]).max(axis=0)
    while len(chosen) < size:
        poll()
        worths = np.maximum(matrix, held).sum(axis=1)
        if worths.max() == held.sum():
            break
        chosen.append(int(worths.argmax()))
        held = np.maximum(held, matrix[chosen[-1]])
    while chosen:
        poll()
        members = matrix[chosen]
        second, first = np.sort(np.vstack([nothing, members]), axis=0)[-2:]
        # Only the member that is best in a scenario is missed there.
        with_first = np.maximum(matrix, first)
        missed, owner = with_first - np.maximum(matrix, second), members.argmax(axis=0)
        losses = np.array([missed[:, owner == place].sum(axis=1) for place in range(len(chosen))])
        worths = with_first.sum(axis=1) - losses
        place, j = divmod(int(worths.argmax()), len(matrix))
        if worths[place, j] <= first.sum():
            break
        chosen[place] = j
    return chosen


class Descent(NamedTuple):
    """The lowest `height` seen, at `levels`, with each row's gain there, and its share of recent choices."""

    height: int
    levels: Array
    gains: Array
    shares: Array
    pace: int


def descend(
    matrix: Array, floor: Array, slots: int, levels: Array, pace: int, goal: int, steps: int, poll: Poll
) -> Descent:
    """Lower the sum of the levels and of the `slots` greatest gains, until it is at most `goal`.

    This is the volume algorithm (Barahona and Anbil, Mathematical Programming 87, 2000). A level should rise
    where several chosen rows are above it, and fall where none is. Each step leaves the best levels in the
    running mean of those directions, by `pace` / WHOLE of what would reach the goal on a plane.
    """
    ceiling = np.maximum(matrix.max(axis=0), floor)
    # A level moves in proportion to how far apart the values near the top of its scenario lie.
    rank = len(matrix) - 1 - min(len(matrix) // slots + 1, len(matrix) - 1)
    spread = ceiling - np.maximum(np.partition(matrix, rank, axis=0)[rank], floor)
    spread = np.minimum(spread // (int(spread.mean(dtype=np.int64)) // 64 + 1), 1024) + 4
    scratch, cut = np.empty_like(matrix), len(matrix) - slots

    def look(at: Array) -> tuple[int, Array, NDArray[np.intp], Array]:
        base = int(at.sum())
        gains = np.maximum(matrix, at, out=scratch).sum(axis=1) - base
        top = np.argsort(gains, kind="stable")[cut:]
        return base + int(gains[top].sum()), gains, top, ((matrix[top] > at).sum(axis=0) - 1) * WHOLE

    levels = np.minimum(np.maximum(levels, floor), ceiling)
    height, gains, top, direction = look(levels)
    shares, failures = np.zeros(len(matrix), np.int64), 0
    shares[top] = WHOLE
    for _ in range(steps):
        if height <= goal:
            break
        poll()
        moving = np.where(np.where(direction < 0, levels > floor, levels < ceiling), direction, 0)
        move = moving * spread
        if not (norm := int(move @ moving)):
            break
        length = min((height - goal + (height - goal >> 3) + 1) * pace * 256 // norm, 1 << 32)
        trial = np.minimum(np.maximum(levels + (move * length >> 8), floor), ceiling)
        trial_height, trial_gains, top, slope = look(trial)
        if trial_height < height:
            if int(slope @ move) >= 0:
                pace = min(pace + pace // 4 + 1, 2 * WHOLE)
            height, levels, gains, failures = trial_height, trial, trial_gains, 0
        elif (failures := failures + 1) % 8 == 0:
            pace = max(pace * 2 // 3, 4)
        direction += slope - direction >> 3
        shares -= shares >> 4
        shares[top] += WHOLE >> 4
    return Descent(height, levels, gains, shares, pace)
