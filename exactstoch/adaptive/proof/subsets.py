"""The optimum of a tiny instance, by a table over every set of used variables."""

from math import comb

from exactstoch.adaptive.proof.relaxation import Game

MAX_CELLS = 1_000_000


class AllSets:
    """V(used, best) for each level, where `used` is a bit mask. Copies are used in order."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self._last = [self._after(index, game.heights) for index in range(len(game.laws)) if game.k]
        self._probes: dict[int, dict[tuple[int, int], list[int]]] = {}
        self._rows: dict[int, list[int]] = {}

    def row(self, used: int) -> list[int]:
        if used not in self._rows:
            self._rows[used] = list(
                map(max, zip(self._game.heights, *self.probes(used).values(), strict=True))
            )
        return self._rows[used]

    def probes(self, used: int) -> dict[tuple[int, int], list[int]]:
        """For each law and its first unused copy, the worth of probing that next, at each level."""
        if used not in self._probes:
            left, worths = self._game.k - used.bit_count(), {}
            for index, law in enumerate(self._game.laws if left else ()):
                for j in law.members:
                    if not used >> j & 1:
                        worths[index, j] = (
                            self._last[index] if left == 1 else self._after(index, self.row(used | 1 << j))
                        )
                        break
            self._probes[used] = worths
        return self._probes[used]

    def _after(self, index: int, later: list[int]) -> list[int]:
        """From its top level on, a law is not worth probing, so it counts as stopping."""
        worths = self._game.laws[index].expectations(later)
        return worths + self._game.heights[len(worths) :]


def within(game: Game, most_cells: int) -> bool:
    """Whether `AllSets` computes at most so many numbers, where a long number counts as several."""
    count, cells = sum(len(law.members) for law in game.laws), 0
    for size in range(game.k):
        cells += comb(count, size) * (count - size) * len(game.grid) * (1 + game.number_bytes // 512)
        if cells > most_cells:
            return False
    return True
