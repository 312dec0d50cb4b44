"""Each fault of a video link, planted at random places, alone and in pairs."""

from itertools import combinations

import numpy as np
import pytest

import video
from dbac_model import design
from dbac_sim import check
from video import Planted

CARD = design("card:72x64")
CHANNELS = ["red", "green", "blue"]


class Link:
    """Plants faults in one frame. Each takes a line of its own, and names it as it was sent."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.number = int(self.rng.integers(2, 200_000))
        self.bands = self.rng.permutation([12, 24, 36, 48]).tolist()
        self.rows = np.arange(CARD.height)  # the line that each shows
        self.spare_channel = 2  # one that may die, and hide no other fault
        self.later = CARD.frame(self.number + int(self.rng.choice([1, 5])))

    def between(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def line(self):
        """Where a line is now, and its number."""
        row = self.bands.pop() + self.between(0, 4)
        return int(np.argmax(self.rows == row)), row

    def torn(self, picture):
        y, _ = self.line()
        result = np.concatenate([picture[:y], self.later[y:]])
        return Planted(result, "torn", f"from line {y} on it shows frame")

    def lines_swapped(self, picture):
        y, row = self.line()
        step = self.between(1, 4)
        words = f"lines {row} and {row + step} changed places"
        return Planted(video.swapped(picture, y, y + step), "reordered", words)

    def pixels_swapped(self, picture):
        (y, row), x = self.line(), self.between(16, 50)
        result = picture.copy()
        result[y] = video.swapped(picture[y], x, x + 1)
        return Planted(result, "reordered", f"in line {row}, pixels {x} and {x + 1} changed places")

    def pixel_dropped(self, picture):
        (y, row), x = self.line(), self.between(16, 50)
        result = picture.copy()
        result[y] = video.without(picture[y], x)
        return Planted(result, "dropped", f"in line {row}, pixel {x} was dropped")

    def pixel_doubled(self, picture):
        (y, row), x = self.line(), self.between(16, 50)
        result = picture.copy()
        result[y] = video.doubled(picture[y], x)
        return Planted(result, "repeated", f"in line {row}, pixel {x} was repeated")

    def line_dropped(self, picture):
        y, row = self.line()
        self.rows = video.without(self.rows, y)
        return Planted(video.without(picture, y), "dropped", f"line {row} was dropped")

    def line_doubled(self, picture):
        y, row = self.line()
        self.rows = video.doubled(self.rows, y)
        return Planted(video.doubled(picture, y), "repeated", f"line {row} was repeated")

    def column_dropped(self, picture):
        x = self.between(8, 12)
        return Planted(video.without(picture, x, axis=1), "dropped", f"column {x} was dropped")

    def moved(self, picture):
        down, right = self.between(2, 4), self.between(2, 5)
        return Planted(video.moved(picture, -down, right), "shifted", f"moved {right} pixels")

    def cropped(self, picture):
        y, x = self.between(1, 3), self.between(6, 7)
        return Planted(picture[y:-6, x:-8], "shifted", f"cropped to {64 - x}x{58 - y}, from line")

    def mirrored(self, picture):
        if self.between(0, 1):
            return Planted(picture[::-1], "mirrored", "top to bottom")
        return Planted(picture[:, ::-1], "mirrored", "left to right")

    def channels_swapped(self, picture):
        a, b = sorted(self.rng.permutation(3)[:2])
        self.spare_channel = 3 - a - b
        words = f"{CHANNELS[a]} and {CHANNELS[b]} are swapped"
        return Planted(video.swapped(picture.T, a, b).T, "lanes", words)

    def bits_swapped(self, picture):
        a, b = sorted(self.rng.permutation(range(3, 8))[:2].tolist())
        result = picture.copy()
        unequal = ((picture[..., 0] >> a) ^ (picture[..., 0] >> b)) & 1
        result[..., 0] ^= (unequal << a) | (unequal << b)
        return Planted(result, "lanes", f"red bit {a} and red bit {b} are swapped")

    def inverted(self, picture):
        bit = self.between(4, 7)
        result = picture ^ np.array([0, 1 << bit, 0], np.uint8)
        return Planted(result, "inverted", f"green bit {bit} is inverted")

    def stuck(self, picture):
        bit, level = self.between(0, 3), self.between(0, 1)
        result = picture.copy()
        result[..., 1] = picture[..., 1] & (255 - (1 << bit)) | (level << bit)
        return Planted(result, "stuck", f"green bit {bit} is stuck at {level}")

    def dead(self, picture):
        alive = np.arange(3) != self.spare_channel
        return Planted(picture * alive, "dead", f"{CHANNELS[self.spare_channel]} is dead")

    def rounded(self, picture):
        way = video.through_ycbcr if self.between(0, 1) else video.limited_and_back
        return Planted(way(picture), "rounded", "values are off by up to")

    def noise(self, picture):
        y, x = self.between(6, 9), self.between(20, 40)
        result = picture.copy()
        result[y, x] ^= 128
        return Planted(result, "noise", f"1 wrong pixel, at line {y}, column {x}")


# In the order in which a link would do them. Rounding comes before the wires that it would hide.
FAULTS = [
    *("torn", "lines_swapped", "pixels_swapped", "pixel_dropped", "pixel_doubled"),
    *("line_dropped", "line_doubled", "column_dropped", "moved", "cropped", "mirrored"),
    *("channels_swapped", "rounded", "bits_swapped", "inverted", "stuck", "dead", "noise"),
]
PAIRS = [pair for pair in combinations(FAULTS, 2) if pair != ("moved", "cropped")]  # it is a crop


def assert_named(names, seed):
    link = Link(seed)
    picture = CARD.frame(link.number)
    wanted = []
    for name in names:
        picture, *fault = getattr(link, name)(picture)
        wanted.append(fault)
    result = check(CARD, [CARD.frame(link.number - 1), picture])
    for diagnosis, words in wanted:
        told = [fault.sentence for fault in result.faults if fault.diagnosis == diagnosis]
        assert any(words in sentence for sentence in told), (seed, words, result.explanation)
    assert len(result.faults) == len(names), (seed, result.explanation)
    assert result.first.frame == link.number
    assert all(fault.sentence.startswith(f"frame {link.number:,}: ") for fault in result.faults)
    return result, picture, CARD.frame(link.number)


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_alone(name):
    for seed in range(2):
        result, seen, sent = assert_named([name], seed)
        wrong = (seen != sent[: seen.shape[0], : seen.shape[1]]).any(axis=2)
        assert [result.first.row, result.first.column] == np.argwhere(wrong)[0].tolist()


def mostly_long(cases, every):
    """One in so many is among the ordinary tests."""
    marks = [() if index % every == 0 else pytest.mark.long for index in range(len(cases))]
    return [pytest.param(case, marks=mark) for case, mark in zip(cases, marks, strict=True)]


@pytest.mark.parametrize("pair", mostly_long(PAIRS, 4), ids="+".join)
def test_each_pair_of_faults(pair):
    assert_named(pair, PAIRS.index(pair))


@pytest.mark.long
@pytest.mark.parametrize("round_", range(1, 3))
def test_each_pair_at_other_places(round_):
    for seed, pair in enumerate(PAIRS):
        assert_named(pair, 1000 * round_ + seed)


@pytest.mark.parametrize("name", mostly_long(FAULTS, 6))
def test_each_fault_after_lost_frames(name):
    link = Link(FAULTS.index(name))
    picture, diagnosis, words = getattr(link, name)(CARD.frame(link.number))
    lost, own = check(CARD, [CARD.frame(link.number - 2), picture]).faults
    assert lost.sentence == f"frame {link.number - 1:,} was dropped"
    assert (own.diagnosis, own.frame, words in own.sentence) == (diagnosis, link.number, True)


# The marks of a cropped picture cannot be put right by the card's size.
@pytest.mark.parametrize("name", mostly_long([x for x in FAULTS if x != "cropped"], 9))
def test_each_fault_with_a_lost_mark_and_a_broken_handshake(name):
    link = Link(FAULTS.index(name))
    picture, diagnosis, words = getattr(link, name)(CARD.frame(link.number))
    beats = video.axi_beats(CARD.pixel.pack(picture[None]), 24)
    line = link.between(1, 60)
    beats[72 * line + 71][1] = 0
    samples = video.axi_samples(beats)
    clock = link.between(5, 4000)
    samples.insert(clock, samples[clock] | {"m_axis_tready": 0, "m_axis_tdata": 1})
    protocol, own, framing = check(CARD, video.axi_vcd("link.vcd", samples, 24)).faults
    assert (own.diagnosis, words in own.sentence) == (diagnosis, True)
    assert (framing.diagnosis, framing.sentence.split(" of ")[-1]) == ("framing", f"line {line}")
    assert protocol.diagnosis == "protocol"
    assert protocol.sentence.startswith(f"time {10 * clock + 15} ns")


@pytest.mark.parametrize(
    ("numbers", "told"),
    [
        ([7, 8, 10, 11], [("dropped", "frame 9 was dropped")]),
        ([7, 1007], [("dropped", "frames 8 to 1,006 were dropped")]),
        ([7, 8, 8, 9], [("repeated", "frame 8 was repeated")]),
        ([7, 8, 8, 8, 8], [("repeated", "frame 8 was repeated 3 times: the picture froze")]),
        ([7, 9, 8, 10], [("reordered", "frame 8 came after frame 9")]),
        ([7, 8, 9, 0, 1], [("repeated", "it went back to frame 0 after frame 9")]),
        ([7, 7, 9], [("repeated", "frame 7 was repeated"), ("dropped", "frame 8 was dropped")]),
        ([CARD.frames - 1, 0, 1], []),
    ],
)
def test_the_order_of_frames(numbers, told):
    result = check(CARD, map(CARD.frame, numbers))
    assert [(fault.diagnosis, fault.sentence) for fault in result.faults] == told
    assert result.ok == (not told)


def test_a_lost_frame_beside_a_fault_of_every_frame():
    result = check(CARD, [CARD.frame(number)[..., ::-1] for number in (1, 2, 4)])
    assert result.explanation == "frames 1, 2 and 4: red and blue are swapped; frame 3 was dropped"


def flat(picture, change):
    return change(picture.reshape(-1, 3)).reshape(picture.shape)


def painted_over(picture):
    result = picture.copy()
    result[10:20, 30:50] = np.random.default_rng(0).integers(256, size=(10, 20, 3))
    return result


def interlaced(picture):
    result = picture.copy()
    result[1::2] = CARD.frame(6)[1::2]
    return result


def through_rgb565(picture):
    kept = np.array([5, 6, 5], np.uint8)
    cut = picture >> (8 - kept) << (8 - kept)
    return cut | (cut >> kept)


def torn_within_a_line(picture):
    cut = 30 * 72 + 17
    return flat(picture, lambda x: np.concatenate([x[:cut], CARD.frame(6).reshape(-1, 3)[cut:]]))


@pytest.mark.parametrize(
    ("change", "diagnosis", "sentence"),
    [
        (lambda x: video.moved(x, 0, 3), "shifted", "moved 3 pixels right"),
        (lambda x: np.roll(x, (2, -9), (0, 1)), "shifted", "moved 9 pixels left and 2 lines down"),
        (lambda x: flat(x, lambda y: np.roll(y, 1, 0)), "shifted", "moved 1 pixel right"),
        (lambda x: x[9:40, 20:50], "shifted", "cropped to 30x31, from line 9, column 20"),
        (lambda x: x[:-1], "shifted", "cropped to 72x63, from line 0, column 0"),
        (lambda x: np.delete(x, 40, 0), "dropped", "line 40 was dropped"),
        (lambda x: video.without(x, 40, 3), "dropped", "lines 40 to 42 were dropped"),
        (
            lambda x: x[[*range(41), 40, *range(42, 64)]],
            "repeated",
            "line 40 was repeated in place of line 41",
        ),
        (
            lambda x: flat(x, lambda y: video.without(y, 20 * 72 + 50)),
            "dropped",
            "in line 20, pixel 50 was dropped, which moved the rest of the frame",
        ),
        (torn_within_a_line, "torn", "from line 30, pixel 17 on it shows frame 6"),
        (lambda x: x[::-1, ::-1], "mirrored", "flipped left to right and top to bottom"),
        (lambda x: x[:, np.arange(72) ^ 3], "reordered", "the pixels of each group of 4 are in"),
        (lambda x: video.swapped(x, 0, 63), "reordered", "lines 0 and 63 changed places"),
        (
            lambda x: flat(x, lambda y: video.swapped(y, 75, 3000)),
            "reordered",
            "the pixels at line 1, column 3 and at line 41, column 48 changed places",
        ),
        (np.rot90, "mirrored", "turned a quarter anticlockwise"),
        (lambda x: np.rot90(x, -1), "mirrored", "turned a quarter clockwise"),
        (
            lambda x: np.pad(x, ((0, 8), (0, 8), (0, 0))),
            "shifted",
            "a border, which makes it 80x72",
        ),
        (lambda x: np.resize(x[:, :70], x.shape), "shifted", "each line lies 2 pixels left of the"),
        (interlaced, "torn", "lines 1, 3, 5, 7, 9, 11 and 26 more are from frame 6"),
        (lambda x: (x @ [[3], [6], [1]] // 10).repeat(3, 2), "rounded", "its colour is lost"),
        (lambda x: x & 0xFC, "stuck", "as when low bits are cut off"),
        (through_rgb565, "stuck", "red bits 0 to 2, green bits 0 and 1 and blue bits 0 to 2 are"),
        (lambda x: x >> 1, "lanes", "the bits of red are moved down by 1"),
        (lambda x: ~x, "inverted", "the picture is inverted"),
        (lambda x: x * 0, "dead", "the whole picture is black"),
        (lambda x: np.rint(16 + x * (219 / 255)).astype(np.uint8), "rounded", "into limited range"),
        (lambda x: video.through_ycbcr(x, subsampled=True), "rounded", "subsampled chroma"),
        (lambda x: x.repeat(2, 0).repeat(2, 1), "repeated", "scaled from 72x64 to 144x128, by"),
        (lambda x: x[1::2, 1::2], "dropped", "scaled from 72x64 to 36x32"),
        (
            painted_over,
            "noise",
            "accounts for 200 wrong pixels in lines 10 to 19, columns 30 to 49",
        ),
        (lambda x: design("card:80x48").frame(5), "framing", "it is a sound card:80x48"),
        (lambda x: np.sort(x, axis=1), None, "the picture is no card"),
    ],
)
def test_sentences(change, diagnosis, sentence):
    result = check(CARD, change(CARD.frame(5)))
    assert (result.diagnosis, sentence in result.explanation) == (diagnosis, True), (
        result.explanation
    )
    assert len(result.faults) == 1 or "bits of" in sentence, result.explanation


def test_a_move_does_not_excuse_half_a_picture_of_something_else():
    picture = video.moved(CARD.frame(5), 30, 0)
    picture[:30] = np.random.default_rng(0).integers(256, size=(30, 72, 3))
    moved, rest = check(CARD, picture).faults
    assert moved.sentence == "frame 5: moved 30 lines down"
    assert "no named fault accounts for 2,160 pixels" in rest.sentence


# In the first two, only a piece of one line is whole, and it is seen only when tried upside down.
@pytest.mark.parametrize(("gamma", "number"), [(0.8, 118), (1 / 1.2, 104), (1.2, 5), (2.2, 5)])
def test_a_gamma_curve_is_one_fault_whatever_patches_survive_it(gamma, number):
    card = design("card:640x72")
    curved = (255 * (card.frame(number) / 255) ** gamma).astype(np.uint8)
    (fault,) = check(card, curved).faults
    assert (fault.frame, fault.sentence.endswith("as after a gamma curve")) == (number, True)


@pytest.mark.parametrize(
    ("height", "width", "pixels"), [(60, 70, 64 * 72), (70, 70, 70 * 70 + 128)]
)
def test_missing_pixels_count_among_all_as_among_the_wrong(height, width, pixels):
    result = check(CARD, np.zeros((height, width, 3), np.uint8))
    assert (result.mismatches, result.cycles) == (pixels, pixels)


def test_half_the_resolution_is_no_rounding():
    result = check(CARD, CARD.frame(5)[:, np.arange(72) & ~1])
    assert {fault.diagnosis for fault in result.faults} == {"repeated"}
    assert "column 0 was repeated in place of column 1" in result.explanation


def test_the_figures_of_rounding_do_not_make_a_fault_of_each_frame():
    frames = [video.through_ycbcr(CARD.frame(number), subsampled=True) for number in (3, 4, 5)]
    assert [fault.sentence[:14] for fault in check(CARD, frames).faults] == ["frames 3 to 5:"]


def test_frames_that_are_no_longer_explained_still_fail():
    card = design("card:8x8:gray8")
    result = check(card, [card.frame(0), *[np.zeros((8, 8), np.uint8)] * 70])
    assert result.faults[-1].sentence == "6 later frames also differed, and went unexplained"


@pytest.mark.parametrize("name", ["rgb565", "rgb101010", "rgb121212", "gray8", "gray12", "gray16"])
def test_other_formats(name):
    card = design(f"card:48x40:{name}")
    picture = video.without(card.frame(9), 21) | 2
    result = check(card, picture)
    assert [fault.diagnosis for fault in result.faults] == ["stuck", "dropped"], result.explanation
    assert "line 21 was dropped" in result.explanation
