"""The pictures in an image file, upright and in grey."""

import warnings
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import filterfalse
from mmap import mmap
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

from .. import limits
from ..errors import DbacError
from ..ints import Bits, log2
from .packed import pbm_sheet
from .parts import netpbm, parts
from .sheet import Sheet

_Levels: TypeAlias = NDArray[np.uint8 | np.float32]  # on any scale

_SUBFILE_TYPE, _REDUCED_OR_MASK = 254, 0b101  # a TIFF tag, and two of its bits
_MP_ENTRIES = 0xB002  # the tag that lists the images in a JPEG file
_PNG_DEPTH = 24  # the byte that has the bits of a sample


class Frame(NamedTuple):
    grey: Bits  # from 0 to 255, stretched between the darkest and the lightest pixel
    sheet: Sheet | None


def read_frames(data: mmap) -> list[Frame] | None:
    """Every picture but previews, or None if the file is no image."""
    pillows_limit = Image.MAX_IMAGE_PIXELS
    Image.MAX_IMAGE_PIXELS = None  # our own limit holds
    frames: list[Frame] = []
    try:
        with warnings.catch_warnings(action="ignore"):
            frames.extend(_frames(data))
    except UnidentifiedImageError:
        if frames:
            raise DbacError(f"image {len(frames) + 1} in the file is damaged") from None
        return None
    except DbacError:
        raise
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise DbacError(f"the image is damaged: {error}") from None
    finally:
        Image.MAX_IMAGE_PIXELS = pillows_limit
    return frames


def _frames(data: mmap) -> Iterator[Frame]:
    pixels = 0
    photograph = None  # the first JPEG
    for number, part in enumerate(parts(data)):
        content = _content(data, part)
        # Never by its path: Pillow then maps a TIFF into memory, and scrambles one that is turned.
        with Image.open(BytesIO(content)) as image:
            sheet = pbm_sheet(content) or Sheet.parse(image.info.get("dbac", ""))
            pictures: Iterable[Image.Image]
            if image.format in ("JPEG", "MPO"):  # the frames of an MPO are the file's other parts
                photograph = photograph or image
                pictures = [] if _is_preview(image, number, photograph) else [image]
            else:
                pictures = filterfalse(_is_reduced, ImageSequence.Iterator(image))
            for picture in pictures:
                pixels += picture.width * picture.height
                if pixels > limits.PIXELS:
                    raise DbacError(
                        f"the image has over 2^{log2(limits.PIXELS)} pixels; crop it, or use .pbm"
                    )
                yield Frame(_stretched(_brightness(picture, content)), sheet)


def _content(data: mmap, part: range) -> bytes:
    """The bytes of one image. Pillow would take the LF of a header's CR LF for a pixel."""
    if len(part) > 4 * limits.PIXELS + (1 << 20):
        raise DbacError("it is too large for an image or a text; use .npy, .bin or .pbm")
    header = netpbm(data, part.start)
    if header and header.is_binary:
        text = data[part.start : header.pixels].replace(b"\r\n", b"\n")
        return text + data[header.pixels : part.stop]
    return data[part.start : part.stop]


def _is_preview(image: Image.Image, number: int, photograph: Image.Image) -> bool:
    """A JPEG that follows the photograph, and is smaller or is listed there as a thumbnail."""
    entries = getattr(photograph, "mpinfo", {}).get(_MP_ENTRIES, [])
    if number < len(entries) and "Thumbnail" in entries[number]["Attribute"]["MPType"]:
        return True
    return max(image.size) < max(photograph.size)


def _is_reduced(picture: Image.Image) -> bool:
    """Whether it is a preview or a mask, beside other pictures of a TIFF."""
    if picture.format != "TIFF" or not getattr(picture, "is_animated", False):
        return False
    tags = getattr(picture, "tag_v2", {})
    return bool(tags.get(_SUBFILE_TYPE, 0) & _REDUCED_OR_MASK)


def _brightness(picture: Image.Image, content: bytes) -> _Levels:
    """With white for whatever is transparent."""
    key = picture.info.get("transparency")  # the level or the colour that stands for that
    depth = content[_PNG_DEPTH] if picture.format == "PNG" else 8
    image = ImageOps.exif_transpose(picture)
    if image.mode[0] in "IF":  # grey, in over 8 bits
        levels: NDArray[np.float32] = np.nan_to_num(np.asarray(image, np.float32))
        if key is not None:
            levels[levels == key] = 0xFFFF
        return levels
    if image.mode in ("1", "L") and not image.has_transparency_data:
        return np.asarray(image.convert("L"))

    # Pillow brings pixels to 8 bits, and leaves the key as it was.
    if key is not None and image.mode == "L" and depth < 8 and key < (1 << depth):
        image.info["transparency"] = key * 255 // ((1 << depth) - 1)
    if key is not None and image.mode == "RGB" and depth == 16:
        colours = (np.asarray(image).astype(np.uint16) << 8) | low_bytes(content)
        del image.info["transparency"]
        image.putalpha(Image.fromarray((colours != key).any(axis=2)))
    return _on_white(image)


def _on_white(image: Image.Image) -> Bits:
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    levels = np.asarray(flat.convert("L"))
    colours = np.array([colour for _, colour in flat.getcolors(2) or []])  # none if over two
    if np.ptp(levels) < 16 and len(colours) and np.ptp(colours, axis=0).max() > 32:
        raise DbacError("the image's two colours are equally bright, so neither is white")
    return levels


def low_bytes(content: bytes) -> Bits:
    """Pillow keeps the high bytes of a 16-bit colour PNG. Read backwards, it keeps these."""
    with Image.open(BytesIO(content)) as image:
        tile = image.tile[0]
        same_type: Any = getattr(tile, "_make", tuple)  # it is a plain tuple in an older Pillow
        image.tile = [same_type((*tile[:3], "RGB;16L"))]
        return np.asarray(ImageOps.exif_transpose(image))


def _stretched(levels: _Levels) -> Bits:
    low = float(levels.min())
    high = float(levels.max())
    if low == high:
        is_white = high == 1 or high > 127
        return np.full(levels.shape, 255 if is_white else 0, np.uint8)
    if levels.dtype == np.uint8:  # by a table, which takes no float for each pixel
        table = (np.arange(256) - low) * 255 / (high - low)
        return table.clip(0, 255).astype(np.uint8)[levels.view(np.uint8)]
    return ((levels - low) * (255 / (high - low))).astype(np.uint8)
