import json

import pytest

from exactstoch import Distribution, InputError, ProbeMax, Prophets, dump, load
from exactstoch.formats.output import write_atomically
from exactstoch.limits import MAX_FILE_BYTES

HEAD = '{"format": 1, "problem": "prophets", '


def with_value(value):
    return HEAD + f'"variables": [{{"values": [{value}], "probabilities": [1]}}]}}'


@pytest.fixture
def read(tmp_path):
    def reader(text, encoding="utf-8", **options):
        (tmp_path / "in.json").write_bytes(text.encode(encoding))
        return load(tmp_path / "in.json", **options)

    return reader


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_json_numbers_are_exact_in_any_encoding(read, encoding):
    assert read(with_value("0.1"), encoding) == Prophets([Distribution({"1/10": 1})])


def test_a_long_integer_makes_the_round_trip(read):
    problem = read(with_value("7" * 9000))
    assert read(json.dumps(dump(problem))) == problem
    assert dump(problem)["variables"][0]["values"] == ["7" * 9000]


REFUSED = {
    "": "empty",
    "[]": "JSON object",
    '{"format": 1,\n]': "line 2, column 1",
    '{"problem": "prophets"}': "'format' is missing",
    '{"format": 2, "novelty": 1}': "upgrade",
    '{"format": 1, "problem": "prophet"}': "choose one of prophets",
    HEAD + '"variables": [], "k": 1}': "unknown key 'k'",
    HEAD + '"variables": [], "variables": []}': "'variables' is repeated",
    HEAD + '"variables": [{"values": [1], "probabilities": [1], "cost": 1}]}': r"variables\[0\].*'cost'",
    with_value("1, 2"): r"variables\[0\]: 2 values but 1",
    with_value("NaN"): r"variables\[0\]\.values\[0\]: 'NaN'",
    with_value("-Infinity"): "finite",
    with_value("true"): "not a number",
    with_value("1e999999999"): "exponent",
    with_value("1e" + "9" * 40): "exponent",
    with_value("9" * 30_000): "20,000 digits",
    with_value("[" * 70 + "]" * 70): "64 levels",
    "[" * 100_000: "64 levels",
}


@pytest.mark.parametrize("text", REFUSED, ids=REFUSED.values())
def test_bad_json_is_refused_with_file_and_place(read, text):
    with pytest.raises(InputError, match=rf"in\.json: .*{REFUSED[text]}"):
        read(text)


def test_brackets_in_names_are_not_nesting(read):
    problem = Prophets([Distribution({1: 1}, name='\\"' + "[" * 100)])
    assert read(json.dumps(dump(problem))) == problem


def test_an_oversized_file_is_refused(tmp_path):
    with (tmp_path / "big.json").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="256 MiB"):
        load(tmp_path / "big.json")


def test_options_override_the_file():
    law = {"values": [1], "probabilities": [1]}
    boxes = {"format": 1, "problem": "pandora", "variables": [{**law, "cost": 3}]}
    top = {"format": 1, "problem": "top-r", "k": "5", "r": 2, "variables": [law]}
    one = [Distribution({1: 1})]
    assert load(boxes, problem="probemax", k=1) == ProbeMax(one, 1)
    assert load(top, problem="probemax") == ProbeMax(one, 5)
    assert load(top, problem="prophets") == Prophets(one)
    with pytest.raises(InputError, match="leave out --k"):
        load(boxes, k=1)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.json"
    write_atomically(path, "old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_atomically(path, "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.json", "old")]
