from functools import cache

import pytest
from jsonschema import Draft202012Validator

from exactstoch import load, solve
from exactstoch.formats.schemas import schema
from tests.examples import EXAMPLES


@cache
def validator(document):
    Draft202012Validator.check_schema(schema(document))
    return Draft202012Validator(schema(document))


@pytest.mark.parametrize("name", EXAMPLES)
def test_what_we_read_and_write_fits_the_schemas(name):
    result = solve(load(EXAMPLES[name]), epsilon="1/10")
    validator("instance").validate(EXAMPLES[name])
    validator("result").validate(result.to_json())
    validator("answer").validate(result.to_json())
    validator("certificate").validate(result.certificate())


@pytest.mark.parametrize(
    ("document", "data"),
    [
        ("instance", {**EXAMPLES["prophets"], "k": 1}),
        ("instance", {**EXAMPLES["prophets"], "problem": "pandora"}),
        ("instance", {**EXAMPLES["probemax"], "k": -1}),
        ("instance", {**EXAMPLES["prophets"], "variables": [{"values": ["one"], "probabilities": [1]}]}),
        ("answer", {"note": 1}),
        ("answer", {"solution": {"order": ["first"]}}),
        ("result", {"format": 1, "problem": "lp"}),
        ("certificate", {"format": 1, "instance": EXAMPLES["lp"]}),
    ],
)
def test_the_schemas_refuse_what_we_refuse(document, data):
    assert not validator(document).is_valid(data)
