"""The examples in the public docstrings run, with the public names at hand."""

import doctest
import inspect
import sys

import pytest

import exactstoch
from exactstoch import laws, testing

PUBLIC = {name: getattr(module, name) for module in (laws, testing, exactstoch) for name in module.__all__}
OURS = {
    name: item for name, item in PUBLIC.items() if getattr(item, "__module__", "").startswith("exactstoch")
}


@pytest.mark.parametrize("name", OURS)
def test_examples_print_what_they_show(name):
    item, runner = OURS[name], doctest.DocTestRunner(verbose=False)
    for example in doctest.DocTestFinder().find(item, name, sys.modules[item.__module__], globs=PUBLIC):
        runner.run(example)
    assert runner.failures == 0
    is_problem = inspect.isclass(item) and hasattr(item, "problem_name")
    is_law = inspect.isclass(item) and laws.Law in item.__mro__[1:]
    assert runner.tries > 0 or not (inspect.isfunction(item) or is_problem or is_law)
