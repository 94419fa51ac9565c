"""Samples and laws, as numpy, pandas, Polars and scipy hold them."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from exactstoch import Distribution, InputError, Pandora, Rational

LAW = Distribution({"0.1": "2/3", 5: "1/3"})
SAMPLES = [0.1, 5.0, 0.1]


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


@pytest.fixture
def pl():
    return pytest.importorskip("polars")


@pytest.fixture
def stats():
    return pytest.importorskip("scipy.stats")


@pytest.mark.parametrize(
    "build",
    [
        list,
        iter,
        Counter,
        np.array,
        lambda x: np.array(x, dtype="float32"),
        lambda _: ["10%", np.int8(5), Decimal("0.1")],
        lambda x: dict(enumerate(x)).values(),
        lambda _: [np.array(0.1), np.array(5), Rational(1, 10)],
    ],
)
def test_samples_come_in_any_container(build):
    assert Distribution.from_samples(build(SAMPLES)) == LAW


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float32", "Float64", "object", "category"])
def test_the_index_of_a_series_is_not_read(pd, dtype):
    assert Distribution.from_samples(pd.Series(SAMPLES, index=[7, 8, 9], dtype=dtype)) == LAW


def test_polars_series_are_samples_and_its_tables_are_refused(pl):
    assert Distribution.from_samples(pl.Series(SAMPLES)) == LAW
    assert Distribution.from_samples(pl.Series(SAMPLES, dtype=pl.Float32)) == LAW
    with pytest.raises(InputError, match="missing"):
        Distribution.from_samples(pl.Series([1, None]))
    for read in (Distribution, Distribution.from_floats, Distribution.from_samples):
        with pytest.raises(InputError, match=r"load\(table"):
            read(pl.DataFrame({"a": [3, 0], "b": [4, 1]}))


def test_equal_numbers_of_different_types_are_read_each_in_its_own_way():
    assert len(Distribution.from_samples([0.1, Fraction(0.1)]).values) == 2
    assert Distribution.from_samples(np.array([2**63 + 1], dtype="uint64")).mean == 2**63 + 1


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        ({1: 5, 2: 7}, r"mapping\.values"),
        (Counter({1: -2}), "count of 1"),
        ("123", "not a list"),
        (b"123", "not a list"),
        (5, "not a list"),
        (np.array(5.0), "not a list"),
        (np.ones((2, 2)), "2 dimensions"),
        ([], "no observations"),
        ([1, float("nan")], "missing"),
        ([1, None], "missing"),
        (np.ma.array([1, 2], mask=[False, True]), "missing"),
        ([float("inf")], "not a finite number"),
        ([1, True], "not a number"),
        (np.array([True]), "not a number"),
        (np.array([1], dtype="timedelta64[s]"), "not a number"),
        ([[1, 2]], "not a number"),
    ],
)
def test_what_is_no_sample_is_refused_with_the_cause(samples, message):
    with pytest.raises(InputError, match=message):
        Distribution.from_samples(samples)


def test_a_series_of_observations_is_sent_to_from_samples(pd):
    column = pd.DataFrame({"count": [3, 4, 5, 6]})["count"]
    for series in (column, column[column != 4], column.rename("yield").set_axis(list("abcd"))):
        for read in (Distribution, Distribution.from_floats):
            with pytest.raises(InputError, match="from_samples"):
                read(series)


@pytest.mark.parametrize("read", [Distribution, Distribution.from_floats])
def test_an_index_that_may_label_rows_is_read_with_a_warning(pd, read):
    table = pd.DataFrame({"count": [3, 10, 30], "p": ["1", "0.25", "0.75"]})
    for series, normalize, mean in [
        (pd.Series(["0.25", "0.75"]), False, "3/4"),
        (pd.Series([1, 3]), True, "3/4"),
        (pd.Series({10: 3, 20: 1}), True, "25/2"),
        (table["p"][1:], False, "7/4"),
        (table["count"][1:], True, "7/4"),
    ]:
        with pytest.warns(UserWarning, match="index of the Series as values.*from_samples") as caught:
            assert str(read(series, normalize=normalize).mean) == mean
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_a_series_that_is_indexed_by_values_is_a_law(pd):
    seen = pd.Series([0, 0, 0, 1])
    assert Distribution.from_floats(pd.Series(SAMPLES).value_counts(), normalize=True) == LAW
    assert Distribution.from_floats(pd.Series({1: 0.25, 2: 0.75})).mean == Rational(7, 4)
    assert Distribution.from_floats(seen.value_counts(normalize=True)).mean == Rational(1, 4)
    assert Distribution(seen.rename("x").value_counts(), normalize=True).mean == Rational(1, 4)


def test_a_mapping_with_a_method_called_index_is_no_series():
    class Sorted(dict):
        def index(self, key):
            return sorted(self).index(key)

    assert Distribution(Sorted(LAW.atoms)) == LAW


def test_a_pandas_table_is_neither_a_variable_nor_costs(pd):
    table = pd.DataFrame([[1], [2]])
    for read in (Distribution, Distribution.from_floats, Distribution.from_samples):
        with pytest.raises(InputError, match=r"load\(table"):
            read(table)
    with pytest.raises(InputError, match="one cost for each"):
        Pandora([LAW], table)


@pytest.mark.parametrize("atoms", [["31"], [{3, 1}], [{3: 0, 1: 0}], [(3, 1, 1)]])
def test_only_pairs_are_taken_for_pairs(atoms):
    with pytest.raises(InputError, match="not a law"):
        Distribution(atoms, normalize=True)


def test_a_sum_near_one_is_shown_by_its_miss():
    with pytest.raises(InputError, match="sum to 1 - 1e-16, not 1"):
        Distribution({0: "0.9999999999999999"})


def test_levels_are_any_numbers():
    law = Distribution({"0.3": "1/2", 3: "1/2"})
    assert [law.cdf(level) for level in (0.3, "3/10", np.int64(3), float("inf"))] == [0.5, 0.5, 1, 1]
    assert repr((law.excess(0.5), law.expected_max(np.int8(1)))) == "(mpq(5,4), mpq(2,1))"


def test_common_scipy_laws_are_exact(stats):
    for law, mean in [
        (stats.bernoulli(0.7), Rational(7, 10)),
        (stats.binom(30, p=0.1, loc=2), 5),
        (stats.binom(3, 0.1, 0.5), Rational(4, 5)),
        (stats.binom(3, 0.5, loc=10**17), 10**17 + Rational(3, 2)),
        (stats.bernoulli(0.5, loc=1e17), 10**17 + Rational(1, 2)),
        (stats.randint(-1, 6), 2),
        (stats.randint(2**60, 2**60 + 3), 2**60 + 1),
        (stats.hypergeom(21, 7, 18), 6),
        (stats.betabinom(5, 0.5, 3), Rational(5, 7)),
        (stats.rv_discrete(values=([1, 2.5], [0.1, 0.9])), Rational(47, 20)),
        (stats.rv_discrete(values=([1, 2.5], [0.1, 0.9]))(loc=1), Rational(67, 20)),
    ]:
        assert Distribution.from_scipy(law).mean == mean


def test_other_finite_scipy_laws_follow_their_pmf(stats):
    laws = [stats.zipfian(1.5, 9, loc=3), stats.binom(1500, 0.5), stats.nhypergeom(20, 7, 12)]
    for law in laws + ([stats.Binomial(n=4, p=0.3)] if hasattr(stats, "Binomial") else []):
        assert float(Distribution.from_scipy(law).mean) == pytest.approx(law.mean())


def test_scipy_laws_that_cannot_convert_say_why(stats):
    for law, message in [
        (stats.poisson(2), "infinitely many"),
        (stats.uniform(), "infinitely many"),
        (stats.binom, "no parameters"),
        (stats.binom(3, 2), "out of range"),
        (stats.binom(3, [0.1, 0.2]), "several laws"),
        (stats.randint(0, 10**9), "limit"),
        ([1, 2], "not a law of scipy"),
    ]:
        with pytest.raises(InputError, match=message):
            Distribution.from_scipy(law)
    with pytest.raises(InputError, match="from_scipy"):
        Distribution(stats.binom(3, 0.5))
