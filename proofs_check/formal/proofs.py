"""Checking the Coq files, and what their theorems assume."""

import re
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from graphlib import TopologicalSorter
from pathlib import Path

from proofs_check.formal.tools import BuildError, run

LIBRARY = ("-Q", ".", "Exactstoch")
# Each Coq takes about half a gigabyte.
AT_ONCE = 2

# The standard library builds its real numbers on these. No theorem may rest on anything else.
AXIOMS = frozenset(
    {
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "Classical_Prop.classic",
        "FunctionalExtensionality.functional_extensionality_dep",
    }
)


def compile_file(tree: Path, target: str, report: Callable[[str], None]) -> str:
    """Have Coq check `target` and what it imports, where they have changed. Returns what `target` prints."""
    compile_files(tree, [target], report)
    return (tree / target).with_suffix(".log").read_text()


def compile_files(tree: Path, targets: Sequence[str], report: Callable[[str], None]) -> None:
    """The same for several files. Those that do not import each other are checked side by side."""
    imports = _imports(tree, targets)

    def check(name: str) -> str:
        # The log is written last, so a file whose check was interrupted is checked again.
        log = (tree / name).with_suffix(".log")
        inputs = [tree / name, *((tree / other).with_suffix(".log") for other in imports[name])]
        if not log.exists() or any(path.stat().st_mtime_ns > log.stat().st_mtime_ns for path in inputs):
            report(name)
            log.unlink(missing_ok=True)
            log.write_text(run(tree, "coqc", "-q", "-noglob", *LIBRARY, name))
        return name

    order = TopologicalSorter(imports)
    order.prepare()
    pool, running = ThreadPoolExecutor(AT_ONCE), set[Future[str]]()
    try:
        while order.is_active():
            running |= {pool.submit(check, name) for name in order.get_ready()}
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            order.done(*(future.result() for future in finished))
    finally:
        pool.shutdown(cancel_futures=True)


def assumptions(printed: str) -> set[str]:
    """What the output of `Print Assumptions` lists. Each entry starts a line, and its type is indented."""
    headings = ("Axioms:", "Closed under the global context")
    lines = printed.splitlines()
    if not any(line in headings for line in lines):
        raise BuildError("the theorem's file does not print its assumptions")
    return {line.split()[0] for line in lines if line[:1].strip() and line not in headings}


def require_only_axioms(printed: str) -> None:
    """Raise `BuildError` if a theorem rests on an admitted lemma, or on an axiom that is not listed."""
    if others := assumptions(printed) - AXIOMS:
        raise BuildError(f"the theorem assumes {', '.join(sorted(others))}, so it is not proved")


def _imports(tree: Path, targets: Sequence[str]) -> dict[str, list[str]]:
    """The files that each file imports, for the targets and all that they need."""
    needed = run(tree, "coqdep", *LIBRARY, "-sort", *targets).split()
    rules = re.findall(r"^(\S+)\.vo .*?: (.*)$", run(tree, "coqdep", *LIBRARY, *needed), re.MULTILINE)
    return {
        str(Path(f"{name}.v")): [str(Path(other[:-1])) for other in others.split() if other.endswith(".vo")]
        for name, others in rules
    }
