"""Which instances the tree of covers takes on, and with how much time and memory. It loads no numpy."""

from exactstoch.core.budget import Budget
from exactstoch.santa.proof.rows import Rows

MOST_COVERS = 20_000
WORTH_BITS = 20
_PRICE_BITS = 10
_MOST_JOBS_AND_MACHINES = 300
# Longer needs would take the costs past 64 bits.
_MOST_BITS = 36
_WIDTHS = (1 << 9, 1 << 12, 1 << 15, 1 << 18)


def share(rows: Rows, budget: Budget) -> int:
    """The work that this tree gets for each unit of the other's, or 0 if it is not to run.

    With many jobs to a machine, covers are dear to find and say little more than fractions of jobs do.
    """
    n, m = len(rows.entries), rows.nobody
    fits = n + m <= _MOST_JOBS_AND_MACHINES and 4 * fixed_bytes(rows) <= budget.memory_bytes
    if not fits or max(rows.needs).bit_length() > _MOST_BITS:
        return 0
    return min(100 * m // max(n, 1), 10)


def cost_shift(rows: Rows) -> int:
    """Costs are doubled this many times for pricing, so that whole prices are fine enough beside them."""
    return max(max(rows.needs).bit_length() + _PRICE_BITS - WORTH_BITS, 0)


def fixed_bytes(rows: Rows) -> int:
    """numpy itself, the pool of covers, and a basis for each open branch."""
    size = len(rows.entries) + rows.nobody
    return 2**25 + 20 * MOST_COVERS * size + 16 * len(rows.entries) * size**2


def widths(rows: Rows, budget: Budget) -> list[int]:
    """How many sets a machine's pricing may keep at a time, on its first and later attempts."""
    state_bytes = 8 * len(rows.entries) + 64 * max(span.stop - span.start for span in rows.spans)
    return [_WIDTHS[0], *(width for width in _WIDTHS[1:] if 4 * width * state_bytes <= budget.memory_bytes)]
