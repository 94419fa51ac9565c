"""Each theorem is stated in the words of the specification, and assumes only the real numbers."""

import re

import pytest

from proofs_check.formal.build import SOURCES, covered, read_sources, working_tree
from proofs_check.formal.proofs import AXIOMS, assumptions, compile_file, require_only_axioms
from proofs_check.formal.tools import BuildError
from tests.formal.checking import needs_coq


def test_the_specification_is_short():
    assert len((SOURCES / "Spec.v").read_text().splitlines()) <= 150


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
        found = assumptions(compile_file(tree, f"{name}/Main.v", print))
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
