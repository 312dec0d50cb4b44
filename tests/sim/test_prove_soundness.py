"""Faults that one part of a proof sees and another could hide. None may end in exit 0."""

import numpy as np
import pytest
from amaranth import Signal

from dbac_hdl import generator
from dbac_hdl.parts.counter import SlowCounter
from dbac_hdl.streams.code_generator import CodeGenerator
from dbac_model import design, prove_code
from dbac_model.codes.steps.lift import Lift
from dbac_model.codes.sums.painter import OuterProductPainter as Painter
from dbac_model.ints import at_least
from dbac_model.logic.budget import CheckFailed, Deadline, OutOfReach
from dbac_model.logic.word import Word
from dbac_model.proofs import counting, methods
from dbac_model.proofs.subject import Subject
from dbac_sim.formal.attempts import require_one

pytestmark = pytest.mark.slow

TORUS = "262144x262144:6x6"


def verify_faulty(dbac, text):
    done = dbac("verify", "--design", text, "--json")
    assert done.status in (1, 2)
    assert (done.json["ok"], done.json["failed"]) == (False, True)
    return done.json["reason"]


def is_at(row, column, wanted_row, wanted_column):
    return 1 - at_least((row ^ wanted_row) | (column ^ wanted_column), 1)


def test_a_comparison_of_wide_words_that_is_32_late(prove_faulty, monkeypatch):
    sound = Word.at_least

    def late(word, limit):
        return sound(word, limit + 32 if len(word.wires) > 14 and isinstance(limit, int) else limit)

    monkeypatch.setattr(Word, "at_least", late)
    proofs = prove_faulty("131072x1:17x1 --lookup")
    assert proofs["code"]["failed"]
    assert "tile differs from its gates" in proofs["output"]["detail"]


@pytest.fixture
def flipped_cell(monkeypatch):
    """A wrong cell in the formula of 4096x8192:5x5, which its painter does not share."""
    sound = Lift._cells

    def cells(code, codeword, row, column):
        cell = sound(code, codeword, row, column)
        return cell ^ is_at(row, column, 1234, 3210) if code.window == (5, 5) else cell

    monkeypatch.setattr(Lift, "_cells", cells)


@pytest.mark.usefixtures("flipped_cell")
def test_one_flipped_cell(dbac, prove_faulty):
    assert "painter of generate differs from its gates" in verify_faulty(dbac, "4096x8192:5x5")
    proofs = prove_faulty("4096x8192:5x5 --lookup")
    assert proofs["code"]["outcome"] == "refuted"
    assert proofs["output"]["failed"]


@pytest.mark.usefixtures("flipped_cell")
def test_a_failed_round_trip_gives_way_to_no_count(dbac, monkeypatch):
    monkeypatch.setattr("dbac_model.proofs.agreement._EVERYWHERE", 0)
    monkeypatch.setattr(methods, "polynomial_of", lambda _: None)
    assert "the round trip" in verify_faulty(dbac, "4096x8192:5x5")


def test_a_painter_that_takes_its_rows_modulo_65536(dbac, monkeypatch):
    sound = Painter.paint
    monkeypatch.setattr(Painter, "paint", lambda x, row, height: sound(x, row % 65536, height))
    assert "the painter of generate differs" in verify_faulty(dbac, TORUS)


@pytest.mark.parametrize(
    ("text", "is_wrong"),
    [
        (TORUS, lambda row, height, size: size >= 1 << 14),
        (TORUS, lambda row, height, size: row < 262144 < row + height),
        (TORUS, lambda row, height, size: row < 131072 < row + height),
        (TORUS, lambda row, height, size: height > 4096),
        ("16x32:3x3", lambda row, height, size: True),
    ],
    ids=["long rows", "at the seam", "across the top carry", "tall", "round a small codeword"],
)
def test_a_painter_that_is_wrong_in_one_case(dbac, monkeypatch, text, is_wrong):
    sound = Painter.paint

    def paint(painter, row, height):
        rows = sound(painter, row, height)
        return ~rows if is_wrong(row, height, rows.shape[1]) else rows

    monkeypatch.setattr(Painter, "paint", paint)
    assert "the painter of generate differs" in verify_faulty(dbac, text)


def test_a_formula_that_is_wrong_on_arrays_alone(dbac, monkeypatch):
    sound = Lift._cells

    def cells(code, codeword, row, column):
        cell = sound(code, codeword, row, column)
        return cell ^ (row >> 17) if isinstance(row, np.ndarray) and code.shape.n == 6 else cell

    monkeypatch.setattr(Lift, "_cells", cells)
    assert "tile differs from its gates" in verify_faulty(dbac, TORUS)


