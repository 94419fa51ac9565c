"""The examples in the schemes and their lemmas run, with the names that they export at hand."""

import doctest
import sys
from importlib import import_module
from pathlib import Path

import pytest

import exactstoch
from tests.test_docstrings import PUBLIC


def exported(module):
    return {name: getattr(module, name) for name in module.__all__}


@pytest.mark.parametrize("problem", ["prophets", "probemax", "topr"])
@pytest.mark.parametrize("part", ["scheme", "lemmas"])
def test_examples_print_what_they_show(problem, part):
    steps, items = (exported(import_module(f"exactstoch.{problem}.{name}")) for name in ("scheme", part))
    runner = doctest.DocTestRunner(verbose=False)
    for name, item in items.items():
        module = sys.modules[item.__module__]
        for example in doctest.DocTestFinder().find(item, name, module, globs=PUBLIC | steps | items):
            runner.run(example)
    assert (runner.failures, runner.tries > 0) == (0, True)


@pytest.mark.parametrize(
    "problem", sorted(p.parent.name for p in Path(exactstoch.__path__[0]).glob("*/paper.py"))
)
def test_each_paper_has_an_example_that_runs_and_its_references(problem):
    paper, scheme = (import_module(f"exactstoch.{problem}.{name}") for name in ("paper", "scheme"))
    assert ">>>" in paper.__doc__ and "References\n----------" in paper.__doc__
    assert doctest.testmod(paper, globs=PUBLIC | exported(scheme) | vars(paper), verbose=False).failed == 0
