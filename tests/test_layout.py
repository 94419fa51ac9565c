"""The layout that docs/architecture.md describes."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "exactstoch"


def test_no_package_defines_anything_in_its_init():
    for path in PACKAGE.rglob("__init__.py"):
        body = ast.parse(path.read_text(encoding="utf-8")).body
        assert not any(isinstance(node, ast.ClassDef | ast.FunctionDef) for node in body), path


def test_the_tests_mirror_the_package():
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    folders = {path.parent.name for path in ROOT.glob("tests/*/test_*.py")}
    assert folders == packages | {"promises", "proofs", "formal"}


def test_the_papers_problems_have_the_same_rooms():
    papers = sorted(path.parent for path in PACKAGE.glob("*/paper.py"))
    assert [folder.name for folder in papers] == [
        "adaptive",
        "pandora",
        "probemax",
        "prophets",
        "santa",
        "topr",
    ]
    for folder in papers:
        for room in ("lemmas.py", "scheme/driver.py", "scheme/trace.py", "proof/checker.py", "reference.py"):
            assert (folder / room).exists(), folder / room
