"""Running the proved checker and `verify` on the same certificate."""

import json
import os
import tempfile
from functools import cache
from pathlib import Path

import pytest

from exactstoch import InputError, verify
from proofs_check.formal.build import program
from proofs_check.formal.tools import INSTALL, launch, missing_tools

needs_coq = pytest.mark.skipif(bool(missing_tools()), reason=f"needs {INSTALL}")
# .ci/formal asks for 1,000 instances of each problem, and for every tampering.
THOROUGH = "FORMAL_THOROUGH" in os.environ
PROVED, INVALID, BAD_INPUT, NOT_COVERED = range(4)
_program = cache(program)


def judged(certificate, problem=None, instance=None):
    """The exit code and the JSON of a problem's program, for JSON data or its text."""
    text = certificate if isinstance(certificate, str | bytes) else json.dumps(certificate)
    with tempfile.NamedTemporaryFile() as file, tempfile.NamedTemporaryFile() as other:
        Path(file.name).write_bytes(text if isinstance(text, bytes) else text.encode())
        Path(other.name).write_text(json.dumps(instance))
        checker = _program(problem or json.loads(text)["instance"]["problem"])
        options = [] if instance is None else ["--instance", other.name]
        done = launch(checker, file.name, *options, "--json", timeout=120)
    return done.returncode, json.loads(done.stdout)


def assert_proved(certificate):
    code, report = judged(certificate)
    assert code == PROVED, report["reason"]
    assert all(report[key] == certificate["result"][key] for key in ("problem", "status", "value", "bound"))


def verifies(certificate):
    try:
        return bool(verify(certificate))
    except InputError:
        return False
