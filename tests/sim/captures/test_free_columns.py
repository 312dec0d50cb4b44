"""``check`` for a 2D register of your own."""

import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dbac_hdl import export, generator
from dbac_model import DbacError, design
from dbac_model.ints import to_word
from dbac_sim import check
from feedback_strings import feedback_strings

WIDE = "fsr2d:3,2:3:1+c1+c2+c3,s2+s3+c3"
LONG = "fsr2d:5,3:3:c1+c2*c3+s2-s3+1,s2+s3+c3*c2+1"
SINGULAR = "fsr2d:5,3:3:c2*c3+s3+1,s2*s3+c3+1"


def words(text, count, start=0, state=None, width=None):
    register = design(text, state=state).advanced(start)
    columns = register.array(register.start, count).T
    return [to_word(beat) for beat in columns.reshape(-1, width or register.rows)]


@pytest.mark.needs("iverilog")
@settings(max_examples=12)
@given(feedback_strings(), st.randoms(use_true_random=True))
def test_a_random_string_goes_through_model_verilog_and_check(text, rng):
    register = design(text)
    sides = register.factor.size, register.rows
    register = register.starting_at([tuple(map(rng.randrange, sides)) for _ in register.start])
    export(generator(register), "core.v", testbench=True)
    subprocess.run(["iverilog", "-o", "bench", "core.v", "core_tb.v"], check=True)
    log = subprocess.run(["vvp", "-n", "bench", "+vcd"], capture_output=True, text=True).stdout
    assert "PASS" in log
    if len(np.unique(register.stream(0, 64))) == 1:
        with pytest.raises(DbacError, match="shows too little"):
            check(register, "dbac_generator_tb.vcd")
    else:
        assert check(register, "dbac_generator_tb.vcd").ok
    (cycle, shift), *rest = register.start
    moved = register.starting_at([(cycle, shift ^ 1), *rest])
    assert not check(moved, "dbac_generator_tb.vcd").ok


@pytest.mark.parametrize("text", [WIDE, LONG, SINGULAR, "fsr2d:18,5:2:c1+3*c2+s2+1,2*s2+c2"])
def test_a_capture_may_begin_anywhere_even_within_a_column(text):
    half = design(text).rows // 2
    assert check(text, words(text, 60, start=7)).ok
    assert check(text, words(text, 60, start=7, width=half)[1:], width=half).ok


@pytest.mark.parametrize(
    ("fault", "diagnosis", "column"),
    [
        (lambda x: x[:30] + x[31:], "dropped", 30),
        (lambda x: x[:31] + x[30:], "repeated", 31),
        (lambda x: [*x[:40], x[40] ^ 4, *x[41:]], "noise", 40),
        (lambda x: [x[0], x[1] ^ 1, *x[2:]], "noise", 1),
        (lambda x: [word | 0x80 for word in x], "stuck", None),
    ],
)
def test_a_fault_is_named(fault, diagnosis, column):
    result = check(LONG, fault(words(LONG, 200, start=5)))
    assert (result.ok, result.diagnosis) == (False, diagnosis)
    assert column in (None, result.first.column)


def test_another_feedback_fails():
    assert not check(WIDE, words("fsr2d:3,2:3:1-c1-c2-c3,-s2-s3", 60), rule_only=True).ok


def test_another_cycle_needs_its_state_or_rule_only():
    other = words(WIDE, 60, state="0:0,0:0,0:1")
    failed = check(WIDE, other)
    assert not failed.ok
    assert failed.advice == [WIDE, "-", "--state", "0:0,0:0,0:1"]
    assert check(WIDE, other, rule_only=True).ok
    assert check(design(WIDE, state="0:0,0:0,0:1"), other).ok


@pytest.mark.parametrize("ending", ["npy", "hex"])
def test_what_generate_writes_passes(dbac, ending):
    state = "--state", "1:2,3:0,2:7"
    assert dbac("generate", LONG, *state, "--cycles", 50, "-o", f"a.{ending}").status == 0
    assert dbac("check", LONG, f"a.{ending}", *state, "--json").json["cycles"] == 50
    assert dbac("check", LONG, f"a.{ending}", *state).status == 0
