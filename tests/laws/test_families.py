"""Each law's enclosures against scipy, its parameters' ranges, and its ways in."""

import json
import pickle

import jsonschema
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from exactstoch import Distribution, InputError, Pandora, Prophets, Rational, dump, load, solve
from exactstoch.formats.schemas import schema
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
    formulas,
    from_scipy,
)
from proofs_check.engine.planting import Edit
from tests.laws.cases import MIX, MOVED, OwnUniform, continuous, discrete

SHARES = st.sampled_from([1e-6, 0.01, 0.3, 0.5, 0.9, 1 - 1e-9])


def assert_near(enclosure, number, size):
    assert 0 <= enclosure.high - enclosure.low <= Rational(1, 2**100)
    assert float(enclosure.low) == pytest.approx(number, rel=1e-6, abs=1e-9 * size)


@given(continuous(), SHARES)
def test_a_continuous_law_agrees_with_quadrature(pair, share):
    law, peer = pair
    level = float(peer.isf(share))
    # E[(X - t)+] is E[X] - t plus the integral of the CDF up to t, which no heavy tail makes hard.
    points = sorted(
        {float(peer.isf(s)) for s in (1 - 1e-15, 0.999, 0.9, 0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-5) if s > share}
    )
    pieces = zip(points, [*points[1:], level], strict=True)
    above = sum(integrate.quad(peer.sf, a, b, epsabs=0, limit=200, full_output=1)[0] for a, b in pieces)
    assert_near(law.tail_bounds(level, 100), peer.sf(level), 1)
    assert_near(
        law.excess_bounds(level, 100), peer.mean() - points[0] - above, abs(peer.mean()) + abs(points[0])
    )


@given(discrete(), st.sampled_from([-1, 0, 0.5, 1, 1.5, 2, 7, 260]))
def test_a_discrete_law_agrees_with_its_sum(pair, level):
    law, peer = pair
    values = range(5000)
    atoms = [(value, mass) for value, mass in zip(values, peer.pmf(values), strict=True) if value >= level]
    assert_near(law.tail_bounds(level, 100), sum(mass for _, mass in atoms), 1)
    assert_near(law.excess_bounds(level, 100), sum((value - level) * mass for value, mass in atoms), 1)


@given(continuous())
def test_below_all_values_the_excess_is_the_mean_less_the_level(pair):
    law, peer = pair
    level = float(peer.mean() - 40 * peer.std() if peer.dist.name == "norm" else peer.support()[0] - 1)
    assert_near(law.excess_bounds(level, 100), peer.mean() - level, 1)


@np.errstate(over="ignore")
def disagreements(law, peer):
    """The levels at which the law, or its negative, differs from the quadrature of scipy's density."""
    found = []
    for level in map(float, peer.isf([1e-3, 0.3, 0.5, 0.99])):
        low, high = peer.support()
        over = integrate.quad(lambda x, t=level: (x - t) * peer.pdf(x), level, high, epsabs=0)[0]
        under = integrate.quad(lambda x, t=level: (t - x) * peer.pdf(x), low, level, epsabs=0)[0]
        negative = Affine(law, factor=-1)
        ours = [law.tail_bounds(level), law.excess_bounds(level)]
        ours += [negative.tail_bounds(-level), negative.excess_bounds(-level)]
        theirs = [peer.sf(level), over, peer.cdf(level), under]
        if [float(end) for ends in ours for end in ends] != pytest.approx(
            [x for x in theirs for _ in range(2)], rel=1e-6
        ):
            found.append(level)
    return found


@pytest.mark.parametrize("law, peer", MOVED)
def test_a_law_and_its_negative_agree_with_quadrature_and_convert(law, peer):
    assert disagreements(law, peer) == []
    assert from_scipy(peer) == law and from_scipy(peer, name="x").name == "x"


