"""The manual's examples run, and its links and file names lead somewhere."""

import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from docs.generated_pages import help_texts, names_by_task
from exactstoch.claims import CLAIM_IDS
from proofs_check.catalogue import entries
from tests.promises.surface import exported
from tests.promises.surface import lines as surface

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


@pages_with("python")
def test_python_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pages_with("console")
def test_console_examples_print_what_the_page_shows(page, tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    prelude = f'exactstoch() {{ "{sys.executable}" -m exactstoch "$@"; }}; '
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            if command.startswith("cat "):
                (tmp_path / command.removeprefix("cat ")).write_text(shown)
            ran = subprocess.run(
                ["sh", "-c", f"exec 2>&1; {prelude}{command}"], cwd=tmp_path, stdout=subprocess.PIPE
            )
            assert ran.stdout.decode() == shown


@pages_with("coq")
def test_coq_examples_are_quoted_from_the_sources(page):
    sources = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("proofs_check/formal/**/*.v"))
    quotes = [quote.strip() for block in blocks(page, "coq") for quote in block.split("\n\n")]
    assert [quote for quote in quotes if quote not in sources] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_paths_exist(page):
    text = page.read_text(encoding="utf-8")
    links = [page.parent / link for link in re.findall(r"\w\]\((?!https?:)([\w./-]+\.\w+)", text)]
    paths = [ROOT / path for path in re.findall(r"`((?:exactstoch|proofs_check|tests)/[\w./]+)`", text)]
    assert [path for path in links + paths if not path.exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_to_sections_name_a_heading(page):
    links = re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if link[1] not in anchors(page.parent / (link[0] or page.name))] == []


def test_formulas_avoid_the_commands_that_github_takes_for_escapes():
    texts = [re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8")) for page in PAGES]
    formulas = [formula for text in texts for formula in re.findall(r"\$+([^$]+)\$+", text)]
    assert [formula for formula in formulas if re.search(r"\\[,;!{}|]", formula)] == []


def anchors(page):
    """The headings as GitHub names them."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_map_of_the_paper_names_real_code_for_every_claim():
    rows = re.findall(r"^\| `(.+?)` \|.*?\| `(.+?)` \| `(.+?)` \|", text_of("paper.md"), re.MULTILINE)
    assert tuple(claim for claim, _, _ in rows) == CLAIM_IDS
    for _, code, check in rows:
        assert pkgutil.resolve_name(f"exactstoch.{code}")
        assert callable(pkgutil.resolve_name(f"exactstoch.{check}"))


def test_each_erratum_has_an_executable_pair():
    numbers = re.findall(r"^## (\d+)\.", text_of("errata.md"), re.MULTILINE)
    assert set(map(int, numbers)) == {entry.check.number for entry in entries(["errata"])}


def test_checkers_import_only_from_the_places_listed_as_trusted():
    table = text_of("certificates/index.md").split("## What you must trust")[1]
    listed = [path for name in re.findall(r"`(exactstoch/[\w.*/]+)`", table) for path in places(name)]
    waiting = [
        *ROOT.glob("exactstoch/**/proof/*.py"),
        *(ROOT / f"exactstoch/oracle/{n}.py" for n in ("verify", "check")),
    ]
    reached = set()
    while waiting:
        if (path := waiting.pop()) not in reached:
            reached.add(path)
            source = path.read_text(encoding="utf-8")
            for module in re.findall(r"^from (exactstoch\.[\w.]+) import", source, re.MULTILINE):
                stem = ROOT / module.replace(".", "/")
                waiting.append(stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py"))
    assert ROOT / "exactstoch/core/verdict.py" in reached
    assert [path for path in reached if not any(map(path.is_relative_to, listed))] == []


def places(pattern):
    return [*ROOT.glob(pattern), *ROOT.glob(f"{pattern}.py")]


def test_the_reference_has_every_public_name_once():
    listed = [name for names in names_by_task().values() for name in names]
    assert sorted(listed) == sorted(exported())


def test_every_public_function_and_class_has_a_docstring():
    items = {name: pkgutil.resolve_name(name) for name in exported()}
    ours = {
        name: item for name, item in items.items() if getattr(item, "__module__", "").startswith("exactstoch")
    }
    # A dataclass without a docstring is given its signature as one.
    assert [
        name
        for name, item in ours.items()
        if not item.__doc__ or item.__doc__.startswith(f"{item.__name__}(")
    ] == []


def test_the_reference_has_every_option_of_every_command():
    texts = {name.removeprefix("python -m "): text for name, text in help_texts()}
    options = re.findall(
        r"^((?:exactstoch|proofs_check)[\w. -]*?) (--[\w-]+)", "\n".join(surface()), re.MULTILINE
    )
    assert ("exactstoch solve", "--epsilon") in options
    assert [(name, flag) for name, flag in options if flag not in texts[name]] == []


def test_the_menu_of_the_site_has_every_page():
    patterns = re.findall(r"^[a-z][\w/*-]*$", text_of("index.md"), re.MULTILINE)
    listed = {page for pattern in patterns for page in (ROOT / "docs").glob(f"{pattern}.md")}
    assert set(PAGES) - listed == {ROOT / "README.md", ROOT / "docs/index.md"}
