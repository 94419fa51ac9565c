"""The examples in the docstrings of the classes and functions that take and give Python data."""

import doctest
import sys

import pytest

import exactstoch

NAMES = "AdaptiveProbeMax Distribution Pandora Prophets Result load load_result to_decimal to_fraction verify"


@pytest.mark.parametrize("name", NAMES.split())
def test_examples_print_what_they_show(name):
    item = getattr(exactstoch, name)
    runner = doctest.DocTestRunner(verbose=False)
    for example in doctest.DocTestFinder().find(item, name, sys.modules[item.__module__]):
        runner.run(example)
    assert runner.tries > 0
    assert runner.failures == 0
