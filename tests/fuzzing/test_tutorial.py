"""The tutorial's commands end as their comments say, and the failure that it shows is real."""

import json
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from exactstoch.cli.main import group

DOCS = Path(__file__).parents[2] / "docs"
GUIDE, README = ((DOCS / name).read_text(encoding="utf-8") for name in ("guides/test.md", "../README.md"))

pytestmark = pytest.mark.skipif(os.name != "posix", reason="a command as the suspect needs POSIX")


@pytest.mark.parametrize("program", ["python3", "node"])
def test_the_commands_end_as_the_page_says(run, program):
    executable = sys.executable if program == "python3" else shutil.which(program)
    if executable is None:
        pytest.skip(f"{program} is not installed")
    shutil.copytree(DOCS / "examples", "docs/examples")
    steps = re.findall(rf"^exactstoch (.*) -- {program} (.*?) +# exit (\d)$", README + GUIDE, re.MULTILINE)
    assert len(steps) >= 3
    for line, arguments, code in steps:
        fewer = f" --seed 1 --cases {30 if code == '0' else 200}" if line.startswith("fuzz") else ""
        assert run(line + fewer, [executable, *shlex.split(arguments)])[0] == int(code), line


def test_the_failure_shown_is_real(run):
    _, reason, _, instance, *answers = re.search(r"```text\n(.*?)\n\n", README, re.DOTALL)[1].splitlines()
    Path("case.json").write_text(json.dumps({"format": 1, "instance": json.loads(instance.split(":", 1)[1])}))
    out = run("replay case.json", [sys.executable, str(DOCS / "examples/prophets.py"), "--by-mean"])[1]
    assert {reason, instance, *answers} <= set(out.splitlines())


@pytest.mark.parametrize("name", group.list_commands(None))
def test_help_explains_every_option(name):
    options = [param for param in group.get_command(None, name).params if param.param_type_name == "option"]
    assert [option.name for option in options if not option.help] == []
