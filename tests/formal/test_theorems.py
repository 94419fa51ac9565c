"""Each theorem is stated in the words of the specification, and assumes only the real numbers."""

import re
import shutil

import pytest

from proofs_check.formal.build import SOURCES, covered, main_file, read_sources, working_tree
from proofs_check.formal.proofs import AXIOMS, assumptions, compile_file, require_only_axioms
from proofs_check.formal.tools import BuildError
from tests.formal.checking import needs_coq


def test_the_specification_is_short():
    assert len((SOURCES / "Spec.v").read_text().splitlines()) <= 430


def test_no_file_admits_or_assumes_anything():
    forbidden = re.compile(rb"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset)\b")
    assert [name for name, text in read_sources().items() if forbidden.search(text)] == []


def test_only_one_file_directs_extraction():
    directive = re.compile(rb"\bExtract (Constant|Inductive|Inlined)|ExtrOcaml")
    assert [name for name, text in read_sources().items() if directive.search(text)] == [
        "common/Extraction.v"
    ]


@needs_coq
@pytest.mark.parametrize("name", covered())
def test_the_assumptions_are_those_of_the_reals(name):
    with working_tree(read_sources()) as tree:
        found = assumptions(compile_file(tree, main_file(name), print))
    assert "ClassicalDedekindReals.sig_forall_dec" in found
    assert found <= AXIOMS


@needs_coq
def test_a_changed_lemma_is_checked_again_and_an_admitted_one_is_found(tmp_path):
    theorem = "Require Import Exactstoch.Step. Definition all := step. Print Assumptions all."
    (tmp_path / "Main.v").write_text(theorem)
    (tmp_path / "Step.v").write_text("Lemma step : True. Proof. exact I. Qed.")
    checked = []
    for _ in range(2):
        require_only_axioms(compile_file(tmp_path, "Main.v", checked.append))
    assert checked == ["Step.v", "Main.v"]
    (tmp_path / "Step.v").write_text("Lemma step : False. Admitted.")
    with pytest.raises(BuildError, match="assumes step"):
        require_only_axioms(compile_file(tmp_path, "Main.v", checked.append))


@pytest.mark.parametrize("name", covered())
def test_a_theorem_sees_no_name_or_notation_of_its_checker(name):
    commands = re.findall(
        r"^.*\b(?:Import|Export|Include|Load)\b.*$", (SOURCES / main_file(name)).read_text(), re.M
    )
    assert commands == ["From Exactstoch Require Import Spec common.Extraction."]


@needs_coq
@pytest.mark.parametrize(
    "trick",
    [
        "Definition true_lp (p : program) (y : option form) (r : result (list Q)) := True.",
        "Notation \"'true_lp' p y r\" := True (at level 10, p, y, r at level 0, only parsing).",
    ],
)
def test_a_checker_that_redefines_the_truth_does_not_compile(tmp_path, trick):
    with working_tree(read_sources()) as tree:
        compile_file(tree, "common/Extraction.v", print)
        compile_file(tree, "Spec.v", print)
        shutil.copytree(tree / "common", tmp_path / "common")
        for path in tree.glob("Spec.*"):
            shutil.copy2(path, tmp_path)
    (tmp_path / "lp").mkdir()
    shutil.copy(SOURCES / "lp/Main.v", tmp_path / "lp")
    (tmp_path / "lp/Checker.v").write_text(f"""From Exactstoch Require Export Spec. {trick}
        Definition check (p : program) (y : option form) (r : result (list Q)) (pf : unit) := Proved.
        Lemma check_sound p y r pf : check p y r pf = Proved -> true_lp p y r. Proof. easy. Qed.""")
    with pytest.raises(BuildError, match=r"(?s)lp/Main.v failed.*expected to have type"):
        compile_file(tmp_path, "lp/Main.v", print)
