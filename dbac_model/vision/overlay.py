"""A photograph with what was found drawn on it."""

import cv2
import numpy as np
from PIL import Image

from ..ints import Bits
from .picture import Floats
from .results import PhotoDecoding, PhotoPiece

_COLOURS = [(255, 60, 40), (0, 190, 255), (60, 220, 60), (255, 190, 0), (230, 80, 255)]
_WHITE, _BLACK = (255, 255, 255), (0, 0, 0)
_FRACTION = 4  # bits of a coordinate that OpenCV takes to lie after the point


def overlay(grey: Floats, found: PhotoDecoding) -> Image.Image:
    """A dot on each corner, in a colour for each piece, and the place of each piece's middle."""
    canvas = np.repeat((40 + 0.7 * grey).astype(np.uint8)[:, :, None], 3, axis=2)
    for number, piece in enumerate(found.pieces):
        radius = round(max(_cell_side(piece) / 7, 0.5) * 2**_FRACTION)
        colour = _COLOURS[number % len(_COLOURS)]
        for x, y in np.rint(piece.pixels * 2**_FRACTION).astype(int).tolist():
            cv2.circle(canvas, (x, y), radius, colour, cv2.FILLED, cv2.LINE_AA, _FRACTION)
    for piece in found.pieces:
        _label(canvas, piece)
    return Image.fromarray(canvas)


def _cell_side(piece: PhotoPiece) -> float:
    """In pixels. Corners come row by row, so most follow their neighbour."""
    return float(np.median(np.linalg.norm(np.diff(piece.pixels, axis=0), axis=1)))


def _label(canvas: Bits, piece: PhotoPiece) -> None:
    middle_x, middle_y = piece.pixels.mean(axis=0).tolist()
    point = piece.nearest(middle_x, middle_y)
    x = round(point.x)
    y = round(point.y)
    unit = max(round(max(canvas.shape) / 800), 1)  # pixels of a line
    cv2.circle(canvas, (x, y), 5 * unit, _BLACK, 4 * unit, cv2.LINE_AA)
    cv2.circle(canvas, (x, y), 5 * unit, _WHITE, 2 * unit, cv2.LINE_AA)

    text = f"{point.codeword}: {point.row}, {point.column}"
    font = cv2.FONT_HERSHEY_SIMPLEX
    (width, height), _ = cv2.getTextSize(text, font, unit / 2, unit)
    left = max(min(x - width // 2, canvas.shape[1] - width), 0)
    base = y - 14 * unit
    pad = 4 * unit
    box = (left - pad, base - height - pad), (left + width + pad, base + pad)
    cv2.rectangle(canvas, *box, _WHITE, cv2.FILLED)
    cv2.putText(canvas, text, (left, base), font, unit / 2, _BLACK, unit, cv2.LINE_AA)
