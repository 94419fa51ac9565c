"""Building each problem's program on first use, and keeping it.

A problem is covered if it has a folder here, with _ for - in its name, whose file `modules` lists its OCaml
files in the order of linking. The folder's Main.v states the theorem and extracts the checker.
"""

import fcntl
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from proofs_check.formal.proofs import compile_file, compile_files, require_only_axioms
from proofs_check.formal.shapes import run_shapes
from proofs_check.formal.tools import INSTALL, BuildError, missing_tools, run

SOURCES = Path(__file__).parent
READER = ("reader/json.ml", "reader/read.ml", "reader/run.ml", "reader/certificate.ml")


def covered() -> list[str]:
    return sorted(path.parent.name.replace("_", "-") for path in SOURCES.glob("*/modules"))


def cache() -> Path:
    return (
        Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "exactstoch" / "formal"
    )


def program(problem: str, report: Callable[[str], None] = lambda name: None) -> Path:
    """The problem's program, built from the present sources. `report` is told each file that Coq checks."""
    sources = read_sources()
    built = cache() / f"{problem}-{_digest(repr(sources))}"
    if not built.exists():
        with working_tree(sources) as tree:
            if not built.exists():
                require_only_axioms(compile_file(tree, main_file(problem), report))
                _link(tree, problem.replace("-", "_"), built)
    return built


def build_all() -> None:
    """Check every Coq file in one pass, which keeps two processors busy, and build every program."""
    sources = read_sources()
    with working_tree(sources) as tree:
        compile_files(tree, [name for name in sources if name.endswith(".v")], lambda name: None)
    for problem in covered():
        program(problem)


def main_file(problem: str) -> str:
    return f"{problem.replace('-', '_')}/Main.v"


@contextmanager
def working_tree(sources: dict[str, bytes]) -> Iterator[Path]:
    """A copy of the sources in the cache, for one process at a time. Compiled files stay beside them."""
    if missing := missing_tools():
        raise BuildError(f"{', '.join(missing)} not found; as root, on Debian or Ubuntu, run: {INSTALL}")
    tree = cache() / f"tree-{_digest(str(SOURCES) + run(SOURCES, 'coqc', '--version'))}"
    tree.mkdir(parents=True, exist_ok=True)
    with (tree / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for name, content in sources.items():
            copy = tree / name
            if not copy.exists() or copy.read_bytes() != content:
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(content)
        yield tree


def read_sources() -> dict[str, bytes]:
    paths = sorted(path for pattern in ("*.v", "*.ml", "modules") for path in SOURCES.rglob(pattern))
    sources = {str(path.relative_to(SOURCES)): path.read_bytes() for path in paths}
    return sources | {"reader/run.ml": run_shapes().encode()}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def _link(tree: Path, folder: str, built: Path) -> None:
    own = (tree / folder / "modules").read_text().split()
    names = [f"{folder}/proved.mli", f"{folder}/proved.ml", *READER, *own]
    with tempfile.TemporaryDirectory(dir=tree) as scratch:
        files = [Path(shutil.copy(tree / name, scratch)).name for name in names]
        options = ("-O3", "-inline", "100", "-package", "zarith", "-linkpkg")
        run(Path(scratch), "ocamlfind", "ocamlopt", *options, *files, "-o", "program")
        Path(scratch, "program").replace(built)
