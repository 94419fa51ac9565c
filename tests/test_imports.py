"""The package loads its names on first use, and otherwise behaves as if it had imported them all."""

import subprocess
import sys

import pytest

import exactstoch


def printed(program):
    """What a program prints in a process that has imported nothing yet."""
    return subprocess.check_output([sys.executable, "-c", program], text=True).split()


def test_a_program_loads_only_the_problems_that_it_meets():
    modules = printed("import sys; from exactstoch import Prophets, solve, verify; print(*sys.modules)")
    assert "exactstoch.prophets.problem" in modules
    assert not {"exactstoch.lp.problem", "exactstoch.santa.problem"} & set(modules)


def test_every_name_is_listed_before_it_is_loaded():
    assert set(printed("import exactstoch; print(*dir(exactstoch))")) >= set(exactstoch.__all__)


def test_modules_are_attributes():
    uses = "exactstoch.lp.problem.Row is exactstoch.Row, exactstoch.laws.Uniform.law_name"
    assert printed(f"import exactstoch; print({uses})") == ["True", "uniform"]


@pytest.mark.parametrize("name", ["Prophet", "__main__", "lp.problem", ""])
def test_any_other_name_is_no_attribute(name):
    assert not hasattr(exactstoch, name)
