"""Sound captures pass in every format. With one fault planted none does, and it is named."""

from random import Random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from dbac_model import design
from dbac_sim import check
from recordings import DATA_ONLY, NAMINGS, WITH_LAST, WITH_SIGNALS, Core, columns, reset

CODES = ["16x8:5x4@ccr", "8x16:3x3@shifts", "8x4:5x2@ccr+lift-debruijn", "16x16:5x15@csr"]
LINEAR = ["prbs7", "prbs31+invert", "lfsr:17,15", "lfsr:8,6,5,4+xnor", "galois:16:0xB400"]
NEEDS = {"fst": ["iverilog"], "ghw": ["ghdl"]}
FORMATS = [
    pytest.param(x, id=x.__name__, marks=pytest.mark.needs(*NEEDS.get(x.__name__, [])))
    for x in WITH_SIGNALS + DATA_ONLY
]
seeds = st.integers(0, 1 << 32)
UNSHRUNK = [Phase.generate]  # a smaller seed is no simpler capture


def some_core(rng, recipes, narrowest=1):
    recipe = rng.choice(recipes)
    widths = [1, 3, 8, 13, 32, 70] if recipe not in CODES else [1, 3, 4, 8, design(recipe).rows]
    return Core(recipe, rng.choice([x for x in widths if x >= narrowest]), rng.random() < 0.5)


def enough(core):
    """Beats, to tell a place several times over."""
    bits = core.design.order if core.flat else 2 * core.design.window[1] * core.design.rows
    return 40 + (((8 * bits) + 200) // core.width)


def checked(core, write, rng, clocks):
    if write in WITH_SIGNALS:
        capture = write(*columns(clocks, core.width, rng.choice(NAMINGS)))
    else:
        capture = write([(x.data, x.last) for x in clocks if x.moves], core)
    return check(core.recipe, capture, width=core.width, msb_first=core.msb_first)


@pytest.mark.sweep
@pytest.mark.parametrize("write", FORMATS)
@settings(max_examples=15, phases=UNSHRUNK)
@given(seed=seeds)
def test_sound_captures_pass(write, seed):
    rng = Random(seed)
    core = some_core(rng, [*CODES, *LINEAR, "debruijn:9", "ccr:11"])
    clocks = core.offered(core.beats(rng.randrange(5000), enough(core))[rng.randrange(3) :], rng)
    clocks += core.restarts(rng, rng.randrange(5) * (write in WITH_SIGNALS))
    result = checked(core, write, rng, clocks)
    assert (result.ok, result.cycles) == (True, sum(x.moves for x in clocks)), (core, result)


def planted(kind, core, rng, start):
    """Beats with one fault, and the first that is wrong."""
    sound = core.beats(start, 2 * enough(core))
    words, lasts = map(list, zip(*sound, strict=True))
    ones, lane, at = (1 << core.width) - 1, rng.randrange(core.width), rng.randrange(20, 60)
    if kind == "dead":
        words = [rng.choice([0, ones])] * len(words)
    elif kind == "inverted":
        words = [word ^ ones for word in words]
    elif kind == "reversed":
        words = [int(f"{word:0{core.width}b}"[::-1], 2) for word in words]
    elif kind == "stuck":
        level = rng.getrandbits(1) << lane
        words = [(word & ~(1 << lane)) | level for word in words]
    elif kind == "dropped":
        del words[at], lasts[at]
    elif kind == "repeated":
        words[at:at], lasts[at:at] = [words[at]], [lasts[at]]
    elif kind == "start":
        words, lasts = zip(*core.beats(rng.randrange(41, 100, 2), len(words)), strict=True)
    elif kind == "register":
        words, lasts = zip(*core.beats(start, len(words), design("lfsr:10,7")), strict=True)
    elif kind == "framing":
        lasts = [0] * len(lasts)
    elif kind == "noise":
        for wrong in at, len(words) - 7:
            words[wrong] ^= 1 << lane
    beats = list(zip(words, lasts, strict=True))
    return beats, next((i for i, x in enumerate(sound[:-1]) if x != beats[i]), None)


KINDS = ["dead", "inverted", "reversed", "stuck", "dropped", "repeated", "noise", "register"]


@pytest.mark.sweep
@pytest.mark.parametrize("write", FORMATS)
@settings(max_examples=2, phases=UNSHRUNK)
@given(seed=seeds)
def test_each_fault_fails_and_is_named(write, seed):
    rng, signals = Random(seed), write in WITH_SIGNALS
    for kind in KINDS + (["framing"] * (write in WITH_LAST)) + (["start", "protocol"] * signals):
        # A code's complement or mirror image may be a run of that code too, unless it starts right.
        anchored = signals and (kind in ("start", "inverted", "reversed") or rng.random() < 0.5)
        mirrors = kind in ("inverted", "reversed") and not anchored
        recipes = (
            LINEAR if kind == "register" or mirrors else CODES + (LINEAR * (kind != "framing"))
        )
        core = some_core(rng, recipes, 3 if kind in ("reversed", "stuck") else 1)
        beats, _ = planted(kind, core, rng, 0 if anchored else rng.randrange(5000))
        clocks = reset(2 * anchored) + core.offered(beats, rng)
        if kind == "protocol":
            at = rng.choice([i for i, x in enumerate(clocks) if x.valid and not x.ready])
            clocks[at] = clocks[at]._replace(data=clocks[at].data ^ 1)
        result = checked(core, write, rng, clocks)
        assert (result.ok, result.diagnosis) == (False, kind), (core, result)


@settings(max_examples=20)
@given(seeds, st.sampled_from(["stuck", "dropped", "repeated", "noise"]))
def test_the_first_difference_is_the_true_one(seed, kind):
    rng = Random(seed)
    core = some_core(rng, CODES + LINEAR, 8)
    beats, first = planted(kind, core, rng, rng.randrange(5000))
    result = check(core.recipe, beats, width=core.width, msb_first=core.msb_first)
    assert result.first.when == f"word {first}", (core, result)