@pytest.mark.parametrize(
    "function, old, new",
    [
        (formulas._in_balls, "/ (df - 1)", "/ df"),
        (formulas._in_balls, "if t > 0 else 1 - beyond", ""),
        (formulas._in_balls, "ball(scale / shape)", "ball(scale)"),
        (formulas._in_balls, "arb.const_euler() + power", "power"),
        (formulas._mean, "ball(scale) * arb.const_euler()", "0"),
        (formulas.log_density, "-(df + 1) / 2", "-df / 2"),
        (Affine._negated, "t + self.shift", "t - self.shift"),
    ],
)
def test_quadrature_catches_a_fault_planted_in_a_formula(function, old, new):
    formulas.enclose.cache_clear()
    with Edit(function, old, new).planted():
        caught = any(disagreements(law, peer) for law, peer in MOVED)
    formulas.enclose.cache_clear()
    assert caught


@given(continuous() | discrete(), st.sampled_from([1e-3, 0.3, 0.99]), st.sampled_from([-3, -1e-9, 1e12]))
def test_an_affine_law_of_any_family_has_its_tail_and_its_mean(pair, share, factor):
    law, peer = pair
    level = Rational(float(peer.isf(share)))
    moved, t = Affine(law, 7, factor), 7 + Rational(str(factor)) * level
    tail = (
        1 - peer.cdf(float(level) - isinstance(law, Poisson | Geometric))
        if factor > 0
        else peer.cdf(float(level))
    )
    assert_near(moved.tail_bounds(t, 100), tail, 1)
    # E[(Y - t)+] - E[(t - Y)+] = E[Y] - t.
    over, under = moved.excess_bounds(t, 100), Affine(moved, factor=-1).excess_bounds(-t, 100)
    assert over.high - over.low <= Rational(1, 2**100)
    assert float(over.low - under.low) / factor == pytest.approx(
        peer.mean() - float(level), rel=1e-6, abs=1e-15
    )


@pytest.mark.parametrize("level", [-5, -3, -2, 1, 2])
def test_a_negative_factor_keeps_the_atom_at_the_level(level):
    coin = Distribution({0: "1/4", 2: "3/4"})
    mirrored = Distribution({1: "1/4", -3: "3/4"})
    for law in (coin, Mixture(["1/4", "3/4"], [Normal(0, 0), Affine(MIX[0], 2, 0)])):
        moved = Affine(law, 1, -2)
        assert moved.tail_bounds(level) == (mirrored.tail(level),) * 2
        assert moved.excess_bounds(level) == mirrored.excess_bounds(level)


def test_a_law_of_ones_own_is_negated_with_its_mean():
    class WithMean(OwnUniform):
        def mean_bounds(self, bits):
            return "1/2", "1/2"

    moved = Affine(WithMean(), 1, -1)
    low, high = moved.tail_bounds("1/4")
    assert moved.excess_bounds("1/2") == (Rational(1, 8),) * 2 and low <= Rational(
        3, 4
    ) <= high < low + Rational("1e-18")
    assert "rests on the enclosures that your WithMean gave" in str(solve(Prophets([moved])))


@pytest.mark.parametrize("a, b", [(501, 9501), (9501, 501), (20001, 80001), (99001, 1001.5), (5e8, 5e8)])
@pytest.mark.parametrize("share", [1e-9, 0.4, 0.999])
def test_a_beta_law_of_many_visitors_agrees_with_scipy(a, b, share):
    level = float(stats.beta(a, b).isf(share))
    assert_near(Beta(a, b).tail_bounds(level, 100), share, 0)


def test_a_poisson_law_of_large_mean_is_near_the_normal_one():
    assert float(Poisson(10**6).excess_bounds(10**6).low) == pytest.approx(398.942, abs=1e-3)


