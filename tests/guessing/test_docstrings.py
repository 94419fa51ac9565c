"""The examples in the schemes and their lemmas run, with the names that they export at hand."""

import doctest
import sys
from importlib import import_module

import pytest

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
