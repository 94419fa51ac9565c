"""Our objects in a user's hands: hashing, copying, showing and converting them."""

import copy
import decimal
import json
import pickle
from fractions import Fraction
from importlib.metadata import version
from xml.etree import ElementTree

import numpy as np
import pytest

import exactstoch as es
from exactstoch import Distribution, InputError, Rational, check, load, load_result, solve
from exactstoch.laws import Uniform
from tests.examples import EXAMPLES
from tests.support import DIE


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_result_survives_its_certificate_hashes_and_is_shown(name, tmp_path):
    result = solve(load(EXAMPLES[name]))
    result.save_certificate(tmp_path / "proof.json")
    again = load_result(tmp_path / "proof.json")
    assert (str(again), again.certificate()) == (str(result), result.certificate())
    for item in (result, result.problem, result.solution, result.details, check(result.problem, result)):
        assert len({item, copy.deepcopy(item), pickle.loads(pickle.dumps(item))}) == 1
    assert result.status in "".join(ElementTree.fromstring(result._repr_html_()).itertext())
    assert ElementTree.fromstring(result.problem._repr_html_()).tag == "div"


def test_a_false_certificate_does_not_load(tmp_path):
    certificate = solve(es.Prophets([DIE])).certificate()
    certificate["result"]["value"] = "4"
    (tmp_path / "false.json").write_text(json.dumps(certificate))
    with pytest.raises(InputError, match=r"false\.json: the certificate is not valid.*7/2"):
        load_result(tmp_path / "false.json")
    with pytest.raises(InputError, match="not a certificate"):
        load_result(3)


def test_solutions_keep_their_own_copies_in_our_types():
    chosen = [0]
    subset = es.Subset(chosen)
    chosen.append(1)
    assert repr(subset) == repr(es.Subset(np.array([0]))) == "Subset(subset=(0,))"
    assert es.StoppingPolicy(range(2), [0.1, None]) == es.StoppingPolicy((0, 1), (Rational(1, 10), None))
    assert hash(es.Draws([[0], np.array([1])])) == hash(es.Draws(((0,), (1,))))
    assert es.Assignment([np.int8(0), None]).assignment == (0, None)
    assert es.PolicyNode(0, {"1/2": np.int64(1)}).next == {Rational(1, 2): 1}
    with pytest.raises(InputError, match="two keys"):
        es.PolicyNode(0, {"2": 1, 2: 2})


@pytest.mark.parametrize("subset", [[0.5], [True], "0", 0, {0: 1}])
def test_what_cannot_be_converted_is_still_called_malformed(subset):
    assert check(es.ProbeMax([DIE], 1), es.Subset(subset)).verdict == "malformed"


@pytest.mark.parametrize(
    "mapping",
    [
        es.Row("r", {"x": 1}).coefficients,
        es.Point({"x": 1}).columns,
        es.Point({}, {"r": 1}).duals,
        es.PolicyNode(0).next,
        solve(es.Prophets([DIE])).claims,
    ],
)
def test_mappings_inside_immutable_objects_cannot_change(mapping):
    for change in (lambda: mapping.__setitem__("x", 2), mapping.clear, lambda: mapping.__ior__({"x": 2})):
        with pytest.raises(TypeError, match="immutable"):
            change()


@pytest.mark.parametrize("whole", [np.int8, np.uint8, np.int64])
def test_numpy_integers_work_wherever_an_int_does(whole):
    one = whole(1)
    problem = es.TopR([Distribution({whole(100): one})] * 3, whole(2), one)
    result = solve(problem, seed=one, time_limit=whole(60), memory_limit=whole(100), epsilon=whole(0))
    assert check(problem, es.Subset([one]), memory_limit=whole(100))
    assert check(problem, {"solution": {"subset": [one]}, "value": whole(100)})
    assert es.Budget(whole(60), whole(100)).memory_bytes == 100 * 2**20
    assert load(es.dump(problem), k=whole(2), r=one) == problem
    assert json.loads(json.dumps(result.certificate()))["instance"]["k"] == 2
    assert es.Prophets([DIE] * 2).best_policy(np.arange(2, dtype=whole)).order == (0, 1)
    assert solve(es.Rounding([es.Edge(one, one, one)], one), seed=one).solution == es.Draws([[0]])


def test_reprs_are_whole_when_small_and_short_when_large():
    assert repr(es.ProbeMax([Distribution({1: 1}, name="a")], 1)) == (
        "ProbeMax(variables=(Distribution({'1': '1'}, name='a'),), k=1)"
    )
    law = Distribution.from_samples(range(300), name="n" * 5000)
    many = es.Prophets([law] * 200)
    assert "197 more" in repr(many) or "195 more" in repr(many)
    row = es.Row("r", {f"x{j}": Rational(1, 3**5000) for j in range(500)})
    result = solve(es.Prophets([DIE] * 300))
    for item in (
        law,
        many,
        row,
        es.Job([[1] * 900]),
        es.Subset(range(900)),
        result,
        check(result.problem, 0),
    ):
        assert len(repr(item)) <= 1000
        assert repr(item).endswith(")")


def test_names_stay_text_in_html():
    name = "<img src=x onerror=alert(1)> $a$ & </pre>"
    law = Distribution({1: 1}, name=name)
    for item in (
        law,
        es.Pandora([law], [0]),
        es.Prophets([Uniform(0, 1, name=name)]),
        solve(es.Prophets([law])),
    ):
        page = ElementTree.fromstring(item._repr_html_())
        assert name in "".join(page.itertext())
        assert page.find(".//img") is None


def test_conversions_give_the_standard_types():
    third = es.to_fraction(Rational(1, 3))
    assert (type(third.numerator), third + Rational(2, 3), third) == (int, 1, Fraction(1, 3))
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_DOWN):
        assert str(es.to_decimal(Rational(-2, 3), 5)) == "-0.66667"
    assert [str(es.to_decimal(x, 2)) for x in ("1/8", "3/8", 0)] == ["0.12", "0.38", "0"]
    assert str(es.to_decimal(Rational(10) ** 9000 / 3, 3)) == "3.33E+8999"
    with pytest.raises(InputError, match="digits is 0"):
        es.to_decimal(1, 0)


def test_the_version_is_the_installed_one():
    assert es.__version__ == version("exactstoch")
