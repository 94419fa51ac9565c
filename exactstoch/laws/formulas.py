"""The tail P(X >= t) and the excess E[(X - t)+] of each named law."""

from typing import TypeAlias

from flint import arb

from exactstoch.arithmetic.balls import ball, enclosed
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.errors import InternalError

# A law's name, and its parameters in the order of its class.
Named: TypeAlias = tuple[str, tuple[Rational, ...]]


def enclose(law: Named, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
    """The tail and the excess, each at most 2^-bits wide."""
    if exactly := _exactly(law, t):
        return Enclosure(exactly[0], exactly[0]), Enclosure(exactly[1], exactly[1])

    def formula() -> tuple[arb, arb]:
        chance, partial_mean = _above(law, t)
        return chance, partial_mean - ball(t) * chance

    tail, excess = enclosed(formula, bits)
    return tail, excess


def _exactly(law: Named, t: Rational) -> tuple[Rational, Rational] | None:
    """The tail and the excess where they are rational. Below all values, the excess is E[X] - t."""
    match law:
        case "uniform", (low, high):
            start = min(max(t, low), high)
            chance = (high - start) / (high - low)
            return chance, chance * ((start + high) / 2 - t)
        case "exponential", (rate,) if t <= 0:
            return ONE, 1 / rate - t
        case "pareto", (scale, shape) if t <= scale:
            return ONE, scale * shape / (shape - 1) - t
        case "gamma", (shape, rate) if t <= 0:
            return ONE, shape / rate - t
        case "beta", (a, b) if not 0 < t < 1:
            return (ONE, a / (a + b) - t) if t <= 0 else (ZERO, ZERO)
        case "poisson", (mean,) if t <= 0:
            return ONE, mean - t
        case "geometric", (p,) if t <= 1 or p == 1:
            return (ONE, 1 / p - t) if t <= 1 else (ZERO, ZERO)
    return None


def _above(law: Named, t: Rational) -> tuple[arb, arb]:
    """P(X >= t) and E[X; X >= t], in the cases that `_exactly` leaves."""
    match law:
        case "normal", (mean, sd):
            z = ball((t - mean) / sd)
            chance, density = _normal_tail(z), (-z * z / 2).exp() / (2 * arb.pi()).sqrt()
            return chance, ball(mean) * chance + ball(sd) * density
        case "exponential", (rate,):
            chance = ball(-rate * t).exp()
            return chance, chance * ball(t + 1 / rate)
        case "lognormal", (mu, sigma):
            whole = ball(mu + sigma**2 / 2).exp()
            if t <= 0:
                return arb(1), whole
            z = (ball(t).log() - ball(mu)) / ball(sigma)
            return _normal_tail(z), whole * _normal_tail(z - ball(sigma))
        case "pareto", (scale, shape):
            chance = (ball(scale / t).log() * ball(shape)).exp()
            return chance, chance * ball(t * shape / (shape - 1))
        case "gamma", (shape, rate):
            z = ball(rate * t)
            chance = z.gamma_upper(ball(shape), regularized=1)
            return chance, ball(shape / rate) * z.gamma_upper(ball(shape + 1), regularized=1)
        case "beta", (a, b):
            # 1 - X has the beta law with a and b exchanged.
            z = ball(1 - t)
            chance = z.beta_lower(ball(b), ball(a), regularized=1)
            return chance, ball(a / (a + b)) * z.beta_lower(ball(b), ball(a + 1), regularized=1)
        case "poisson", (mean,):
            # P(X < m) is the regularised upper gamma function, and E[X; X >= m] = mean P(X >= m - 1).
            z, m = ball(mean), ceil(t)
            one_less = 1 - z.gamma_upper(m - 1, regularized=1) if m > 1 else arb(1)
            return 1 - z.gamma_upper(m, regularized=1), z * one_less
        case "geometric", (p,):
            failures = ceil(t) - 1
            chance = (ball(1 - p).log() * failures).exp()
            return chance, chance * ball(failures + 1 / p)
    raise InternalError(f"there is no formula for the law {law[0]}")


def _normal_tail(z: arb) -> arb:
    return (z / arb(2).sqrt()).erfc() / 2
