"""`--theorems` says what Coq has checked, and the proofs hold the statements to their constants."""

import json
import re
import shutil

import pytest

from exactstoch.claims import CLAIM_IDS
from proofs_check.formal.build import SOURCES, read_sources, working_tree
from proofs_check.formal.proofs import compile_file
from proofs_check.formal.theorems import PINS, coq_name, theorems_in
from proofs_check.formal.tools import BuildError
from tests.formal.checking import needs_coq
from tests.formal.test_command import run
from tests.test_docs import text_of


@pytest.fixture(scope="module")
def reported():
    done = run("--theorems", "--json")
    assert done.returncode == 0, done.stdout
    return json.loads(done.stdout)


@needs_coq
def test_every_claim_is_proved(reported):
    assert reported == {"proved": list(CLAIM_IDS), "open": []}


@needs_coq
def test_the_map_of_the_paper_names_each_theorem(reported):
    column = dict(re.findall(r"^\| `(.+?)` \|.*\| (\S+) \|$", text_of("paper.md"), re.MULTILINE))
    pins = (SOURCES / PINS).read_text()
    assert [claim for claim in CLAIM_IDS if column[claim] == "open"] == reported["open"]
    for claim in reported["proved"]:
        name = column[claim].strip("`")
        assert name.endswith(f".{coq_name(claim)}")
        assert f": Statements.{name})" in pins


@needs_coq
def test_the_words_name_the_theorems_from_end_to_end(reported):
    done = run("--theorems")
    assert done.stdout.startswith(f"Coq has proved {len(reported['proved'])} of the paper's 24 claims.\n")
    [further] = re.findall(r"^Also proved: (.*)\.$", done.stdout, re.MULTILINE)
    assert {"prophets_scheme", "pandora_scheme", "probemax_scheme"} <= set(further.split(", "))
    assert [name for name in further.split(", ") if f"`{name}`" not in text_of("theorems.md")] == []


@pytest.mark.parametrize("arguments", [[], ["--theorems", "-"]])
def test_it_takes_a_certificate_or_the_theorems(arguments):
    done = run(*arguments, text="")
    assert (done.returncode, done.stdout) == (2, "")
    assert "--theorems" in done.stderr


def test_without_coq_nothing_is_reported_as_proved(tmp_path):
    done = run("--theorems", "--json", PATH=str(tmp_path), XDG_CACHE_HOME=str(tmp_path))
    assert (done.returncode, list(json.loads(done.stdout))) == (2, ["verdict", "reason"])
    assert "apt-get install coq" in done.stdout


def test_each_theorem_is_applied_to_an_example():
    examples = "".join(path.read_text() for path in SOURCES.glob("paper/**/Examples.v"))
    proofs = re.findall(r"\.(\w+_holds) :", (SOURCES / PINS).read_text())
    assert proofs
    assert [proof for proof in proofs if proof not in examples] == []


def test_no_other_module_can_pass_for_the_statements():
    sources = read_sources()
    assert [name for name in sources if name.endswith("Statements.v")] == ["paper/Statements.v"]
    assert [name for name, text in sources.items() if re.search(rb"Module\b[^.]*\bStatements\b", text)] == []
    assert not re.search(r"\b(Import|Export|Include|Load|Notation)\b", (SOURCES / PINS).read_text())


@needs_coq
@pytest.mark.parametrize(
    ("true", "false", "target", "refuser"),
    [
        ("(1 - 7 * eps) * OPT", "(1 - 1 * eps) * OPT", PINS, "section3/Schedule.v"),
        ("(1 - 20 * eps) * M", "(1 - 2 * eps) * M", "paper/section4/Equivalence.v", "section4/Equivalence.v"),
        ("(1 - eps ^ 3 / 12) a ->\n  let", "(1 - eps) a ->\n  let", "paper/section4/Program.v", "Program.v"),
        ("(lambda * eta ^ 2 / 2)", "(lambda * eta ^ 2)", "paper/section2/Rounding.v", "section2/Rounding.v"),
        ("M reference - 6 * eps g", "M reference - eps g", "paper/section6_2/SmallR.v", "SmallR.v"),
    ],
)
def test_a_changed_constant_breaks_the_build(tmp_path, true, false, target, refuser):
    with working_tree(read_sources()) as tree:
        compile_file(tree, "paper/Statements.v", print)
        copy = shutil.copytree(tree, tmp_path / "tree")
    statements = copy / "paper/Statements.v"
    assert statements.read_text().count(true) == 1
    statements.write_text(statements.read_text().replace(true, false))
    with pytest.raises(BuildError, match=f"{refuser} failed"):
        compile_file(copy, target, print)


def pinned(tree, proof, pin):
    (tree / "paper").mkdir()
    (tree / "paper/Statements.v").write_text("Definition p1 := 0 = 0. Definition p2 := 0 = 1.")
    (tree / PINS).write_text(f"""From Exactstoch Require paper.Statements. {proof}
        Definition theorems := ({pin}, tt). Check theorems. Print Assumptions theorems.""")
    return theorems_in(tree, print)


@needs_coq
def test_a_statement_with_no_proof_is_open(tmp_path):
    found = pinned(tmp_path, "(* (eq_refl : Statements.p2) *)", "(eq_refl : Statements.p1)")
    assert found.proved == ("p1",)
    assert "p2" in found.open


@needs_coq
@pytest.mark.parametrize(
    ("proof", "pin", "reason"),
    [
        ("Lemma gap : 0 = 1. Admitted.", "(gap : Statements.p2)", "assumes gap"),
        ("", "(eq_refl : Statements.p2)", "Theorems.v failed"),
        ("", "(fun H : Statements.p2 => H)", "not a statement"),
        ("", "(fun _ : unit * Statements.p2 * unit => tt)", "not a statement"),
    ],
)
def test_what_is_no_proof_is_refused(tmp_path, proof, pin, reason):
    with pytest.raises(BuildError, match=reason):
        pinned(tmp_path, proof, pin)
