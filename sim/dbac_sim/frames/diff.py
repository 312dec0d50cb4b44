"""A picture of where each pixel came from. docs/reference/card.md gives its colours."""

import numpy as np
from PIL import Image

from dbac_model import DbacError
from dbac_model.formats.atomic import StrPath, ending_of, writing
from dbac_model.ints import IntArray

from .diagnosis.explain import Sources
from .original import Original
from .shot import Flags, brightness

_IN_PLACE = (150, 150, 150)
_MOVED = np.array(  # by how many pixels made that move, from the most
    [(0, 114, 230), (240, 170, 0), (0, 170, 115), (204, 121, 200), (86, 200, 233), (240, 228, 66)]
)
_WRONG = (255, 0, 0)
_FROM_NOWHERE = (0, 0, 0)


def check_name(target: StrPath) -> None:
    if ending_of(target, "png") != "png":
        raise DbacError("--diff draws a PNG picture; end its name in .png")


def write_diff(
    target: StrPath, original: Original, values: IntArray, colours: IntArray | None = None
) -> None:
    """The capture shows faintly through ``colours``. With none, every pixel is in its place."""
    shades = 0.75 + brightness(values, original.luma) / (4 * 255)
    tints = np.array(_IN_PLACE) if colours is None else colours
    picture = Image.fromarray((tints * shades[..., None]).astype(np.uint8))
    with writing(target) as file:
        picture.save(file, "PNG", compress_level=1)


def by_origin(original: Original, sources: Sources, due: int, top: int) -> IntArray:
    """A colour for each pixel, of shape (lines, pixels, 3)."""
    height, width = sources.indices.shape
    area = original.height * original.width
    slots, places = np.divmod(sources.indices, area)
    own = (top + np.arange(height))[:, None] * original.width + np.arange(width)
    is_due = np.array([frame == due for frame in sources.frames]).take(slots, mode="wrap")
    moves = places - own + np.where(is_due, 0, 4 * area * (slots.astype(np.int64) + 2))

    colours = np.empty((height, width, 3), np.uint8)
    colours[:] = _IN_PLACE
    moved = sources.placed & (moves != 0)
    _, kinds, counts = np.unique(moves[moved], return_inverse=True, return_counts=True)
    ranks = np.argsort(np.argsort(-counts, kind="stable"))
    colours[moved] = _MOVED[np.minimum(ranks, len(_MOVED) - 1)][kinds]
    colours[~sources.placed] = _FROM_NOWHERE
    colours[sources.noisy] = _WRONG
    return colours


def by_wrongness(wrong: Flags) -> IntArray:
    """For a picture whose pixels have no known origin, or have only wrong values."""
    return np.where(wrong[..., None], _WRONG, _IN_PLACE)
