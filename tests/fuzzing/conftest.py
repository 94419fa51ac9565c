import pytest

from exactstoch.cli.common import exit_code
from exactstoch.cli.main import group


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty directory, and return its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)

    def runner(line, suspect=()):
        words = [*line.split(), *(["--", *suspect] if suspect else [])]
        return exit_code(group, "exactstoch", words), *capsys.readouterr()

    return runner
