"""Stage 1: guess the grid in small windows of the picture.

Cells have no marks, but their edges lie on a grid, as those of a serial line lie on its clock.
Squaring the gradient makes rising and falling edges alike, and the grid then shows as two peaks in
the spectrum. Their frequencies give its two steps, and their phases give a corner.
"""

import cv2
import numpy as np
from numpy.typing import NDArray

from .picture import Floats
from .pyramid import Pyramid

SIDE = 40  # of a window, in pixels of its level
_FINE = 2 * SIDE  # squaring doubles frequencies, so windows are enlarged first
_PERIODS = 2.1, 9.0  # the steps that are looked for, in pixels of a level
_LEAST_SINE = 0.45  # of the angle between the two sets of lines
_LEAST_PEAK = 0.05  # of the weaker one, beside all the gradient's energy
_LEAST_CONTRAST = 4.0  # the standard deviation of a window that is tried, in grey levels
_MOST_WINDOWS = 1200  # of one level

_TAPER = np.outer(np.hanning(_FINE + 2)[1:-1], np.hanning(_FINE + 2)[1:-1]).astype(np.float32)
# The part of a spectrum that is kept, in cycles a window. Its rim only serves to interpolate.
_TOP = SIDE // 2 + 1
_DOWN, _ACROSS = np.mgrid[-_TOP : _TOP + 1, -1 : _TOP + 1]
_RADIUS = np.hypot(_DOWN, _ACROSS).clip(1)
_SEARCHED = (SIDE / _PERIODS[1] <= _RADIUS) & (SIDE / _PERIODS[0] >= _RADIUS) & (_ACROSS >= 0)


def windows_to_try(pyramid: Pyramid) -> NDArray[np.intp]:
    """Windows for ``guess_grids``. The levels take turns, and each is gone through at random.

    So the first few dozen find a sheet that fills much of the picture, whatever its scale.
    """
    random = np.random.default_rng(0)
    windows = []
    turns = []
    for number, level in enumerate(pyramid.levels):
        corners = random.permutation(_lively_windows(level))[:_MOST_WINDOWS]
        windows.append(np.insert(corners, 0, number, axis=1))
        turns.append(np.arange(len(corners)))
    return np.concatenate(windows)[np.argsort(np.concatenate(turns), kind="stable")]


