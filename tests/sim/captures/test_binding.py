"""Which signals of a recording are taken, and the rules of the handshake."""

from pathlib import Path
from random import Random

import pytest

from dbac_model import DbacError, design
from dbac_sim import check
from recordings import NAMINGS, Clock, Column, Core, columns, reset, saved, vcd

D = Core("16x8:5x4@ccr", 16)
STEADY = [Clock(data, 1, 1, last) for data, last in D.beats(0, 60)]
OUT = "clk out_tdata out_tvalid out_tready out_tlast rst seek_valid seek_payload"


def recorded(clocks, naming=NAMINGS[0], *others):
    clock, signals = columns(clocks, 16, naming)
    return vcd(clock, [*others, *signals])


def test_valid_comes_from_the_interface_of_the_data():
    def rivals(level):
        return [Column(name, 1, [level] * 60) for name in ("in_tvalid", "m_axis_tvalid", "valid")]

    result = check(D.recipe, recorded(STEADY, OUT, *rivals(0)), data="out_tdata")
    assert (result.ok, result.signals["valid"]) == (True, "tb.out_tvalid")
    never = [x._replace(valid=0) for x in STEADY]
    assert check(D.recipe, recorded(never, OUT, *rivals(1)), data="out_tdata").diagnosis == "dead"


def test_what_was_guessed_or_is_missing_is_printed(dbac):
    clock, (data, valid, *_) = columns(STEADY, 16)
    done = dbac("check", D.recipe, vcd(clock, [data, valid]), "--valid", "m_axis_tvalid")
    assert "assumed: found by name: data, clock\n" in done.out
    assert "not checked: stalls, since ready was not found; last, which was not found" in done.out


def test_a_range_of_a_bus(dbac):
    path = vcd("clk", [Column("bus", 32, [x.data for x in STEADY])])
    assert check(D.recipe, path, data="bus[15:0]").ok
    assert check(D.recipe, path, data="bus[31:16]").diagnosis == "dead"
    assert dbac("check", D.recipe, path, "--data", "bus[32:17]").refused("bits 31 to 0")
    assert dbac("check", D.recipe, path, "--data", "bus[7:0]").refused("has 8 bits", "sends 16")