def test_a_mixture_weighs_its_parts():
    assert MIX[-1].excess_bounds(1) == (Rational(3, 4) / 4 + Rational(7, 12),) * 2


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: Pareto(1, 1), "mean is infinite"),
        (lambda: Normal(0, -1), "sd is -1"),
        (lambda: StudentT(1), "no mean"),
        (lambda: Weibull(0.001, 1), "at least 1/200"),
        (lambda: Gumbel(0, 0), "scale is 0"),
        (lambda: Affine(3), "of is 3"),
        (lambda: Affine(MIX[0], factor="half"), "factor of an affine law"),
        (lambda: Affine(OwnUniform(), factor=-1).tail_bounds(0), "mean_bounds"),
        (lambda: Uniform(2, 2), "above low"),
        (lambda: Exponential(-1), "rate is -1"),
        (lambda: Geometric(2), "at most 1"),
        (lambda: LogNormal(50000, 1), "describe ln X"),
        (lambda: Gamma(1, "fast"), "rate of a gamma law"),
        (lambda: Beta(float("nan"), 1), "a of a beta law"),
        (lambda: Poisson(0), "mean is 0"),
        (lambda: Mixture([1, 1], MIX[:2]), "sum to 2"),
        (lambda: Mixture([1], MIX[:2]), "1 weights but 2 parts"),
        (lambda: Mixture([1], [3]), "not a law"),
        (lambda: Mixture([1], [Normal]), "not a law"),
        (lambda: Mixture({0.3, 0.7}, MIX[:2]), "a list of weights"),
        (lambda: Mixture({1: "bell"}, MIX[:1]), "a list of weights"),
        (lambda: Mixture([0.3, 0.7], set(MIX[:2])), "a list of laws"),
        (lambda: Normal(0, 1).tail_bounds(0, -5), "bits is"),
        (lambda: Normal(0, 1).excess_bounds(0, 1.5), "bits is"),
        (lambda: Pandora(MIX[:1], [1]).index_bounds(-1), "bits is"),
        (lambda: Prophets([stats.norm()]), "from_scipy"),
        (lambda: Prophets([Normal]), "wrap it"),
        (lambda: from_scipy(stats.cauchy()), "'cauchy' is not"),
        (lambda: from_scipy(stats.norm), "give its parameters"),
        (lambda: from_scipy(stats.norm([0, 1], 1)), "several laws"),
        (lambda: from_scipy(stats.pareto(1)), "mean is infinite"),
    ],
)
def test_a_bad_law_is_refused_with_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@given(continuous() | discrete(), SHARES)
def test_a_frozen_law_converts(pair, share):
    law, peer = pair
    level, converted = float(peer.isf(share)), from_scipy(peer, name="x")
    assert (type(converted), converted.name) == (type(law), "x")
    assert float(converted.excess_bounds(level, 100).low) == pytest.approx(
        float(law.excess_bounds(level, 100).low), rel=1e-5
    )


def test_other_spellings_of_scipy_convert():
    assert from_scipy(stats.chi2(df=3)) == Gamma("3/2", "1/2")
    assert from_scipy(stats.Normal(mu=1, sigma=2)) == Normal(1, 2)
    assert from_scipy(stats.bernoulli(0.25)) == Distribution({0: "3/4", 1: "1/4"})


def test_a_table_of_ones_own_is_not_taken_for_the_family_that_it_is_named_after():
    table = stats.rv_discrete(name="uniform", values=([1, 5], [0.5, 0.5]))
    assert from_scipy(table()) == from_scipy(table) == Distribution({1: "1/2", 5: "1/2"})
    with pytest.raises(InputError, match="'norm' is not a frozen law"):
        from_scipy(stats.rv_histogram(([1, 2], [0, 1, 2]), name="norm")())


def test_a_float_is_a_cost_as_it_is_a_parameter():
    assert Pandora([Normal(0.1, 1)], [0.1]) == Pandora([Normal("1/10", 1)], ["1/10"])


def test_moved_laws_go_through_json_and_fit_the_schemas():
    problem = Pandora([*(law for law, _ in MOVED), Normal(1, 0), Affine(MIX[2], name="x")], [1] * 12)
    assert load(json.loads(json.dumps(dump(problem)))) == problem == pickle.loads(pickle.dumps(problem))
    jsonschema.validate(solve(problem, epsilon="1/100").certificate(), schema("certificate"))
    bare = {
        "format": 1,
        "problem": "prophets",
        "variables": [{"law": "affine", "of": {"law": "student-t", "df": 2}}],
    }
    jsonschema.validate(bare, schema("instance"))
    assert load(bare) == Prophets([Affine(StudentT(2), 0, 1)])


