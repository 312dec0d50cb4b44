import json
import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from dbac_cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI every tool is installed, so a skipped test is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        for tool in marker.args:
            if not shutil.which(tool):
                pytest.skip(f"{tool} is not installed")


@pytest.fixture(scope="session", autouse=True)
def own_model_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DBAC_CACHE", str(tmp_path_factory.mktemp("models")))
        if shutil.which("ccache"):  # Verilator's library is then compiled once, not for each model
            patch.setenv("OBJCACHE", "ccache")
            patch.setenv("CCACHE_DIR", str(tmp_path_factory.getbasetemp().parent / "ccache"))
        yield


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Under the system's temporary folder and with a space in its name, as traps for tools."""
    (folder := tmp_path / "a folder").mkdir()
    monkeypatch.chdir(folder)


class Outcome:
    def __init__(self, status, out, err):
        self.status, self.out, self.err = status, out, err

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *phrases):
        """Exit 2, and a short message with all these phrases."""
        assert (self.status, self.out) == (2, "")
        assert 1 <= len(self.err.splitlines()) <= 2
        return all(phrase in self.err for phrase in phrases)


@pytest.fixture
def dbac(capsys):
    """Run the command in this process."""
    return lambda *words: Outcome(main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def prove_faulty(dbac, monkeypatch):
    """Run the default ``dbac prove`` on a core that has a fault. It must not exit 0.

    ``hardware`` makes that core; without it the fault is planted already. Gives each property's
    JSON by its name.
    """

    def run(words, hardware=None):
        if hardware:
            monkeypatch.setattr("dbac_cli.cores.Choice.build", lambda *_, **__: hardware())
        done = dbac("prove", *words.split(), "--json")
        assert done.status == {"refuted": 1, "undecided": 2}[done.json["outcome"]]
        assert not done.json["ok"]
        assert not done.json["complete"]
        proofs = {proof["name"]: proof for proof in done.json["proofs"]}
        assert any(proof["failed"] or proof["outcome"] == "refuted" for proof in proofs.values())
        return proofs

    return run
