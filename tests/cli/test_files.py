import errno
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

from dbac_model.formats import plain

COMMAND = [sys.executable, "-m", "dbac_cli"]


def test_verify_what_generate_writes(dbac):
    for name in "a.txt", "a.csv", "a.npy", "a.png", "a.pbm":
        dbac("generate", "4x8:3x4", "-o", name)
        facts = dbac("verify", name, "--window", "3x4", "--json").json
        assert (facts["ok"], facts["windows"], facts["distinct"]) == (True, 4096, 4096)
    dbac("generate", "256x256:4x4", "-o", "a.bin")
    assert dbac("verify", "a.bin", "--window", "4x4").refused("--shape")
    assert dbac("verify", "a.bin", "--window", "4x4", "--shape", "256x256").status == 0


def test_a_wrapped_print_has_every_window_flat(dbac):
    dbac("generate", "16x32:3x3", "-o", "a.png", "--wrap", "--cell", 6)
    assert dbac("verify", "a.png", "--window", "3x3", "--no-wrap").status == 0
    done = dbac("verify", "a.png", "--window", "3x3")
    assert done.status == 1
    assert "612 windows, 512 distinct" in done.out
    assert " and at codeword 0, row" in done.out


def test_a_region_is_unique_but_not_complete(dbac):
    dbac("generate", "262144x262144:6x6", "--region", "70000,90000,300,500", "-o", "a.pbm")
    verify = ("verify", "a.pbm", "--window", "6x6", "--no-wrap")
    assert "is missing" in dbac(*verify).out
    assert dbac(*verify, "--at-most-once").status == 0


def test_with_no_file_the_arrays_are_shown(dbac, monkeypatch):
    assert dbac("generate", "4x4:2x2").out == "0001\n0010\n1011\n0111\n"
    assert dbac("generate", "ccr:2", "--json").json["arrays"] == [[[0, 1, 1, 0]]]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert dbac("generate", "4x4:2x2").out.count("▀") == 8
    assert dbac("generate", "1024x1024:6x6", "--codewords", 0).refused("--region")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("generate 262144x262144:6x6 -o x.png", "--region"),
        ("generate 262144x262144:6x6 -o x.pdf", "--region"),
        ("generate 262144x262144:6x6", "--region"),
        ("generate 256x256:8x8 -o x.bin", "--codewords"),
        ("generate 1024x1024:6x6 --codewords 0 --cell 3cm -o x.pdf", "pages"),
        ("generate debruijn:40 -o x.txt", "--cycles"),
        ("generate 4x4:3x3 -o no/x.txt", "folder does not exist"),
        ("generate 4x4:3x3 -o /dev/full --format txt", "No space left"),
        ("info ccr:5000", "from 1 to 4096"),
        ("info 512x512:300x2", "past the limit"),
        ("info 4x4:3x3" + "+transpose" * 2000, "limit is 1024"),
        ("verify nowhere --window 3x3", "cannot read nowhere"),
        ("verify . --window 3x3", "directory"),
        ("verify x --window 3", "such as 3x4"),
    ],
    ids=lambda text: text[:40],
)
def test_limits_and_refusals(dbac, words, cause):
    assert dbac(*words.split()).refused(cause)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("fault", "status"), [(KeyboardInterrupt(), 130), (OSError(errno.ENOSPC, "No space"), 2)]
)
def test_a_fault_half_way_keeps_the_old_file(dbac, monkeypatch, fault, status):
    def write(file, arrays):
        file.write(b"half")
        raise fault

    Path("a.npy").write_text("old")
    monkeypatch.setattr(plain, "write_npy", write)
    done = dbac("generate", "4x4:3x3", "-o", "a.npy")
    assert (done.status, len(done.err.splitlines())) == (status, 1)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a.npy": "old"}


@pytest.mark.parametrize(
    "words",
    [
        "generate 256x256:4x4 -o a.txt",
        "generate 256x256:4x4 -o a.pdf",
        "simulate 4x4:3x3 --vcd a.vcd",
    ],
)
def test_a_real_write_error_keeps_the_old_file(words):
    Path(name := words.split()[-1]).write_text("old")
    done = subprocess.run(
        [*COMMAND, *words.split()],
        capture_output=True,
        text=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {name: "old"}


def test_a_closed_pipe_is_silent():
    words = [*COMMAND, "generate", "4096x8192:5x5", "-o", "-"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
