"""Every kind of capture of frames, sound and faulty, and the command that takes them."""

import io
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import video
from dbac_model import DbacError, design
from dbac_sim import check

NAME = "card:14x10"
CARD = design(NAME)
FRAMES = np.stack([CARD.frame(number) for number in (3, 4, 5)])
WORDS = CARD.pixel.pack(FRAMES)


def axi(beats, lanes=1):
    return video.axi_vcd("axi.vcd", video.axi_samples(beats), 24 * lanes)


def in_one_bus(pixel):
    return {"rgb": int(pixel[0]) << 16 | int(pixel[1]) << 8 | int(pixel[2])}


def by_channel(pixel):
    return dict(zip(("vga_r", "vga_g", "vga_b"), map(int, pixel), strict=True))


def parallel(samples, bits=8):
    widths = {"rgb": 24, "vga_r": bits, "vga_g": bits, "vga_b": bits}
    return video.vcd("parallel.vcd", {name: widths.get(name, 1) for name in samples[0]}, samples)


def told(result):
    return [(fault.diagnosis, fault.sentence) for fault in result.faults]


@pytest.mark.parametrize("ending", ["png", "ppm", "rgb", "hex", "npy"])
@pytest.mark.parametrize("pixel", ["rgb888", "rgb565", "rgb101010", "gray8", "gray12"])
def test_what_generate_writes_passes(dbac, pixel, ending):
    card = f"{NAME}:{pixel}"
    assert dbac("generate", card, "--frames", "7:10", "-o", f"card.{ending}").status == 0
    result = dbac("check", card, *sorted(Path().glob("card*")), "--json").json
    assert (result["ok"], result["frames"], result["start"]) == (True, 3, "frame 7")
    assert "the frames before number 7" in result["unchecked"]


@pytest.mark.parametrize("form", ["raw", "PPM", "PNG"])
def test_a_pipe_of_frames(dbac, monkeypatch, form):
    pipe = io.BytesIO()
    for frame in FRAMES[[0, 2]]:
        if form == "raw":
            pipe.write(frame.tobytes())
        else:
            Image.fromarray(frame).save(pipe, form)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pipe.getvalue())))
    done = dbac("check", NAME, "-")
    assert (done.status, done.out.splitlines()[-1]) == (1, "dropped: frame 4 was dropped")


@pytest.mark.slow
def test_memory_is_flat():
    card = design("card:160x120")
    check(card, card.frame(0))
    tracemalloc.start()
    result = check(card, map(card.frame, range(200)))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (result.ok, result.frames) == (True, 200)
    assert peak < 30 * card.frame(0).nbytes


