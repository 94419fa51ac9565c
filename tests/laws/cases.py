"""Laws of every family, each beside scipy's own, which computes in floating point and shares no code."""

from math import exp

from hypothesis import strategies as st
from scipy import stats

from exactstoch import Distribution, Rational, solve, verify
from exactstoch.laws import (
    Affine,
    Beta,
    Exponential,
    Gamma,
    Geometric,
    Gumbel,
    LogNormal,
    Mixture,
    Normal,
    Pareto,
    Poisson,
    StudentT,
    Uniform,
    Weibull,
)

SCALES = st.sampled_from([1, 1, 1, 3, 0.25, 1e-6, 1e7])
SHAPES = st.sampled_from([0.3, 1, 2.5, 7, 40])


@st.composite
def continuous(draw, scales=SCALES):
    scale, shape, shift = draw(scales), draw(SHAPES), draw(st.sampled_from([-1, 0, 0.5, 3]))
    heavy, sigma = draw(st.sampled_from([1.1, 1.5, 3])), draw(st.sampled_from([0.1, 1, 2]))
    return draw(
        st.sampled_from(
            [
                (Uniform(shift * scale, (shift + 2) * scale), stats.uniform(shift * scale, 2 * scale)),
                (Normal(shift * scale, scale), stats.norm(shift * scale, scale)),
                (Exponential(1 / scale), stats.expon(scale=scale)),
                (LogNormal(shift, sigma), stats.lognorm(sigma, scale=exp(shift))),
                (Pareto(scale, heavy), stats.pareto(heavy, scale=scale)),
                (Gamma(shape, 1 / scale), stats.gamma(shape, scale=scale)),
                (Beta(shape, heavy), stats.beta(shape, heavy)),
            ]
        )
    )


# Each has a mean that quadrature can find.
MOVED = [
    (StudentT(2.5), stats.t(2.5)),
    (StudentT(400), stats.t(400)),
    (Weibull(0.5, 3), stats.weibull_min(0.5, scale=3)),
    (Weibull(12, 0.25), stats.weibull_min(12, scale=0.25)),
    (Gumbel(-1, 3), stats.gumbel_r(-1, 3)),
    (Affine(StudentT(4), 10, 0.5), stats.t(4, 10, 0.5)),
    (Affine(Gamma(2, 1), 100), stats.gamma(2, loc=100)),
    (Affine(Beta(2, 5), -1, 8), stats.beta(2, 5, -1, 8)),
    (Affine(Gumbel(0, 2), 3, -1), stats.gumbel_l(3, 2)),
    (Affine(Weibull(2, 4), 1, -1), stats.weibull_max(2, 1, 4)),
]


def discrete():
    return st.sampled_from(
        [(Poisson(mean), stats.poisson(mean)) for mean in (0.01, 3, 250)]
        + [(Geometric(p), stats.geom(p)) for p in (0.01, 0.3, 0.999)]
    )


MIX = [
    Normal(1, 2, name="bell"),
    Pareto(1, "3/2"),
    Distribution({0: "1/2", 5: "1/2"}, name="coin"),
    Poisson(2),
    Mixture(["3/4", "1/4"], [Uniform(0, 2), Distribution({"10/3": 1})]),
]


def assert_encloses(problem, low, high=None, **options):
    result = solve(problem, **options)
    assert result.status in ("approximate", "optimal") and verify(result)
    assert result.value <= (high or low) and low <= result.bound
    assert result.value >= (1 - result.epsilon) * result.bound
    return result


class OwnUniform:
    """The uniform law on [0, 1], as a user would bring it."""

    name = "mine"

    def excess_bounds(self, level, bits):
        excess = Rational(1, 2) - level if level < 0 else max(1 - level, 0) ** 2 / Rational(2)
        return excess, excess
