"""The tail P(X >= t), the excess E[(X - t)+] and the density of each named law."""

from functools import lru_cache
from math import isqrt
from typing import Any, TypeAlias

from flint import acb, arb, ctx

from exactstoch.arithmetic.balls import ball, enclosed
from exactstoch.arithmetic.grid import ceil, floor, log_size
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.errors import InternalError

# A law's name, and its parameters in the order of its class.
Named: TypeAlias = tuple[str, tuple[Rational, ...]]

_HALF = Rational(1, 2)
_ON_INTEGERS = ("poisson", "geometric")
# Arb sums the series of the incomplete beta function only up to about the first of these lengths. Its
# quadrature, which comes next, takes as long as a series of the second.
_SHORT_SERIES, _LONG_SERIES = 1500, 30_000


# A search and the check of its result ask for the same points.
@lru_cache(maxsize=2**13)
def enclose(law: Named, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
    """The tail and the excess, each at most 2^-bits wide."""
    if exactly := _exactly(law, t):
        return Enclosure(exactly[0], exactly[0]), Enclosure(exactly[1], exactly[1])
    # Terms as large as the parameters cancel. Arb's quadrature is slow to fail when it has too few bits.
    size = max(map(log_size, law[1]))
    tail, excess = enclosed(lambda: _in_balls(law, t), bits, 2 * size if size > 24 else 0)
    return tail, excess


def enclose_negated(law: Named, t: Rational, bits: int) -> tuple[Enclosure, Enclosure]:
    """The same for -X. With u = -t, they are 1 - P(X > u) and E[(X - u)+] + u - E[X]."""
    u, mean = -t, _mean(law, bits + 1)
    above, excess = enclose(law, u, bits + 1)
    # With no value below u the excess is exactly 0, though the mean may be irrational.
    low, high = (ZERO, ZERO) if above.low == 1 else (excess.low + u - mean.high, excess.high + u - mean.low)
    if law[0] in _ON_INTEGERS:
        above = enclose(law, Rational(floor(u) + 1), bits)[0]
    elif law == ("normal", (u, ZERO)):
        above = Enclosure(ZERO, ZERO)
    return Enclosure(1 - above.high, 1 - above.low), Enclosure(low, high)


def kinks(law: Named, t: Rational) -> tuple[Rational, ...]:
    """The points at which the CDF is not analytic, or at least the nearest on each side of t."""
    match law:
        case "uniform", ends:
            return ends
        case "normal", (mean, sd):
            return () if sd else (mean,)
        case "pareto", (scale, _):
            return (scale,)
        case "beta", _:
            return ZERO, ONE
        case "student-t" | "gumbel", _:
            return ()
    return (Rational(max(floor(t), 0)), Rational(max(ceil(t), 0))) if law[0] in _ON_INTEGERS else (ZERO,)


def has_density(law: Named, t: Rational) -> bool:
    """Whether the density is positive at a point that is no kink. If not, it is 0 up to the next kinks."""
    match law:
        case "uniform", (low, high):
            return low < t < high
        case "normal", (_, sd):
            return sd > 0
        case "pareto", (scale, _):
            return t > scale
        case "beta", _:
            return 0 < t < 1
        case "student-t" | "gumbel", _:
            return True
    return t > 0 and law[0] not in _ON_INTEGERS


def log_density(law: Named, x: Any) -> Any:
    """The logarithm of the density, where `has_density`. x is a ball or a power series of balls."""
    match law:
        case "uniform", (low, high):
            return 0 * x - ball(high - low).log()
        case "normal", (mean, sd):
            z = (x - ball(mean)) * ball(1 / sd)
            return -z * z / 2 - (2 * arb.pi() * ball(sd * sd)).log() / 2
        case "exponential", (rate,):
            return ball(rate).log() - x * ball(rate)
        case "lognormal", (mu, sigma):
            return log_density(("normal", (mu, sigma)), x.log()) - x.log()
        case "pareto", (scale, shape):
            return ball(shape / scale).log() - (x * ball(1 / scale)).log() * ball(shape + 1)
        case "gamma", (shape, rate):
            z = x * ball(rate)
            return z.log() * ball(shape - 1) - z + (ball(rate).log() - ball(shape).lgamma())
        case "beta", (a, b):
            return x.log() * ball(a - 1) + (1 - x).log() * ball(b - 1) - _log_beta(a, b)
        case "student-t", (df,):
            rest = ball(df).log() / 2 + _log_beta(df / 2, _HALF)
            return (1 + x * x * ball(1 / df)).log() * ball(-(df + 1) / 2) - rest
        case "weibull", (shape, scale):
            z = (x * ball(1 / scale)).log()
            return z * ball(shape - 1) - (z * ball(shape)).exp() + ball(shape / scale).log()
        case "gumbel", (location, scale):
            z = (ball(location) - x) * ball(1 / scale)
            return z - z.exp() - ball(scale).log()
    raise InternalError(f"the law {law[0]} has no density")


def _exactly(law: Named, t: Rational) -> tuple[Rational, Rational] | None:
    """The tail and the excess where they are rational. Below all values, the excess is E[X] - t."""
    match law:
        case "uniform", (low, high):
            start = min(max(t, low), high)
            chance = (high - start) / (high - low)
            return chance, chance * ((start + high) / 2 - t)
        case "normal", (mean, sd) if sd == 0:
            return (ONE, mean - t) if t <= mean else (ZERO, ZERO)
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


def _mean(law: Named, bits: int) -> Enclosure:
    match law:
        case "uniform", (low, high):
            return Enclosure((low + high) / 2, (low + high) / 2)
        case "normal", (mean, _):
            return Enclosure(mean, mean)
        case "student-t", _:
            return Enclosure(ZERO, ZERO)
        case "gumbel", (location, scale):
            return enclosed(lambda: [ball(location) + ball(scale) * arb.const_euler()], bits)[0]
    # No other law has negative values.
    return enclose(law, ZERO, bits)[1]


def _in_balls(law: Named, t: Rational) -> tuple[arb, arb]:
    """The tail and the excess, in the cases that `_exactly` leaves."""

    def density() -> arb:
        logarithm: arb = log_density(law, ball(t))
        return logarithm.exp()

    match law:
        case "normal", (mean, sd):
            z = ball((t - mean) / sd)
            chance = _normal_tail(z)
            return chance, ball(sd) * ((-z * z / 2).exp() / (2 * arb.pi()).sqrt() - z * chance)
        case "exponential", (rate,):
            chance = ball(-rate * t).exp()
            return chance, chance / ball(rate)
        case "lognormal", (mu, sigma):
            whole = ball(mu + sigma**2 / 2).exp()
            if t <= 0:
                return arb(1), whole - ball(t)
            z = (ball(t).log() - ball(mu)) / ball(sigma)
            chance = _normal_tail(z)
            return chance, whole * _normal_tail(z - ball(sigma)) - ball(t) * chance
        case "pareto", (scale, shape):
            chance = (ball(scale / t).log() * ball(shape)).exp()
            return chance, chance * ball(t / (shape - 1))
        case "gamma", (shape, rate):
            chance = _gamma_tail(shape, rate * t)
            return chance, ball(shape / rate - t) * chance + ball(t / rate) * density()
        case "beta", (a, b):
            chance = _beta_tail(a, b, t)
            return chance, ball(a / (a + b) - t) * chance + ball(t * (1 - t) / (a + b)) * density()
        case "poisson", (mean,):
            # P(X < m) is the tail of a gamma law, and E[X; X >= m] = mean P(X >= m - 1).
            m = Rational(ceil(t))
            chance, before = 1 - _gamma_tail(m, mean), log_density(("gamma", (m, ONE)), ball(mean)).exp()
            return chance, ball(mean - t) * chance + ball(mean) * before
        case "geometric", (p,):
            failures = ceil(t) - 1
            chance = (ball(1 - p).log() * failures).exp()
            return chance, chance * ball(failures + 1 / p - t)
        case "student-t", (df,):
            # X^2 / (df + X^2) has a beta law.
            beyond = _beta_tail(_HALF, df / 2, t * t / (df + t * t)) / 2 if t else ball(_HALF)
            chance = beyond if t > 0 else 1 - beyond
            return chance, ball((df + t * t) / (df - 1)) * density() - ball(t) * chance
        case "weibull", (shape, scale):
            if t <= 0:
                return arb(1), ball(scale) * ball(1 + 1 / shape).gamma() - ball(t)
            z = (ball(t / scale).log() * ball(shape)).exp()
            return (-z).exp(), ball(scale / shape) * z.gamma_upper(ball(1 / shape))
        case "gumbel", (location, scale):
            power = ball((location - t) / scale)
            z = power.exp()
            return -(-z).expm1(), ball(scale) * (arb.const_euler() + power + z.expint(1))
    raise InternalError(f"there is no formula for the law {law[0]}")


def _normal_tail(z: arb) -> arb:
    return (z / arb(2).sqrt()).erfc() / 2


def _gamma_tail(shape: Rational, x: Rational) -> arb:
    far = _far_tail(ball(shape) * ball(x / shape).log() + ball(shape - x), x > shape)
    return ball(x).gamma_upper(ball(shape), regularized=1) if far is None else far


def _far_tail(exponent: arb, above_mean: bool) -> arb | None:
    """The tail, if Chernoff's bound e^exponent on the far side is negligible. Arb can be slow there."""
    if not exponent < -ctx.prec:
        return None
    chance = exponent.exp().union(arb(0))
    return chance if above_mean else 1 - chance


def _log_beta(a: Rational, b: Rational) -> arb:
    return ball(a).lgamma() + ball(b).lgamma() - ball(a + b).lgamma()


def _beta_tail(a: Rational, b: Rational, t: Rational) -> arb:
    """1 - X has the beta law with a and b exchanged, and the side with the shorter series is taken."""
    mean = a / (a + b)
    exponent = ball(a) * ball(t / mean).log() + ball(b) * ball((1 - t) / (1 - mean)).log()
    if (far := _far_tail(exponent, t > mean)) is not None:
        return far
    direct, exchanged = _series_length(a, b, t), _series_length(b, a, 1 - t)
    return 1 - _beta_cdf(a, b, t, direct) if direct <= exchanged else _beta_cdf(b, a, 1 - t, exchanged)


def _beta_cdf(a: Rational, b: Rational, x: Rational, length: int) -> arb:
    """P(X <= x) is x (1 - x) / a times the density, times the hypergeometric series 2F1(a + b, 1; a + 1; x).

    Arb bounds whatever is left of the series, so any length is sound.
    """
    if length > _LONG_SERIES or (length <= _SHORT_SERIES and x <= _HALF):
        return ball(x).beta_lower(ball(a), ball(b), regularized=1)
    series: arb = acb(ball(x)).hypgeom([ball(a + b), 1], [ball(a + 1)], n=length).real
    density: arb = log_density(("beta", (a, b)), ball(x)).exp()
    return series * density * ball(x * (1 - x) / a)


def _series_length(a: Rational, b: Rational, x: Rational) -> int:
    """The logarithm of term k + 1 is less than that of term k by (d + k (1 - x)) / (a + k), or so."""
    d, fall = a + 1 - (a + b) * x, 7 * ctx.prec // 10
    return ceil((fall - d + isqrt(ceil((fall - d) ** 2 + 2 * (1 - x) * fall * a)) + 1) / (1 - x))
