import json
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import get_args

import pytest
from jsonschema import Draft202012Validator

from exactstoch import check, load, solve, verify
from exactstoch.formats.schemas import Document, schema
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


@pytest.mark.parametrize("document", get_args(Document))
def test_a_schema_has_no_keyword_from_outside_the_standard(document):
    assert '"discriminator"' not in json.dumps(schema(document))


def test_ajv_takes_every_schema_in_its_default_mode():
    if (
        not shutil.which("node")
        or subprocess.run(["node", "-e", "require('ajv')"], capture_output=True).returncode
    ):
        pytest.skip("needs Node.js, and Ajv on its NODE_PATH")
    results = [solve(load(example)) for example in EXAMPLES.values()]
    valid = {
        "instance": list(EXAMPLES.values()),
        "answer": [result.to_json() for result in results],
        "result": [result.to_json() for result in results],
        "certificate": [result.certificate() for result in results],
    }
    pairs = [(schema(document), [{}, *valid.get(document, [])]) for document in get_args(Document)]
    script = Path(__file__).with_name("ajv.js")
    printed = subprocess.check_output(["node", script], input=json.dumps(pairs), text=True)
    assert json.loads(printed) == [[False] + [True] * (len(documents) - 1) for _, documents in pairs]


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_integer_may_be_written_with_a_decimal_point(name, tmp_path):
    problem = load(EXAMPLES[name])
    certificate = json.loads(json.dumps(solve(problem).certificate()), parse_int=float)
    validator("certificate").validate(certificate)
    path = tmp_path / "certificate.json"
    path.write_text(json.dumps(certificate))
    assert verify(path)
    assert check(problem, path)
    assert check(problem, certificate["result"])


@pytest.mark.parametrize("index", ["0.5", "1e-400", "1e400", "NaN", "true", '"0"'])
def test_no_other_index_is_taken_for_an_integer(index):
    answer = '{"solution": {"subset": [1.0, INDEX]}}'.replace("INDEX", index)
    verdict = check(load(EXAMPLES["probemax"]), answer.encode())
    assert (verdict.verdict, "solution.subset[1]" in verdict.reason) == ("malformed", True)
