"""The manual's examples, pictures and links, and the docstrings of its API reference."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sysconfig
from importlib import import_module
from pathlib import Path
from types import FunctionType

import numpy as np
import pytest
from PIL import Image

from dbac_model import design, read_arrays
from dbac_sim.traces.diagram import timing_diagram
from judge import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
IMAGES = ROOT / "docs" / "images"
METHODS = (FunctionType, property, classmethod)
PACKAGES = ["dbac_model", "dbac_model.sequences", "dbac_hdl", "dbac_sim"]

NEEDS_ICARUS = pytest.mark.needs("iverilog")
MARKS = {
    "simulate.md": [NEEDS_ICARUS],
    "capture.md": [NEEDS_ICARUS],
    "video-link.md": [NEEDS_ICARUS, pytest.mark.long],
    "integration.md": [NEEDS_ICARUS],
    "bitstream.md": [pytest.mark.long],
}
# A command that the manual shows with such an output exits 1.
FAILURE = re.compile(r"^FAILED|^foreign|FAIL=[1-9]", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def with_blocks(language):
    pages = (page for page in PAGES if blocks(page, language))
    return [pytest.param(page, id=page.name, marks=MARKS.get(page.name, ())) for page in pages]


@pytest.mark.parametrize("page", with_blocks("pycon"))
def test_python_examples(page):
    test = doctest.DocTestParser().get_doctest(
        "".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    result = doctest.DocTestRunner().run(test)
    assert result.attempted
    assert not result.failed


@pytest.fixture
def in_a_clone(monkeypatch):
    """The files of a clone that the manual's commands read."""
    for folder in "examples", "fusesoc":
        shutil.copytree(ROOT / folder, folder)
    Path("tests").mkdir()
    shutil.copy(ROOT / "tests" / "synthetic_camera.py", "tests")
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


@pytest.mark.slow
@pytest.mark.sweep("README", "simulat")
@pytest.mark.parametrize("page", with_blocks("console"))
def test_commands(page, in_a_clone, monkeypatch):
    monkeypatch.delenv("PYTEST_CURRENT_TEST")  # cocotb's runner acts otherwise under pytest
    is_guide = page.parent.name == "guides"
    if is_guide:
        assert blocks(page, "sh")[0].endswith("mkdir -p scratch && cd scratch\n")
        Path("scratch").mkdir()
        monkeypatch.chdir("scratch")

    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        done = subprocess.run(command, shell=True, capture_output=True, text=True)
        assert done.returncode == bool(FAILURE.search(expected)), done.stderr
        assert doctest.OutputChecker().check_output(expected, done.stdout, doctest.ELLIPSIS), (
            done.stdout
        )

    if is_guide:
        for name in re.findall(r"\]\(\.\./images/(.*?)\)", page.read_text()):
            assert was_just_drawn(IMAGES / name), name


def was_just_drawn(picture):
    """Whether a guide's commands have left this picture, or its waveform, in the current folder."""
    if picture.name == "dropped.svg":
        signals = ["rst", "valid", "ready", "data"]
        drawn = timing_diagram(Path("sender.vcd"), signals, "sender.vcd", range(1, 13))
        return drawn == picture.read_text()
    shown = pixels(picture)
    drawn = pixels(picture.name)
    if picture.name == "found.png":  # kept in 32 colours, at a sixth of the size
        return np.abs(shown - drawn).mean() < 5
    return np.array_equal(shown, drawn)


def pixels(file):
    with Image.open(file) as image:
        return np.asarray(image.convert("RGB"), int)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors(page):
    """Those of its headings, as GitHub and the site spell them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\(([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    assert broken_links(page) == []


def test_a_missing_page_and_a_missing_heading_are_caught():
    page = Path("page.md")
    page.write_text(
        "## Its `own` part\n```sh\n# remark\n```\n"
        "[a](#its-own-part) [b](page.md#its-own-part) [c](#remark) [d](page.md#x) [e](other.md)"
    )
    assert broken_links(page) == ["#remark", "page.md#x", "other.md"]


def test_the_readme_leads_to_every_page():
    readme, *others = PAGES
    for page in others:
        assert f"({page.relative_to(ROOT).as_posix()})" in readme.read_text()


def test_the_readmes_pattern_is_the_code_it_claims():
    assert np.array_equal(read_arrays(IMAGES / "pattern.png"), design("16x32:3x3").arrays())


@pytest.mark.parametrize(
    ("name", "text"), [("de_bruijn", "262144x262144:6x6"), ("pseudorandom", "256595x267813:6x6")]
)
def test_the_pictures_of_the_families(name, text):
    shown = read_arrays(IMAGES / f"{name}.png")
    assert np.array_equal(shown[0], design(text).tile(0, 100000, 200000, 96, 128))


@pytest.mark.parametrize("package", PACKAGES)
def test_public_names_are_documented(package):
    """The site has a page for the package, and its build fails if a name is missing there."""
    assert f"api/{package}.md" in (ROOT / "mkdocs.yml").read_text()
    module = import_module(package)
    for name in module.__all__:
        thing = getattr(module, name)
        assert thing.__doc__
        assert not thing.__doc__.startswith(name + "(")  # a dataclass's own docstring
        for key, member in vars(thing).items() if inspect.isclass(thing) else ():
            if key[0] != "_" and key != "elaborate" and isinstance(member, METHODS):
                assert inspect.getdoc(getattr(thing, key)), f"{name}.{key}"
