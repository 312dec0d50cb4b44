"""The manual's examples, links and list of names."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sysconfig
from importlib import import_module
from types import FunctionType

import numpy as np
import pytest

from dbac_model import design, read_arrays
from judge import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
METHODS = (FunctionType, property, classmethod)
PACKAGES = ["dbac_model", "dbac_model.sequences", "dbac_hdl", "dbac_sim"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def with_blocks(language):
    marks = dict.fromkeys(["tutorial.md", "integration.md"], pytest.mark.needs("iverilog"))
    pages = (page for page in PAGES if blocks(page, language))
    return [pytest.param(page, id=page.name, marks=marks.get(page.name, ())) for page in pages]


@pytest.mark.parametrize("page", with_blocks("pycon"))
def test_python_examples(page):
    test = doctest.DocTestParser().get_doctest(
        "".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    result = doctest.DocTestRunner().run(test)
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("page", with_blocks("console"))
def test_commands(page, monkeypatch):
    if page.name == "integration.md":  # it starts in a clone
        for folder in "examples", "fusesoc":
            shutil.copytree(ROOT / folder, folder)
        monkeypatch.delenv("PYTEST_CURRENT_TEST")  # cocotb's runner acts otherwise under pytest
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        done = subprocess.run(
            command, shell=True, capture_output=True, text=True, env={**os.environ, "PATH": path}
        )
        assert done.returncode == expected.startswith("FAILED"), done.stderr
        assert doctest.OutputChecker().check_output(expected, done.stdout, doctest.ELLIPSIS), (
            done.stdout
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert all((page.parent / target).exists() for target in targets)
    assert page.name in (ROOT / "README.md").read_text() + "README.md"


def test_the_readmes_pattern_is_the_code_it_claims():
    assert np.array_equal(
        read_arrays(ROOT / "docs" / "images" / "pattern.png"), design("16x32:3x3").arrays()
    )


@pytest.mark.parametrize(
    ("name", "text"), [("de_bruijn", "262144x262144:6x6"), ("pseudorandom", "256595x267813:6x6")]
)
def test_the_pictures_of_the_families(name, text):
    shown = read_arrays(ROOT / "docs" / "images" / f"{name}.png")
    assert np.array_equal(shown[0], design(text).tile(0, 100000, 200000, 96, 128))


@pytest.mark.parametrize("package", PACKAGES)
def test_public_names_are_listed_and_documented(package):
    module, page = import_module(package), (ROOT / "docs" / "reference" / "api.md").read_text()
    for name in module.__all__:
        thing = getattr(module, name)
        assert f"`{name}`" in page
        assert thing.__doc__
        assert not thing.__doc__.startswith(name + "(")  # a dataclass's own docstring
        for key, member in vars(thing).items() if inspect.isclass(thing) else ():
            if key[0] != "_" and key != "elaborate" and isinstance(member, METHODS):
                assert inspect.getdoc(getattr(thing, key)), f"{name}.{key}"
