"""The reference policy and the guess, which the statements of Section 5 compare."""

from collections.abc import Mapping
from dataclasses import dataclass

from exactstoch.adaptive.lemmas.blocks import BlockPolicy, Configuration, Structure
from exactstoch.arithmetic.rational import Rational


@dataclass(frozen=True)
class Blocking:
    """A policy on the common support, then with its probes grouped, then monotone again: T*."""

    single: BlockPolicy
    grouped: BlockPolicy
    monotone: BlockPolicy


@dataclass(frozen=True)
class Quota:
    """Over-estimates of a configuration's number of variables, and of their CDF at each critical level.

    From I_B on, the CDF of M_{B,C} is that of the variables alone. So one list serves every
    block of the configuration, and it starts at their least I_B (erratum 9).
    """

    count: int
    cdf: Mapping[int, Rational]


@dataclass(frozen=True)
class Guess:
    """All that the scheme is told. It names no variable."""

    structure: Structure
    quotas: Mapping[Configuration, Quota]
    delta_squared: Rational
