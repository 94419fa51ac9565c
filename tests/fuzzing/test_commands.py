import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from exactstoch.fuzzing import trial
from tests.fuzzing.solvers import command

pytestmark = pytest.mark.skipif(os.name != "posix", reason="a command as the suspect needs POSIX")

RIGHT, WRONG = command("exact", "prophets"), command("zoo", "order_by_mean")
NOISY = ["sh", "-c", "printf '\\033[2J<b>&]]>\\000\\377' >&2\nexit 1 # it's"]


def files(directory):
    return {path.name: path.read_bytes() for path in Path(directory).iterdir()}


@pytest.mark.parametrize("options", ["--cases 4", "--cases 30 --stream"])
def test_a_right_solver_is_exit_0_and_leaves_no_file(run, options):
    code, out, _ = run(f"fuzz prophets {options}", RIGHT)
    seed, summary = out.splitlines()
    cases = options.split()[1]
    assert (code, summary, files(".")) == (0, f"Passed: {cases} cases ({cases} accepted).", {})
    assert seed.removeprefix("Seed: ").isdigit()


def test_a_saved_failure_is_read_by_check_and_replay(run):
    code, out, err = run("fuzz prophets --seed 3 --stream --json --save found", WRONG)
    report = json.loads(out)
    [failure], [path] = report["failures"], report["saved"]
    assert (code, failure["verdict"], err.splitlines()[0]) == (1, "suboptimal", "Seed: 3")
    assert json.loads(Path(path).read_text()) == failure
    assert {
        "format": 1,
        "instance": failure["instance"],
        "answer": failure["answer"],
    }.items() <= failure.items()

    code, out, _ = run(f"check {path} {path} --json")
    assert (code, json.loads(out)["reason"]) == (1, failure["reason"])
    assert json.loads(run(f"solve {path} --json")[1])["value"] == failure["expected"]["value"]

    saved = files("found")
    code, out, _ = run("replay found --json", WRONG)
    assert (code, json.loads(out)["failures"][0]["reason"]) == (1, failure["reason"])
    assert run(f"replay {path} --stream", RIGHT)[:2] == (0, "Passed: 1 case (1 accepted).\n")
    assert run("replay found --epsilon 0.9", WRONG)[0] == 0
    assert files("found") == saved


def test_replay_holds_a_solver_to_the_recorded_standard(run):
    assert run("fuzz prophets --seed 0 --stream --tolerance 1e-9 --save found", WRONG)[0] == 1
    [path] = Path("found").iterdir()
    case = json.loads(path.read_text())
    case["instance"]["variables"] = [{"values": [0, 1], "probabilities": ["2/3", "1/3"]}]
    path.write_text(json.dumps(case, indent=2).replace("\n", "\r\n"), encoding="utf-16")
    Path("found/._litter.json").write_bytes(b"\0")
    assert run("replay found", command("doubles", "prophets"))[0] == 0
    assert run("replay found --tolerance 0", command("doubles", "prophets"))[0] == 1


@pytest.mark.skipif(shutil.which("bash") is None, reason="needs bash")
def test_the_printed_commands_reproduce_the_failure(run):
    code, out, _ = run("fuzz prophets --no-empty --max-size 3", NOISY)
    assert (code, out.replace("\n", "").isprintable()) == (1, True)
    *_, replay, repeat = (line.partition(": ")[2].strip() for line in out.splitlines())

    def typed(line):
        prelude = f'exactstoch() {{ "{sys.executable}" -m exactstoch "$@"; }}; '
        ran = subprocess.run(["bash", "-c", prelude + line], capture_output=True, text=True)
        return ran.returncode, ran.stdout

    assert typed(repeat) == (1, out)
    code, replayed = typed(replay)
    assert (code, out.splitlines()[3] in replayed, out.splitlines()[-5] in replayed) == (1, True, True)
    assert len(files("exactstoch-failures")) == 1


