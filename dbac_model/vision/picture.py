"""A photograph as grey levels, from a file or an array."""

import os
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import limits
from ..errors import DbacError
from ..formats.atomic import StrPath
from ..formats.frames import read_frames
from ..formats.input_file import InputFile
from ..ints import log2

Floats: TypeAlias = NDArray[np.float32]
Pixels: TypeAlias = NDArray[np.complex64]  # each is x + iy


def grey_levels(picture: StrPath | ArrayLike) -> Floats:
    """The picture with shape (height, width), from 0 at its darkest to 255 at its lightest."""
    if isinstance(picture, str | os.PathLike):
        return _stretched(_from_file(picture))
    return _stretched(_from_array(picture))


def _stretched(levels: Floats) -> Floats:
    height, width = levels.shape
    if max(height, width) > limits.PHOTO_SIDE or levels.size > limits.PHOTO_PIXELS:
        raise DbacError(
            f"a photograph may have {limits.PHOTO_SIDE:,} pixels a side and "
            f"2^{log2(limits.PHOTO_PIXELS)} in all, not {width}x{height}; scale it down"
        )
    levels -= levels.min()
    if levels.any():
        levels *= 255 / levels.max()
    return levels


def _from_file(path: StrPath) -> Floats:
    """Turned upright by its orientation tag. Of several pictures in a file, the first."""
    try:
        file = InputFile(path)
        frames = read_frames(file.mapped()) if file.size else None
    except OSError as error:
        raise DbacError(f"cannot read {path}: {error.strerror or error}") from None
    except DbacError as error:
        raise DbacError(f"cannot read {path}: {error}") from None
    if not frames:
        raise DbacError(f"{path} is no picture that can be read; save it as JPEG, PNG or TIFF")
    return frames[0].grey.astype(np.float32)


def _from_array(picture: ArrayLike) -> Floats:
    """Colours are averaged, so that their order does not matter. Alpha is left out."""
    try:
        values = np.asarray(picture)
    except ValueError:
        raise DbacError("a photograph must have equally long rows") from None
    if values.dtype.kind not in "buif":
        raise DbacError("a photograph must be a file's name or an array of real numbers")
    if values.ndim == 3 and values.shape[2] in (1, 3, 4):
        values = values[:, :, :3].mean(axis=2, dtype=np.float32)
    if values.ndim != 2 or not values.size:
        raise DbacError(
            "a photograph must have the shape (height, width) or (height, width, 3), "
            f"not {values.shape}"
        )
    if not np.isfinite(values).all():
        raise DbacError("a photograph must hold only finite numbers")
    return np.array(values, np.float32, order="C")
