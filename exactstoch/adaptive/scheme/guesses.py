"""Step 1 (Section 5.2): the structure, and a count and a CDF for each configuration."""

from collections.abc import Sequence

from exactstoch.adaptive.lemmas.blocks import BlockPolicy
from exactstoch.adaptive.lemmas.discretised import ByLevel, Discretised
from exactstoch.adaptive.lemmas.objects import Guess, Quota
from exactstoch.arithmetic.grid import ceil_quotient, round_up
from exactstoch.arithmetic.rational import Rational


def read_guess(instance: Discretised, reference: BlockPolicy) -> Guess:
    """The guess of the grid that describes `reference`."""
    structure, found = reference.structure, reference.configurations
    quotas = {
        configuration: quota_for(instance, members, structure.lowest_entry(configuration), len(found))
        for configuration, members in found.items()
    }
    return Guess(structure, quotas, instance.parameters.cdf_step(instance.k, len(found)))


def quota_for(instance: Discretised, members: Sequence[int], entry: int, configurations: int) -> Quota:
    """The estimates for variables that are probed from level `entry` on, as one of so many configurations."""
    delta_squared = instance.parameters.cdf_step(instance.k, configurations)
    step = instance.parameters.count_step(instance.k, configurations)
    cdf = estimates_for(instance.cdf(members), entry, delta_squared)
    return Quota(ceil_quotient(len(members), step) * step, cdf)


def estimates_for(cdf: ByLevel, entry: int, delta_squared: Rational) -> dict[int, Rational]:
    """There may be no critical level, and a probability of 0 is over-estimated by 2 delta^2 (erratum 8)."""
    return {
        v: max(round_up(probability, delta_squared), 2 * delta_squared)
        for v, probability in enumerate(cdf)
        if v >= entry and probability < 1 - delta_squared
    }