@pytest.mark.parametrize(
    ("suspect", "code", "counts"),
    [
        (RIGHT, 0, ("1", "0", "0")),
        (NOISY, 1, ("1", "1", "0")),
        (["echo", '{"status": "undecided"}'], 3, ("1", "0", "1")),
    ],
)
def test_junit_xml_tells_the_verdict(run, suspect, code, counts):
    assert run("fuzz prophets --seed 7 --cases 2 --junit out.xml", suspect)[0] == code
    [suite] = ElementTree.parse("out.xml").getroot()
    assert tuple(suite.get(key) for key in ("tests", "failures", "errors")) == counts
    assert suite.find("properties/property[@name='seed']").get("value") == "7"
    if suspect is NOISY:
        assert r"\x1b[2J<b>&]]>\x00\xff" in suite.find("*/failure[@type='crashed']").text
        assert run("replay exactstoch-failures --junit again.xml", suspect)[0] == 1
        assert len(ElementTree.parse("again.xml").findall(".//failure")) == 1


@pytest.mark.parametrize(
    "line",
    [
        "fuzz prophets -- ./absent",
        "fuzz prophets --jobs 2 -- ./absent",
        "fuzz prophets -- ./plain.json",
        "fuzz prophets",
        "fuzz nonsense -- true",
        "fuzz prophets --cases 0 -- true",
        "fuzz prophets --epsilon 1 -- true",
        "fuzz prophets --tolerance -1 -- true",
        "fuzz prophets --timeout 0 -- true",
        "fuzz prophets --max-size 0 -- true",
        "fuzz prophets --max-failures 0 -- true",
        "fuzz prophets --jobs 0 -- true",
        "fuzz prophets --save plain.json -- true",
        "fuzz prophets --junit absent/out.xml -- true",
        "replay absent -- true",
        "replay empty -- true",
        "replay plain.json -- true",
        "replay newer.json -- true",
        "vectors lp --count -1",
    ],
)
def test_bad_input_is_exit_2(run, line):
    Path("empty").mkdir()
    Path("plain.json").write_text('{"format": 1}')
    Path("newer.json").write_text('{"format": 2, "instance": {}}')
    code, _, err = run(line)
    assert (code, err.lower().count("error:"), "Traceback" in err) == (2, 1, False)
    assert sorted(os.listdir()) == ["empty", "newer.json", "plain.json"]


@pytest.mark.parametrize("suspect", [command("doubles", "prophets"), WRONG])
def test_a_tolerance_is_suggested_only_for_a_rounding_error(run, suspect):
    code, _, err = run("fuzz prophets --seed 0 --cases 40 --stream", suspect)
    assert (code, "add --tolerance 1e-9" in err) == (1, suspect is not WRONG)


def test_a_failure_is_reported_even_if_it_cannot_be_saved(run):
    Path("exactstoch-failures").touch()
    code, out, err = run("fuzz prophets", ["false"])
    assert (code, "crashed" in out, "Replay it" in out, "warning" in err) == (1, True, False, True)


def test_a_fault_of_ours_is_exit_4_with_the_instance(run, monkeypatch):
    monkeypatch.setattr(trial, "check", lambda *arguments, **options: 1 // 0)
    code, _, err = run("fuzz prophets", RIGHT)
    assert (code, 'The instance: {"format": 1, "problem": "prophets"' in err) == (4, True)


def test_running_out_of_our_own_time_is_no_pass(run):
    code, out, _ = run("fuzz lp --seed 0 --cases 20 --stream --time-limit 0", command("exact", "lp"))
    assert (code, out.splitlines()[1].startswith("Undecided")) == (3, True)


@pytest.mark.parametrize("options", ["--max-failures 9 --cases 16", "--epsilon 9/10 --cases 60"])
def test_the_report_does_not_depend_on_the_number_of_jobs(run, options):
    line, suspect = f"fuzz probemax --seed 4 --stream --json {options}", command("zoo", "largest_means")
    alone = run(line, suspect)[:2]
    report = json.loads(alone[1])
    assert report["cases"] > 8  # The first batch has half of the cases.
    assert report["failures"] or report["worst_ratio"] not in ("1", None)
    assert run(f"{line} --jobs 2", suspect)[:2] == alone


def test_vectors_are_json_lines(run):
    code, out, err = run("vectors santa --count 7 --seed 2 --max-size 2")
    lines = [json.loads(line) for line in out.splitlines()]
    assert (code, err, [list(line) for line in lines]) == (
        0,
        "",
        [["format", "label", "instance", "answer"]] * 7,
    )
    assert max(len(line["instance"]["jobs"]) for line in lines) == 2
