"""Section 5.5: dropping variables at random until no path is longer than k."""

from collections.abc import Iterator

from exactstoch.adaptive.lemmas.blocks import BlockPolicy
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.grid import ceil
from exactstoch.core.run import Run

# For a near-optimal guess, a draw is accepted with probability phi / 4. All fail with under e^-100.
_DRAWS_TIMES_PHI = 400


def sparsifications(instance: Discretised, policy: BlockPolicy, seed: int) -> Iterator[BlockPolicy]:
    """Independent draws, without end, in which each variable is dropped with probability phi."""
    coins = Coins(seed, "sparsification")
    while True:
        kept = [not coins.flip(instance.parameters.phi) for _ in instance.variables]
        yield BlockPolicy(
            policy.structure, tuple(tuple(j for j in block if kept[j]) for block in policy.blocks)
        )


def sparsify(instance: Discretised, policy: BlockPolicy, run: Run) -> list[BlockPolicy] | None:
    """Draws up to the first that is feasible and keeps 1 - phi of their mean value (erratum 11).

    A policy that is already feasible needs no draw. `None` means that every draw failed.
    """
    if policy.probes <= instance.k:
        return []
    phi = instance.parameters.phi
    wanted = (1 - phi) * policy.value(instance.thinned())
    draws = []
    for drawn in sparsifications(instance, policy, run.seed):
        run.budget.check()
        draws.append(drawn)
        if drawn.probes <= instance.k and drawn.value(instance) >= wanted:
            return draws
        if len(draws) >= ceil(_DRAWS_TIMES_PHI / phi):
            break
    return None
