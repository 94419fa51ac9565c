import os

import pytest
from hypothesis import HealthCheck, settings

from exactstoch.cli.common import exit_code
from exactstoch.cli.main import group

# Seeded and quick by default. HYPOTHESIS_PROFILE=deep searches afresh, and for much longer.
_COMMON = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **_COMMON)
settings.register_profile("deep", max_examples=2000, derandomize=False, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time at which they were made, and every worker must collect the same names."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty directory, and return its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)

    def runner(line, suspect=()):
        words = [*line.split(), *(["--", *suspect] if suspect else [])]
        return exit_code(group, "exactstoch", words), *capsys.readouterr()

    return runner
