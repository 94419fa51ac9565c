"""Running commands in this process."""

import contextlib
import io
import json

from exactstoch.cli.common import exit_code
from exactstoch.cli.main import group


def run(*words, may_fault=False):
    """The exit code and standard output."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = exit_code(group, "exactstoch", list(map(str, words)))
    assert may_fault or code != 4, err.getvalue()
    return code, out.getvalue()


def both_ways(command, *words):
    """The exit code, which must be the same, the words and the JSON."""
    (code, text), (again, data) = run(command, *words), run(command, "--json", *words)
    assert code == again
    return code, text, json.loads(data)


def saved(folder, stem, data):
    path = folder / f"{stem}.json"
    path.write_text(json.dumps(data))
    return path
