"""The examples in the docstrings of the constructions and the planner."""

import doctest
from importlib import import_module
from pkgutil import walk_packages

import pytest

from dbac_model import codes, design, recipes


def worked_cases():
    found = []
    for package in codes, recipes:
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            finder = doctest.DocTestFinder()
            found += finder.find(import_module(module.name), extraglobs={"design": design})
    return [pytest.param(test, id=test.name) for test in found if test.examples]


@pytest.mark.parametrize("test", worked_cases())
def test_a_worked_case(test):
    assert not doctest.DocTestRunner().run(test).failed
