"""A run of Section 5 as a trace."""

from exactstoch.adaptive.lemmas.blocks import Structure
from exactstoch.adaptive.lemmas.discretised import Discretised
from exactstoch.adaptive.lemmas.objects import Guess, Quota
from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.lemmas.ties import guess_flaw
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.budget import Budget
from exactstoch.core.records import Record
from exactstoch.errors import InputError
from exactstoch.santa.scheme.trace import SantaSteps


class AdaptiveParameters(Record, frozen=True):
    """Those of Section 5, and then the violation and the largest small share of Santa Claus."""

    eps: Rational
    theta: Rational
    delta_squared: Rational
    phi: Rational
    violation: Rational
    delta: Rational


class ConfigurationRecord(Record, frozen=True):
    """A set of blocks, the most variables that it may get, and their CDF at each critical level."""

    blocks: tuple[int, ...]
    count: int
    cdf: dict[int, Rational]


class AdaptiveGuess(Record, frozen=True):
    """After block B, a best value at `levels[v]` leads to block `branches[B][v]`, or stops at null.

    `step` is the paper's delta^2, which is a configuration's share of the parameter `delta_squared`.
    """

    estimate: Rational
    levels: tuple[Rational, ...]
    branches: tuple[tuple[int | None, ...], ...]
    configurations: tuple[ConfigurationRecord, ...]
    step: Rational


class AdaptiveTrace(Record, frozen=True, kw_only=True):
    """One run of Section 5. `blocks` holds the variables of each block, after any have been dropped."""

    parameters: AdaptiveParameters
    guess: AdaptiveGuess
    santa: SantaSteps
    blocks: tuple[tuple[int, ...], ...]
    solution: AdaptivePolicy


def write_guess(instance: Discretised, guess: Guess) -> AdaptiveGuess:
    records = (ConfigurationRecord(blocks, q.count, dict(q.cdf)) for blocks, q in guess.quotas.items())
    return AdaptiveGuess(
        instance.estimate, instance.levels, guess.structure.branches, tuple(records), guess.delta_squared
    )


def read_given(
    problem: AdaptiveProbeMax, parameters: Parameters, record: AdaptiveGuess, budget: Budget
) -> tuple[Discretised, Guess]:
    """Raises `InputError` unless the record is a guess for this instance."""
    instance = Discretised.of(problem, parameters, record.estimate, record.levels, budget)
    quotas = {c.blocks: Quota(c.count, c.cdf) for c in record.configurations}
    if len(quotas) < len(record.configurations):
        raise InputError("a configuration is listed twice; keep one")
    guess = Guess(Structure(record.branches), quotas, record.step)
    if (flaw := guess_flaw(instance, guess)) is not None:
        raise InputError(f"a guess needs that {flaw}")
    return instance, guess
