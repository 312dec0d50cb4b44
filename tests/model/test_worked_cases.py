"""The examples in the docstrings of the mathematics, the constructions and the planner."""

import doctest
from importlib import import_module
from pkgutil import walk_packages

import pytest

import dbac_model
from dbac_model import codes, factors, ints, linear, recipes, registers, sequences

PUBLIC = {name: getattr(dbac_model, name) for name in dbac_model.__all__}


def worked_cases():
    modules = [ints]
    for package in sequences, linear, factors, registers, codes, recipes:
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            modules.append(import_module(module.name))
    found = []
    for module in modules:
        found += doctest.DocTestFinder().find(module, globs=PUBLIC | vars(module))
    return [pytest.param(test, id=test.name) for test in found if test.examples]


@pytest.mark.parametrize("test", worked_cases())
def test_a_worked_case(test):
    assert not doctest.DocTestRunner().run(test).failed
