"""Trials of the lookup and the locators. Every answer comes from ``tile``, not ``locate``."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dbac_model import Code
from dbac_model.interface import place_bits
from dbac_model.ints import Bits

from ..streams.functions import Locator, Lookup
from ..streams.raster_locator import RasterLocator
from .trial import Dice, Trial, number_bits, packed, through_pipeline

_PATCH = 4  # places on a side, round a seam
_BURST = 1 << 12  # places or pixels in one trial


class _Patch(NamedTuple):
    """A rectangle of places. It may wrap."""

    codeword: int
    row: int
    column: int
    height: int
    width: int


def function_trials(core: Lookup | Locator, count: int, stall: bool, dice: Dice) -> Iterator[Trial]:
    """``count`` places: all of the code's in order if that is their number, else near its seams."""
    code = core.design
    n, m = code.window
    patches = _all_patches(code) if count == 1 << (n * m) else _seam_patches(code, dice)
    while count:
        burst = []
        size = 0
        while size < min(count, _BURST):
            burst.append(next(patches))
            size += burst[-1].height * burst[-1].width
        places = np.concatenate([_places(code, patch) for patch in burst])[:count]
        windows = np.concatenate([_windows(code, patch) for patch in burst])[:count]

        if isinstance(core, Locator):
            given, answers = packed(windows), packed(places)
        else:
            given, answers = packed(places), packed(windows[:, :1])
        each = np.ones(len(given), np.uint8)
        yield through_pipeline(given, each, each, answers, core.latency, dice if stall else None)
        count -= len(given)


def _all_patches(code: Code) -> Iterator[_Patch]:
    width = min(code.columns, _BURST)
    height = min(code.rows, _BURST // width)
    for codeword in range(code.size):
        for row in range(0, code.rows, height):
            for column in range(0, code.columns, width):
                yield _Patch(codeword, row, column, height, width)


def _seam_patches(code: Code, dice: Dice) -> Iterator[_Patch]:
    """Their windows lie across a multiple of a power of two, where laps meet. The first wraps."""

    def before_seam(side: int, window: int) -> int:
        step = 1 << dice.below(side.bit_length())
        seam = dice.below(side) // step * step
        return seam - 1 - dice.below(window + 1)

    n, m = code.window
    yield _Patch(code.size - 1, -_PATCH // 2, -_PATCH // 2, _PATCH, _PATCH)
    while True:
        codeword = dice.below(code.size)
        row = before_seam(code.rows, n)
        column = before_seam(code.columns, m)
        yield _Patch(codeword, row, column, _PATCH, _PATCH)


def _places(code: Code, patch: _Patch) -> Bits:
    """(places, bits): the codeword, row and column of each place, in reading order."""
    bits = place_bits(code)
    rows = [(patch.row + i) % code.rows for i in range(patch.height)]
    columns = [(patch.column + j) % code.columns for j in range(patch.width)]
    fields = [
        np.repeat(number_bits([patch.codeword], bits["codeword"]), len(rows) * len(columns), 0),
        np.repeat(number_bits(rows, bits["row"]), len(columns), 0),
        np.tile(number_bits(columns, bits["column"]), (len(rows), 1)),
    ]
    return np.hstack(fields)


def _windows(code: Code, patch: _Patch) -> Bits:
    """(places, nm): the window at each place, a column after a column."""
    n, m = code.window
    height = patch.height + n - 1
    width = patch.width + m - 1
    tile = code.tile(patch.codeword, patch.row, patch.column, height, width)
    windows = sliding_window_view(tile, (n, m))  # (patch rows, patch columns, n, m)
    return windows.swapaxes(2, 3).reshape(-1, n * m)


def raster_trials(core: RasterLocator, count: int, stall: bool, dice: Dice) -> Iterator[Trial]:
    """Frame after frame, some whole rows of cells at a time, until ``count`` windows are placed."""
    beats = core.beats
    n, m = core.design.window
    _, _, height, width = beats.region
    pixels_a_row = beats.parts * beats.lanes * beats.cell
    done = 0  # rows of cells, through all frames
    while count > 0:
        row = done % height
        needed = max(n - 1 - row, 0) + (count - 1) // (width - m + 1) + 1
        rows = min(height - row, max(_BURST // pixels_a_row, 1), needed)
        trial = _rows_trial(core, done, rows, dice if stall else None)
        yield trial
        done += rows
        count -= trial.items


def _rows_trial(core: RasterLocator, done: int, rows: int, dice: Dice | None) -> Trial:
    """So many rows of cells of one frame. The pipeline moves once for each pixel."""
    beats = core.beats
    n, m = core.design.window
    top, left, height, width = beats.region
    cell, lanes = beats.cell, beats.lanes
    frame, row = divmod(done, height)

    start = done * cell * beats.parts
    size = rows * cell * beats.parts
    given = np.hstack([beats.run(start, size), beats.last(start, size)[:, None]])
    taken = np.tile(np.arange(lanes) == lanes - 1, size).astype(np.uint8)

    # The middle pixel of a cell completes a window, once there are n rows and m columns.
    filling = max(n - 1 - row, 0)
    answered = np.zeros((rows * cell, beats.parts * lanes), np.uint8)  # (lines, pixels)
    first_line = filling * cell + cell // 2
    first_pixel = (m - 1) * cell + cell // 2
    answered[first_line::cell, first_pixel : beats.pixels : cell] = 1

    patch = _Patch(
        codeword=beats.codewords[frame % beats.frames],
        row=top + row + filling - (n - 1),
        column=left,
        height=max(rows - filling, 0),
        width=width - m + 1,
    )
    marks = np.zeros((patch.height * patch.width, 2), np.uint8)  # (windows, first and last)
    marks[:1, 0] = row < n
    marks[patch.width - 1 :: patch.width, 1] = 1
    answers = packed(_places(core.design, patch), marks)
    offered = np.repeat(given, lanes, 0)
    return through_pipeline(offered, taken, answered.ravel(), answers, core.latency, dice)
