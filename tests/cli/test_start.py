"""A command loads what it uses, and no more."""

import subprocess
import sys

import pytest

import dbac_model


def run(script):
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout


def test_info_on_a_code_loads_no_other_kind_of_design_and_no_reader():
    script = "import sys; from dbac_cli.main import main; main(['info', '4x4:3x3'])"
    loaded = run(script + "; print(*sys.modules)").split()
    assert "dbac_model.codes.direct.csr" in loaded
    for name in "cards", "formats", "registers.base", "codes.pseudorandom.code", "decoding.decode":
        assert f"dbac_model.{name}" not in loaded
    assert not {"amaranth", "PIL", "flint", "tqdm"} & set(loaded)


def test_a_module_of_the_model_needs_no_import_of_its_own():
    assert run("import dbac_model; print(dbac_model.sequences.weight('0111'))") == "3\n"


@pytest.mark.parametrize("name", ["nothing", "no.thing", "__wrapped__"])
def test_an_unknown_name_is_an_attribute_error(name):
    assert not hasattr(dbac_model, name)


def test_the_stub_lists_each_name_that_it_imports():
    with open(f"{dbac_model.__file__}i") as stub:
        listed = stub.read().partition("__all__ = ")[2]
    assert sorted(listed.split('"')[1::2]) == sorted(dbac_model.__all__)