@pytest.mark.parametrize("text", ["lfsr:5,3", "galois:16:0xB400", "galois:x^8+x^4+x^3+x^2+1"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_bus_that_holds_the_whole_register(text, turned):
    register = design(text)
    values = [f"{register.advanced(9 + step).value:0{register.order}b}" for step in range(80)]
    values = [int(value[::-1] if turned else value, 2) for value in values]
    result = check(text, vcd("clk", [Column("q", register.order, values)]))
    assert (result.ok, result.cycles) == (True, 80)
    assert f"top bit at the {'bottom' if turned else 'top'}" in result.assumed[-1]
    values[50] ^= 4
    result = check(text, vcd("clk", [Column("q", register.order, values)]))
    assert (result.mismatches, result.first.when) == (1, "time 505 ns")


def test_one_bit_of_a_register():
    values = [design("lfsr:5,3").advanced(step).value for step in range(80)]
    assert check("lfsr:5,3", vcd("clk", [Column("q", 5, values)]), data="q[4]").ok


def test_unknown_data_before_the_register_is_loaded():
    head = "$var wire 1 c clk $end $var wire 1 d data $end $enddefinitions $end\n"
    levels = ["x"] * 4 + design("prbs7").bits(60).tolist()

    def checked():
        body = "".join(f"#{2 * i}\n0c\n{x}d\n#{(2 * i) + 1}\n1c\n" for i, x in enumerate(levels))
        return check("prbs7", saved("t.vcd", head + body))

    assert (checked().ok, checked().cycles) == (True, 60)
    levels[40] = "x"
    assert checked().first.actual == "x or z"


def test_a_reset_whose_name_hides_its_polarity():
    path = recorded(reset() + STEADY + reset() + STEADY, OUT.replace("rst", "!i_reset"))
    assert check(D.recipe, path, reset_n="i_reset").cycles == 120
    assert "tb.i_reset is active low" in check(D.recipe, path).assumed[-1]
    assert not check(D.recipe, path, reset="i_reset").ok


def test_a_reset_with_no_usual_name_is_asked_for():
    path = recorded(STEADY[:50] + reset() + STEADY, OUT.replace("rst", "clear"))
    assert "name its signal with --reset" in check(D.recipe, path).explanation
    assert check(D.recipe, path, reset="clear").ok


def test_a_seek_with_no_usual_name():
    target, beats = D.seek(Random(1), 30)
    naming = OUT.replace("seek_valid seek_payload", "go where")
    clocks = [*STEADY, Clock(seek=1, target=target), *D.offered(beats, Random(1))]
    assert "where a seek leads" in " ".join(
        check(D.recipe, recorded(clocks, naming), seek="go").unchecked
    )
    assert check(D.recipe, "t.vcd", seek="go,where").ok
    clocks[60] = Clock(seek=1, target=target ^ 1)
    assert check(D.recipe, recorded(clocks, naming), seek="go,where").diagnosis == "start"
    with pytest.raises(DbacError, match=r"go,tb\.where"):
        check(D.recipe, "t.vcd", seek="where")


HELD = STEADY[30]._replace(ready=0)


@pytest.mark.parametrize(
    ("inserted", "expected"),
    [
        ([HELD._replace(data=0)], "data to hold still under stall"),
        ([HELD._replace(last=1)], "last to hold still under stall"),
        ([HELD, HELD._replace(valid=0)], "valid to stay high under stall"),
    ],
)
def test_a_stalled_beat_must_hold_still(inserted, expected):
    result = check(D.recipe, recorded(STEADY[:30] + inserted + STEADY[30:]))
    assert (result.diagnosis, result.first.expected) == ("protocol", expected)
    assert (result.first.when, result.first.codeword, result.first.column) == ("time 315 ns", 3, 6)


def test_valid_may_be_high_only_at_the_first_edge_of_a_reset():
    high = Clock(valid=1, ready=1, reset=1)
    assert check(D.recipe, recorded([*STEADY, high, *reset(), *STEADY])).ok
    result = check(D.recipe, recorded([*STEADY, high, high, *STEADY]))
    assert (result.diagnosis, result.first.expected) == ("protocol", "valid low in reset")


def test_flags_for_signals_that_a_format_lacks(dbac):
    done = dbac("check", "prbs7", saved("bits.txt", "0101"), "--reset-n", "rst")
    assert done.refused("no named signals", "--reset-n")


def renamed(signals, scope):
    return [x._replace(name=f"{scope}.{x.name}") for x in signals]


@pytest.mark.parametrize("name", ["rst", "sync_reset", "rst_p", "!s_axi_aresetn"])
def test_a_reset_in_the_scope_round_the_data(name):
    clock, signals = columns(reset() + STEADY[9:], 16, OUT.replace("rst", name))
    path = vcd(clock, [*renamed(signals[:4], "core"), signals[4]])
    assert check(D.recipe, path).diagnosis == "start"


def test_what_was_passed_over_is_named():
    others = [Column("dout", 16, [0] * 60)]
    result = check(D.recipe, recorded(STEADY, NAMINGS[0].replace("rst", "fifo_rst"), *others))
    assert "this stream is not reset by tb.fifo_rst" in result.assumed
    assert "the other data, which --data can choose: tb.dout" in result.unchecked
    result = check(D.recipe, recorded(STEADY + ([Clock(ready=1)] * 500)))
    assert "why valid is low for the last 500 clocks" in result.unchecked


def test_another_instance_does_not_lend_its_ready():
    clock, signals = columns(STEADY, 16)
    theirs = renamed([signals[2]._replace(values=[0, 1] * 30)], "other")
    result = check(D.recipe, vcd(clock, renamed(signals[:2], "core") + theirs))
    assert (result.ok, result.cycles) == (True, 60)


def free_running(*stretches, **more):
    """A bench with no valid. Each stretch is its reset's level, and the values of q."""
    values = [value for _, stretch in stretches for value in stretch]
    levels = [level for level, stretch in stretches for _ in stretch]
    others = [Column(name, 1, levels) for name, levels in more.items()]
    path = Path(vcd("clk", [Column("q", 7, values), Column("rst", 1, levels), *others]))
    return saved("t.vcd", path.read_text().replace("b0000000 s0", "bx s0"))


STATES = [design("prbs7").advanced(step).value for step in range(60)]
UNKNOWN = [0] * 20


@pytest.mark.slow
def test_what_a_register_holds_before_its_first_reset():
    assert check("prbs7", free_running((0, [5] * 9), (1, [5]), (0, STATES))).ok
    assert not check("prbs7", free_running((0, [5, 6] * 9), (1, [5]), (0, STATES))).ok


def test_unknown_data_after_a_reset():
    assert check("prbs7", free_running((1, UNKNOWN), (0, UNKNOWN + STATES))).ok
    late = free_running((1, UNKNOWN), (0, UNKNOWN + STATES[20:]))
    assert check("prbs7", late).diagnosis == "start"
    again = free_running((1, UNKNOWN), (0, STATES), (1, UNKNOWN), (0, UNKNOWN * 2))
    assert check("prbs7", again).diagnosis == "dead"


def test_a_reset_that_is_over_before_the_first_clock():
    for first, ok in (0, True), (9, False):
        text = Path(free_running((0, STATES[first:]))).read_text()
        path = saved("t.vcd", text.replace("#5\n", "#1\nb1 s1\n#2\nb0 s1\n#5\n"))
        assert check("prbs7", path).ok == ok


def test_a_clock_enable_as_valid():
    held = [value for i, value in enumerate(STATES) for _ in range(1 + (i % 3))]
    enable = [1] * 3 + [int(a != b) for a, b in zip(held, [*held[1:], 0], strict=True)]
    path = free_running((1, [127] * 3), (0, held), en=enable)
    assert "name that with --valid" in check("prbs7", path).explanation
    assert check("prbs7", path, valid="en").ok


def test_a_register_in_a_wider_word():
    assert check("prbs7", vcd("clk", [Column("q", 32, STATES)])).ok
    assert not check("prbs7", vcd("clk", [Column("q", 32, [*STATES[:-1], STATES[-1] + 256])])).ok


BITS = design("prbs7").bits(60).tolist()


def test_the_names_of_amaranth_streams():
    halves = [at % 2 for at in range(120)]
    signals = [Column("o__payload", 1, [BITS[at // 2] for at in range(120)])]
    signals += [Column("o__valid", 1, [1] * 120), Column("o__ready", 1, halves)]
    signals += [Column(f"i__{name}", 1, [0] * 120) for name in ("payload", "valid", "ready")]
    result = check("prbs7", vcd("clk", signals))
    assert (result.ok, result.cycles, result.signals["ready"]) == (True, 60, "tb.o__ready")


def test_the_data_has_no_second_role():
    result = check("prbs7", vcd("clk", [Column("last_bit", 1, BITS)]), data="last_bit")
    assert (result.ok, "last" in result.signals) == (True, False)


def test_no_signal_is_blamed_that_the_capture_lacks():
    assert (
        "never known: it has x or z in 20" in check("prbs7", free_running((0, UNKNOWN))).explanation
    )
    assert check("prbs7", free_running((1, [5] * 9))).explanation == "the reset tb.rst never ends"
    path = vcd("clk", [Column("q", 1, BITS), Column("valid", 1, [0] * 60)])
    assert check("prbs7", path).explanation == "valid, tb.valid, is never high"
    assert "--reset" not in check(D.recipe, D.beats(800, 50) + D.beats(0, 50)).explanation


def test_unknown_beats_are_counted_and_values_read_as_in_a_viewer():
    result = check("prbs7", free_running((0, UNKNOWN + STATES[:30] + [1] + STATES[31:])))
    assert "the stream begins after 20 beats of unknown data" in result.assumed
    assert (result.first.expected, result.first.actual) == (f"{STATES[30]:07b}", "0000001")
