"""Running Coq, OCaml and the programs that they build."""

import resource
import shutil
import subprocess
from pathlib import Path

INSTALL = "apt-get install coq libzarith-ocaml-dev"


class BuildError(Exception):
    """A tool is missing, or it refused a source file."""


def missing_tools() -> list[str]:
    """What `INSTALL` would add."""
    missing = [tool for tool in ("coqc", "coqdep", "ocamlfind") if shutil.which(tool) is None]
    if "ocamlfind" not in missing:
        found = subprocess.run(["ocamlfind", "query", "zarith"], capture_output=True, text=True, check=False)
        # Debian's coq brings Zarith's plugin, but not the archive that a program is linked with.
        if found.returncode or not Path(found.stdout.strip(), "zarith.cmxa").exists():
            missing.append("Zarith")
    return missing


def run(folder: Path, *command: str) -> str:
    """The command's output, or `BuildError`."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BuildError(f"{' '.join(command)} failed in {folder}:\n{done.stdout}{done.stderr}".rstrip())
    return done.stdout


def launch(*command: str | Path, timeout: int | None = None) -> subprocess.CompletedProcess[bytes]:
    """Run a built program with all the stack allowed, since extracted functions recurse along their lists."""
    usual, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))
    try:
        return subprocess.run(command, stdout=subprocess.PIPE, timeout=timeout, check=False)
    finally:
        resource.setrlimit(resource.RLIMIT_STACK, (usual, most))
