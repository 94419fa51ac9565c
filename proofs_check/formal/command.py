"""`python -m proofs_check.formal`. It only picks and starts a program, which reads the file for itself."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import click

from exactstoch.cli.common import say, tell
from proofs_check.formal.build import covered, program
from proofs_check.formal.theorems import check_theorems
from proofs_check.formal.tools import BuildError, launch

# For each exit code that is not a judgement: its verdict in JSON, and its headline in words.
ENDINGS = {2: ("error", "Error"), 3: ("not-covered", "The proved checker does not cover this")}


class Stop(Exception):
    """The command ends without a judgement."""

    def __init__(self, code: int, reason: str) -> None:
        self.code, self.reason = code, reason


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("certificate", required=False)
@click.option("--instance", metavar="FILE", help="The JSON instance that the certificate must be for.")
@click.option("--theorems", is_flag=True, help="Have Coq check the proofs of the paper's claims instead.")
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON.")
def command(certificate: str | None, instance: str | None, theorems: bool, as_json: bool) -> int:
    """Check a certificate with a program that is proved correct in Coq.

    CERTIFICATE is a file written by solve --certificate, or - for standard input. The exit code is 0 if the
    result is proved, 1 if the certificate fails, 2 on bad input or missing tools, and 3 if it is not covered.
    With --theorems it is 0 if Coq accepts every proof, and otherwise 2.
    """
    if theorems == (certificate is not None):
        raise click.UsageError("Give either a CERTIFICATE or --theorems.")
    if theorems and instance is not None:
        raise click.UsageError("--instance goes with a CERTIFICATE, and not with --theorems.")
    if certificate == instance == "-":
        raise click.UsageError("Only one of CERTIFICATE and --instance can be standard input.")
    try:
        return _theorems(as_json) if certificate is None else _check(certificate, instance, as_json)
    except Stop as stop:
        verdict, headline = ENDINGS[stop.code]
        if as_json:
            say(json.dumps({"verdict": verdict, "reason": stop.reason}))
        else:
            (tell if stop.code == 2 else say)(f"{headline}: {stop.reason}")
        return stop.code


def _theorems(as_json: bool) -> int:
    try:
        found = check_theorems(lambda name: tell(f"First use: Coq is checking {name}"))
    except (BuildError, OSError) as error:
        raise Stop(2, str(error)) from None
    say(json.dumps({"proved": found.proved, "open": found.open}) if as_json else str(found))
    return 0


def _check(certificate: str, instance: str | None, as_json: bool) -> int:
    try:
        with ExitStack() as files:
            path = files.enter_context(_on_disk(certificate))
            options = [] if instance is None else ["--instance", str(files.enter_context(_on_disk(instance)))]
            return _run(path, options + ["--json"] * as_json)
    except (BuildError, OSError) as error:
        raise Stop(2, str(error)) from None


@contextmanager
def _on_disk(name: str) -> Iterator[Path]:
    """The file, or a copy if it is a pipe, which can be read only once."""
    if name != "-" and Path(name).is_file():
        yield Path(name).resolve()
        return
    with click.open_file(name, "rb") as source, tempfile.NamedTemporaryFile() as copy:
        shutil.copyfileobj(source, copy)
        copy.flush()
        yield Path(copy.name)


def _run(path: Path, options: list[str]) -> int:
    problem = _problem(path)
    if problem not in covered():
        raise Stop(3, f"the problem is {json.dumps(problem)}, and only {', '.join(covered())} are covered")
    checker = program(problem, lambda name: tell(f"First use: Coq is checking {name}"))
    done = launch(checker, path, *options)
    if done.returncode < 0:
        raise Stop(3, f"the program was ended by signal {-done.returncode}, perhaps for lack of memory")
    if done.stdout:
        say(done.stdout.decode(errors="replace").removesuffix("\n"))
    return done.returncode


def _problem(path: Path) -> str:
    """The program confirms this name, so a wrong one proves nothing."""
    try:
        data = json.loads(path.read_text("utf-8-sig"), parse_int=str, parse_float=str)
    except UnicodeError:
        raise Stop(2, "the file is not in UTF-8; save it as UTF-8") from None
    except json.JSONDecodeError as error:
        raise Stop(
            2, f"line {error.lineno}, column {error.colno}: not valid JSON; correct it there"
        ) from None
    except RecursionError:
        raise Stop(2, "the file is nested too deeply to be a certificate") from None
    match data:
        case {"instance": {"problem": str(problem)}, "proof": _}:
            return problem
    raise Stop(2, "this is not a certificate; give a file that solve --certificate FILE wrote")
