"""The examples in every docstring. Each may use the public names, as if they were imported."""

import doctest
from importlib import import_module
from pkgutil import walk_packages

import pytest

PACKAGES = ["dbac_model", "dbac_hdl", "dbac_sim", "dbac_cli"]
PUBLIC = ["dbac_model", "dbac_model.sequences", "dbac_hdl", "dbac_sim"]


def public_names():
    names = {}
    for module in map(import_module, PUBLIC):
        names |= {name: getattr(module, name) for name in module.__all__}
    return names


def worked_cases():
    names = public_names()
    found = []
    for package in map(import_module, PACKAGES):
        for info in walk_packages(package.__path__, f"{package.__name__}."):
            if not info.name.endswith("__main__"):
                module = import_module(info.name)
                found += doctest.DocTestFinder().find(module, globs=names | vars(module))
    return [pytest.param(test, id=test.name) for test in found if test.examples]


@pytest.mark.parametrize("test", worked_cases())
def test_a_worked_case(test):
    assert not doctest.DocTestRunner().run(test).failed