def test_an_instance_goes_through_json_and_fits_the_schemas():
    problem = Pandora(MIX, [1, 0, "1/2", 2, 1])
    assert load(json.loads(json.dumps(dump(problem)))) == problem == pickle.loads(pickle.dumps(problem))
    assert dump(problem)["variables"][0] == {
        "name": "bell",
        "law": "normal",
        "mean": "1",
        "sd": "2",
        "cost": "1",
    }
    assert load(dump(problem), problem="prophets") == Prophets(MIX)
    jsonschema.validate(solve(problem).certificate(), schema("certificate"))
    jsonschema.validate(dump(Prophets(MIX)), schema("instance"))


@pytest.mark.parametrize(
    "variable, cause",
    [
        ({"law": "gaussian"}, "choose one of uniform"),
        ({"law": "normal", "mean": 1}, "'sd' is missing"),
        ({"law": "normal", "mean": 1, "sd": 1, "values": [1]}, "unknown key 'values'"),
        ({"law": "normal", "mean": 1, "sd": 1, "cost": 1}, "unknown key 'cost'"),
        (
            {"law": "mixture", "weights": [1], "parts": [{"law": "poisson", "mean": 1, "cost": 1}]},
            r"parts\[0\]",
        ),
        ({"law": "mixture", "weights": [1], "parts": 3}, "parts"),
        ({"law": "affine", "shift": 1}, "'of' is missing"),
        ({"law": "affine", "of": {"law": "gumbel", "location": 1}}, "of: the key 'scale'"),
        ({"law": "affine", "of": {"law": "student-t", "df": 2}, "scale": 2}, "unknown key 'scale'"),
    ],
)
def test_a_bad_variable_is_refused_by_the_reader_and_the_schema(variable, cause):
    instance = {"format": 1, "problem": "prophets", "variables": [variable]}
    with pytest.raises(InputError, match=rf"variables\[0\].*{cause}"):
        load(instance)
    assert not jsonschema.Draft202012Validator(schema("instance")).is_valid(instance)


def test_no_file_can_hold_a_law_of_ones_own():
    with pytest.raises(InputError, match="OwnUniform is a law of your own"):
        dump(Prophets([Mixture([1], [OwnUniform()])]))


def table(tmp_path, text, **options):
    (path := tmp_path / "laws.csv").write_text(text, encoding="utf-8")
    notices = []
    return load(path, notify=notices.append, **{"problem": "prophets", "law": "normal", **options}), notices


def test_a_table_has_a_row_for_each_law(tmp_path):
    problem, [notice] = table(
        tmp_path, "Name;n;SD;mean;cost\nA;7;1,5;100;2\nB;9;2;-3,25;0\n", problem="pandora"
    )
    assert problem == Pandora([Normal(100, "3/2", name="A"), Normal("-13/4", 2, name="B")], [2, 0])
    assert "2 normal laws" in notice and "ignored 'n'" in notice
    assert table(tmp_path, "rate\n2\n", law="exponential")[0] == Prophets([Exponential(2)])
    assert len(table(tmp_path, "name,mean,sd\nA,1,1\nTotal,1,1\n", totals="skip")[0].variables) == 1


@pytest.mark.parametrize(
    "text, options, cause",
    [
        ("name,mean,se\nA,1,1\n", {}, "'mean' and 'sd'"),
        ("name,mean,sd\nA,1,\n", {}, "line 2, sd: the cell is blank"),
        ("name,mean,sd\nA,1,1\nB,1,-1\n", {}, "line 3: sd is -1"),
        ("name,mean,sd\nA,1,1\nA,2,1\n", {}, "line 3: 'A' has a row already"),
        ("name,mean,sd\nA,1,1\nTotal,1,1\n", {}, "--totals"),
        ("name,law,mean,sd\nA,lognormal,1,1\n", {}, "the law is 'lognormal'"),
        ("name,mean,sd\nA,1,1\n", {"wide": True}, "with --law"),
        ("name,mean,sd\nA,1,1\n", {"law": "mixture"}, "in JSON"),
        ("name,mean,sd\nA,1,1\n", {"problem": "pandora"}, "column 'cost'"),
    ],
)
def test_a_doubtful_table_of_laws_is_refused(tmp_path, text, options, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, text, **options)