@pytest.mark.parametrize("seed", range(12))
def test_no_stall_fails_a_sound_stream(seed):
    rng = np.random.default_rng(seed)
    lanes = [1, 2, 4, 3][seed % 4]
    samples = video.axi_samples(video.axi_beats(WORDS, 24, lanes), rng, rng.uniform(0.1, 0.7))
    if seed >= 4:  # the recording begins and ends anywhere
        samples = samples[rng.integers(len(samples) // 3) : -rng.integers(1, len(samples) // 3)]
    result = check(CARD, video.axi_vcd("axi.vcd", samples, 24 * lanes))
    assert result.ok, result.explanation
    assert result.cycles >= (3 if seed < 4 else 1) * 140
    assert result.signals["user"] == "tb.m_axis_tuser"


@pytest.mark.parametrize("seed", range(12))
def test_no_blanking_fails_sound_parallel_video(seed):
    rng = np.random.default_rng(seed)
    front, back = rng.integers(0, 4, 2)
    sync, blank_lines = rng.integers(1, 4, 2)
    pixel = by_channel if seed % 3 else in_one_bus
    high = seed & 1, seed >> 1 & 1
    samples = video.parallel_samples(FRAMES, pixel, front, sync, back, blank_lines, high)
    if seed >= 4:
        samples = samples[rng.integers(len(samples) // 3) : -rng.integers(1, len(samples) // 3)]
    result = check(CARD, parallel(samples))
    assert result.ok, result.explanation
    assert result.cycles >= (3 if seed < 4 else 1) * 140
    assert {"de", "hsync", "vsync"} <= set(result.signals)


def test_faults_in_parallel_video():
    frames = [FRAMES[0], np.delete(FRAMES[1], 6, axis=0), FRAMES[2]]
    result = check(CARD, parallel(video.parallel_samples(frames, by_channel)))
    assert told(result) == [("dropped", "frame 4: line 6 was dropped")]
    result = check(CARD, parallel(video.parallel_samples(FRAMES >> 2, by_channel), bits=6))
    assert (result.diagnosis, "low bits are cut off" in result.explanation) == ("stuck", True)


def test_signals_with_other_names():
    samples = video.parallel_samples(FRAMES, by_channel)
    names = {"vga_r": "p", "vga_g": "q", "vga_b": "s", "de": "on", "vsync": "y", "hsync": "x"}
    samples = [{names[name]: value for name, value in each.items()} for each in samples]
    path = video.vcd("odd.vcd", dict.fromkeys("pqs", 8) | {"on": 1, "x": 1, "y": 1}, samples)
    assert check(CARD, path, data="s,q,p", de="on", vsync="y", hsync="x").ok
    with pytest.raises(DbacError, match="--de"):
        check(CARD, path, data="s,q,p", vsync="y")


LAST, USER = 1, 2


@pytest.mark.parametrize(
    ("flipped", "sentence"),
    [
        ([(140 + 3 * 14 + 13, LAST)], "tb.m_axis_tlast is missing at the end of line 3"),
        ([(140 + 3 * 14 + 4, LAST)], "tb.m_axis_tlast comes after 5 pixels of line 3"),
        ([(194, LAST), (195, LAST)], "tb.m_axis_tlast comes after 13 pixels of line 3"),
        ([(140, USER)], "tb.m_axis_tuser is missing at its start"),
        ([(140 + 3 * 14, USER)], "tb.m_axis_tuser comes at line 3"),
        ([(140 + 3 * 14 + 5, USER)], "tb.m_axis_tuser comes after 5 pixels of line 3"),
    ],
)
def test_wrong_marks_are_framing_alone_and_beside_another_fault(flipped, sentence):
    for words, others in (WORDS, []), (WORDS | 1, ["stuck"]):
        beats = video.axi_beats(words, 24)
        for beat, mark in flipped:
            beats[beat][mark] ^= 1
        result = check(CARD, axi(beats))
        assert told(result)[-1] == ("framing", f"frame 4: {sentence}")
        assert [fault.diagnosis for fault in result.faults[:-1]] == others


def test_a_lost_beat_is_placed():
    beats = video.axi_beats(WORDS, 24)
    del beats[140 + 4 * 14 + 6]
    assert told(check(CARD, axi(beats))) == [
        ("dropped", "frame 4: in line 4, pixel 6 was dropped"),
        ("framing", "frame 4: line 4 has 13 pixels, not 14"),
    ]


def test_a_broken_handshake_beside_another_fault():
    samples = video.axi_samples(video.axi_beats(WORDS[[0, 2]], 24))
    samples.insert(50, samples[50] | {"m_axis_tready": 0, "m_axis_tdata": 0})
    result = check(CARD, video.axi_vcd("axi.vcd", samples, 24))
    assert [fault.diagnosis for fault in result.faults] == ["protocol", "dropped"]
    assert "time 515 ns: expected data to hold still" in result.explanation


def test_a_silent_link_and_an_unknown_pixel():
    samples = video.axi_samples(video.axi_beats(WORDS, 24))
    silent = [sample | {"m_axis_tvalid": 0} for sample in samples]
    assert check(CARD, video.axi_vcd("axi.vcd", silent, 24)).diagnosis == "dead"
    samples[60] |= {"m_axis_tdata": None}
    result = check(CARD, video.axi_vcd("axi.vcd", samples, 24))
    assert (result.diagnosis, "x or z" in result.explanation) == ("protocol", True)


def test_after_a_reset_any_frame_may_come():
    first, second = (video.axi_beats(words, 24) for words in (WORDS[1:], WORDS))
    samples = video.axi_samples(first[:200]) + video.axi_samples(second)
    result = check(CARD, video.axi_vcd("axi.vcd", samples, 24))
    assert (result.ok, result.frames) == (True, 5)


def test_the_other_order_of_channels_is_advised(dbac):
    path = axi(video.axi_beats(CARD.ordered("rbg").pixel.pack(FRAMES), 24))
    result = dbac("check", NAME, path, "--json").json
    assert result["explanation"] == "frames 3 to 5: green and blue are swapped"
    assert dbac("check", *result["advice"]).status == 0
    assert dbac("check", NAME, path, "--order", "rbg").status == 0


@pytest.mark.slow
def test_the_trace_of_a_raster(dbac):
    assert dbac("simulate", "4x4:2x2", "--raster", "--width", 4, "--vcd", "own.vcd").status == 0
    assert dbac("check", "4x4:2x2", "own.vcd", "--raster", "--width", 4).status == 0
    failed = dbac("check", "4x4:2x2", "own.vcd", "--json")
    assert (failed.status, "--raster" in failed.json["advice"]) == (1, True)
    assert dbac("check", *failed.json["advice"]).status == 0


def test_the_other_order_of_pixels_is_advised(dbac):
    flags = "16x16:3x3", "--raster", "--width", 5, "--msb-first"
    assert dbac("simulate", *flags, "--vcd", "own.vcd").status == 0
    failed = dbac("check", "16x16:3x3", "own.vcd", "--raster", "--json").json
    assert (failed["diagnosis"], failed["advice"][-1]) == ("reordered", "--msb-first")
    assert dbac("check", *failed["advice"]).status == 0


def test_a_picture_of_a_raster(dbac):
    flags = "--raster", "--region", "3,5,20,24", "--cell", 3
    cells = design("256x256:4x4").tile(0, 3, 5, 20, 24)
    picture = 255 * cells.repeat(3, 0).repeat(3, 1)
    Image.fromarray(picture).convert("RGB").save("sound.png")
    Image.fromarray(video.without(picture, 31)).save("faulty.png")
    assert dbac("check", "256x256:4x4", "sound.png").refused("add --raster")
    passed = dbac("check", "256x256:4x4", "sound.png", *flags)
    assert (passed.status, "lost or repeated frames" in passed.out) == (0, True)
    failed = dbac("check", "256x256:4x4", "faulty.png", *flags, "--json").json
    assert failed["explanation"] == "one of lines 30 to 32 was dropped"
    assert [failed["first"][key] for key in ("frame", "row")] == [0, 32]


def test_the_diff_shows_each_move_in_a_colour(dbac):
    picture = video.without(design("card:40x30").frame(2), 12)
    picture[5, 7] ^= 64
    Image.fromarray(picture).save("seen.png")
    assert dbac("check", "card:40x30", "seen.png", "--diff", "diff.png").status == 1
    red, green, blue = np.asarray(Image.open("diff.png")).astype(int).transpose(2, 0, 1)
    assert np.argwhere(red > green + 100).tolist() == [[5, 7]]
    assert np.flatnonzero((blue > red + 100).all(axis=1)).tolist() == list(range(12, 29))
    assert (red == blue)[6:12].all()
    assert not blue[29].any()


@pytest.mark.parametrize(
    ("name", "content", "phrase"),
    [
        ("a.rgb", b"\1" * 100, "a frame in rgb24 of 14x10 has 420"),
        ("a.dat", bytes(range(256)), "name it .rgb"),
        ("a.mkv", b"\x1aE\xdf\xa3" + bytes(99), "ffmpeg -i"),
        ("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "cut off"),
        ("a.ppm", b"P6\n14 10\n255\nabc", "cut off"),
        ("a.ppm", b"P6\n999999 999999\n255\n", "a frame has 1 to"),
        ("a.npy", b"\x93NUMPY\1\0\3\0abc", "damaged"),
        ("a.jpg", b"\xff\xd8\xff\xe0" + bytes(99), "damaged"),
        ("a.png", b"", "is empty"),
    ],
)
def test_files_that_are_refused(dbac, name, content, phrase):
    Path(name).write_bytes(content)
    assert dbac("check", NAME, name).refused(name, phrase)


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ([NAME, "a.npy", "--raster"], "--raster is for a code"),
        ([NAME, "a.npy", "--cell", 2], "go with --raster"),
        ([NAME, "a.npy", "--skip", 2], "--skip is not for frames"),
        ([NAME, "a.npy", "--de", "on"], "no named signals"),
        ([NAME, "a.npy", "--diff", "d.jpg"], "end its name in .png"),
        (["prbs7", "a.npy", "a.npy"], "several captures"),
        (["prbs7", "a.npy", "--diff", "d.png"], "--diff is for the frames"),
        ([NAME, "floats.npy"], "not whole numbers"),
    ],
)
def test_flags_that_are_refused(dbac, words, phrase):
    np.save("a.npy", FRAMES)
    np.save("floats.npy", FRAMES / 255)
    assert dbac("check", *words).refused(phrase)


def test_raw_frames_that_end_early_fail():
    Path("a.rgb").write_bytes(FRAMES.tobytes()[:-5])
    result = check(CARD, "a.rgb")
    assert (result.diagnosis, result.frames, result.mismatches) == ("framing", 2, 0)
