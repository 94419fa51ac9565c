"""The examples in the public docstrings run, with the public names at hand."""

import doctest
import inspect
import sys

import pytest
from hypothesis import given, settings

import exactstoch
from exactstoch import laws, testing
from exactstoch.lp import simplex
from exactstoch.rounding import lemmas as rounding_lemmas
from exactstoch.rounding.search import dependent
from exactstoch.santa import scheme as santa_scheme
from exactstoch.testing import strategies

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


def given_a_few(strategy):
    return lambda test: settings(max_examples=5)(given(strategy)(test))


@pytest.mark.parametrize(
    "module", [strategies, dependent, rounding_lemmas], ids=lambda module: module.__name__
)
def test_examples_in_public_modules_print_what_they_show(module):
    failed, attempted = doctest.testmod(module, extraglobs={**PUBLIC, "given": given_a_few}, verbose=False)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("package", [santa_scheme, simplex], ids=lambda package: package.__name__)
def test_examples_of_gathered_names_print_what_they_show(package):
    names = {name: getattr(package, name) for name in package.__all__}
    runner = doctest.DocTestRunner(verbose=False)
    for item in filter(inspect.isfunction, names.values()):
        for example in doctest.DocTestFinder().find(item, globs=PUBLIC | names):
            runner.run(example)
    assert (runner.failures, runner.tries > 0) == (0, True)