def _lively_windows(level: Floats) -> NDArray[np.intp]:
    """The top left pixels (n, 2) of those with some contrast. In a small level they overlap."""
    height, width = level.shape
    stride = int(np.clip(np.sqrt(level.size / 250), SIDE // 5, SIDE))
    corners = []
    for y in range((height - SIDE) % stride // 2, height - SIDE + 1, stride):
        for x in range((width - SIDE) % stride // 2, width - SIDE + 1, stride):
            _, deviation = cv2.meanStdDev(level[y : y + SIDE, x : x + SIDE])
            if deviation[0, 0] > _LEAST_CONTRAST:
                corners.append((x, y))
    return np.array(corners, np.intp).reshape(-1, 2)


def guess_grids(pyramid: Pyramid, windows: NDArray[np.intp]) -> Floats:
    """The grids in some windows (n, 3), each given as its level and its top left x and y there.

    A grid is a 3x3 matrix from (column, row, 1) to the picture's (x, y, 1), with (0, 0) at a corner
    near the window's middle. Windows with no two peaks give none.
    """
    enlarged = np.empty((len(windows), _FINE, _FINE), np.float32)
    for number, (level, x, y) in enumerate(windows.tolist()):
        pixels = pyramid.levels[level][y : y + SIDE, x : x + SIDE]
        enlarged[number] = cv2.resize(pixels, (_FINE, _FINE), interpolation=cv2.INTER_CUBIC)
    spectra = _edge_spectra(enlarged)
    strength = np.abs(spectra)
    first = _highest(strength * _SEARCHED)
    second = _highest(strength * (_SEARCHED & _crosses(first)))

    each = np.arange(len(windows))
    found = strength[each, *second] > _LEAST_PEAK
    waves = np.stack([_frequency(strength, first), _frequency(strength, second)], axis=1)
    phases = np.stack([_phase(spectra, first), _phase(spectra, second)], axis=1)
    # A point p from the middle is at the column and row waves @ p + phases. Solve that for p.
    steps = np.linalg.inv(waves[found])
    origins = windows[found, 1:] + (SIDE - 1) / 2 - (steps @ phases[found, :, None])[:, :, 0]
    steps[np.linalg.det(steps) < 0, :, 1] *= -1  # so that no grid is a mirror image

    grids = np.zeros((len(steps), 3, 3), np.float32)
    grids[:, :2, :2] = steps
    grids[:, :2, 2] = origins
    grids *= 2 ** windows[found, :1, None]
    grids[:, 2, 2] = 1
    return grids


def _edge_spectra(windows: Floats) -> NDArray[np.complex64]:
    """At each frequency, the spectrum of the squared gradient in that frequency's direction.

    Its shape is (n, *_DOWN.shape), and all the gradient's energy counts as 1.
    """
    down, across = np.gradient(windows, axis=(1, 2))
    products = np.stack([across * across, across * down, down * down], axis=1) * _TAPER
    energy = products[:, 0].sum(axis=(1, 2)) + products[:, 2].sum(axis=(1, 2)) + 1e-3
    # Two products of matrices give just the wanted frequencies, with phases from the middle.
    places = (np.arange(_FINE) - (_FINE - 1) / 2) / _FINE
    by_row = np.exp(-2j * np.pi * np.outer(_DOWN[:, 0], places)).astype(np.complex64)
    by_column = np.exp(-2j * np.pi * np.outer(places, _ACROSS[0])).astype(np.complex64)
    halfway = (products @ by_column.view(np.float32)).view(np.complex64)
    spectra = by_row @ halfway  # (n, 3, rows, columns)
    directions = np.stack([_ACROSS**2, 2 * _ACROSS * _DOWN, _DOWN**2]) / _RADIUS**2
    combined = (spectra * directions.astype(np.float32)).sum(axis=1) / energy[:, None, None]
    return np.asarray(combined, np.complex64)


def _highest(strength: Floats) -> NDArray[np.intp]:
    """The row and the column of each spectrum's peak, with shape (2, n)."""
    flat = strength.reshape(len(strength), -1).argmax(axis=1)
    return np.array(np.unravel_index(flat, _DOWN.shape)).clip(1, np.c_[[2 * _TOP - 1, _TOP]])


def _crosses(peaks: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For each peak, the frequencies whose lines cross its lines steeply enough."""
    rows, columns = peaks[:, :, None, None]
    area = _ACROSS[rows, columns] * _DOWN - _DOWN[rows, columns] * _ACROSS
    return np.asarray(np.abs(area) > _LEAST_SINE * _RADIUS[rows, columns] * _RADIUS)


def _frequency(strength: Floats, peaks: NDArray[np.intp]) -> Floats:
    """Each peak's cycles a pixel, across and down: (n, 2). A parabola finds it between bins."""
    each = np.arange(len(strength))
    rows, columns = peaks
    top = strength[each, rows, columns]

    def summit(before: Floats, after: Floats) -> Floats:
        bend = np.maximum(2 * top - before - after, 1e-6)
        return np.asarray(((after - before) / (2 * bend)).clip(-0.5, 0.5))

    across = summit(strength[each, rows, columns - 1], strength[each, rows, columns + 1])
    down = summit(strength[each, rows - 1, columns], strength[each, rows + 1, columns])
    cycles = np.stack([_ACROSS[rows, columns] + across, _DOWN[rows, columns] + down], axis=1)
    return np.asarray(cycles / SIDE, np.float32)


def _phase(spectra: NDArray[np.complex64], peaks: NDArray[np.intp]) -> Floats:
    """How far each window's middle lies past a line, as a share of the step."""
    return np.asarray(np.angle(spectra[np.arange(len(spectra)), *peaks]) / (2 * np.pi), np.float32)