def test_a_count_reads_the_gates_and_not_the_arrays(monkeypatch):
    code = design("16x32:3x3")
    assert counting.twins_in(Subject(code), Deadline(60)) is None
    sound = Lift._cells

    def cells(code, codeword, row, column):
        cell = sound(code, codeword, row, column)
        return cell ^ is_at(row, column, 3, 5) if isinstance(row, Word) else cell

    monkeypatch.setattr(Lift, "_cells", cells)
    assert counting.twins_in(Subject(code), Deadline(60)) is not None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("16x32:3x3", "agree with its gates at every place"),
        ("7x9:3x2", "agree with its matrices at every place"),
        (TORUS, "agree with its gates at a sample of 1,310,720 places"),
        ("15x17:8x8", "agree with its matrices at a sample of 1,310,700 places"),
    ],
)
def test_a_proof_says_where_it_was_tied_to_tile(dbac, text, words):
    assert words in prove_code(text).agreement
    assert words in dbac("verify", "--design", text).out


@pytest.mark.sweep
@pytest.mark.parametrize("text", ["4x8:3x4@ccr", "16x8:5x4@ccr+join:10"])
def test_a_codeword_counter_that_runs_on_under_stall(prove_faulty, monkeypatch, text):
    """The codewords of the second are too long for ``output``, but not for this check."""
    sound = CodeGenerator.elaborate

    def elaborate(core, platform):
        m = sound(core, platform)
        wrapped, place = m._named_submodules["codeword"]
        assert isinstance(wrapped._elaboratable_, SlowCounter)
        m._named_submodules["codeword"] = wrapped._elaboratable_, place
        return m

    monkeypatch.setattr(CodeGenerator, "elaborate", elaborate)
    assert prove_faulty(text)["output"]["outcome"] != "proved"


def test_data_that_goes_wrong_after_131072_clocks(prove_faulty):
    def hardware():
        made = generator("4x8:3x4@ccr")
        sound = made.elaborate

        def elaborate(platform):
            m, age, out = sound(platform), Signal(18), made.stream
            with m.If(out.ready & out.valid & ~age[17]):
                m.d.sync += age.eq(age + 1)
            m.d.comb += out.payload.data.eq(made.core.column ^ age[17])
            return m

        made.elaborate = elaborate
        return made

    assert "no induction leads" in prove_faulty("4x8:3x4@ccr", hardware)["output"]["detail"]


def test_a_limit_excuses_an_induction_only_if_none_has_failed():
    def holds(depth):
        if depth > 4:
            raise OutOfReach("it takes over 1 s")
        return False

    with pytest.raises(OutOfReach):
        require_one(holds, [12], "no induction")
    with pytest.raises(CheckFailed, match="no induction; a longer one was given up"):
        require_one(holds, [4, 12], "no induction")


def test_twins_that_tile_does_not_show_are_a_failed_check(monkeypatch):
    monkeypatch.setattr(methods, "shared_window", lambda *_: (0, 1))
    proof = prove_code("16x32:3x3")
    assert (proof.outcome, proof.failed) == ("undecided", True)
    assert proof.reason.endswith("row=0, column=1), but tile shows two")


def test_a_failed_round_trip_neither_proves_nor_refutes_a_sound_locator(prove_faulty, monkeypatch):
    def fails(*_):
        raise CheckFailed("planted")

    monkeypatch.setattr("dbac_sim.formal.functions.check_round_trip", fails)
    proof = prove_faulty("4x4:2x2 --locator")["output"]
    assert (proof["outcome"], proof["detail"]) == ("undecided", "a check failed: planted")


@pytest.mark.parametrize(
    ("text", "row", "column"), [("4x16384:2x8", 3, 16000), ("16384x4:8x2", 16000, 3)]
)
def test_every_place_takes_in_the_far_end_of_a_long_side(dbac, monkeypatch, text, row, column):
    kind = type(design(text))
    sound = kind.tiles

    def tiles(code, codewords, top, left, height, width):
        rows = (top + np.arange(height)) % code.rows
        columns = (left + np.arange(width)) % code.columns
        is_flipped = (rows == row)[:, None] & (columns == column)
        return sound(code, codewords, top, left, height, width) ^ is_flipped

    monkeypatch.setattr(kind, "tiles", tiles)
    assert "tile differs from its gates" in verify_faulty(dbac, text)
