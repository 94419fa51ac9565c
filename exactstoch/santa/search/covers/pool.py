"""The covers that the search has found."""

import numpy as np
from numpy.typing import NDArray

from exactstoch.santa.proof.covers import Integers
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.search.covers.sizes import MOST_COVERS

_BARRED = -(1 << 50)


class Pool:
    """Sets of jobs that meet a machine's full needs. Machines with the same rows share them."""

    def __init__(self, rows: Rows) -> None:
        first: dict[object, int] = {}
        self.kinds = [
            first.setdefault((*rows.needs[rows.spans[i]], *(entries[i] for entries in rows.entries)), i)
            for i in range(rows.nobody)
        ]
        self._kinds = np.array(self.kinds)
        self._members = np.zeros((0, len(rows.entries)), dtype=np.bool_)
        self._owners = np.zeros(0, dtype=np.int64)
        self.allow(np.ones((len(rows.entries), rows.nobody), dtype=np.bool_))

    @property
    def size(self) -> int:
        return len(self._members)

    @property
    def active(self) -> int:
        """How many covers some machine may take at this node."""
        return len(self._usable)

    def allow(self, allowed: NDArray[np.bool_]) -> None:
        """Move to a node at which job j may go to machine i if `allowed[j, i]`."""
        self._forbidden = ~allowed
        self._usable, self._machines = self._usable_of(self._members, self._owners)

    def add(self, members: NDArray[np.bool_], machine: int) -> None:
        """Keep these covers of the machine, one in each row. The oldest covers make room for them."""
        owners = np.full(len(members), self.kinds[machine])
        self._members = np.concatenate((self._members, members))[-MOST_COVERS:]
        self._owners = np.concatenate((self._owners, owners))[-MOST_COVERS:]
        usable, machines = self._usable_of(members, owners)
        self._usable = np.concatenate((self._usable, usable))[-MOST_COVERS:]
        self._machines = np.concatenate((self._machines, machines))[-MOST_COVERS:]

    def best(self, costs: Integers, least: Integers, count: int) -> tuple[Integers, Integers]:
        """The covers of least reduced cost: their jobs, and for each machine 0 or, if barred, far less."""
        reduced = self._usable @ costs - (self._machines + least).max(axis=1)
        chosen = smallest(reduced, count)
        return self._usable[chosen], self._machines[chosen]

    def _usable_of(self, members: NDArray[np.bool_], owners: Integers) -> tuple[Integers, Integers]:
        fits = owners[:, None] == self._kinds
        for machine, forbidden in enumerate(self._forbidden.T):
            (own,) = fits[:, machine].nonzero()
            fits[own, machine] = ~(members[own] @ forbidden)
        usable = fits.any(axis=1)
        return members[usable].astype(np.int64), np.where(fits[usable], 0, _BARRED)


def smallest(values: Integers, count: int) -> NDArray[np.intp]:
    """The positions of the `count` least values. Ties go by position, so that every platform agrees."""
    if len(values) <= count:
        return np.arange(len(values))
    (kept,) = (values <= np.partition(values, count - 1)[count - 1]).nonzero()
    if len(kept) > count:
        kept = kept[np.argsort(values[kept], kind="stable")[:count]]
    return np.asarray(kept)
