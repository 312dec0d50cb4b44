"""PNG and PBM, with a whole number of pixels for each cell."""

from typing import BinaryIO

import numpy as np

from ..arrays import Arrays
from .plain import write_packed
from .sheet import GAP, Sheet

_PALETTE = [0, 0, 0, 255, 255, 255, 128, 128, 128]  # black, white, and grey for the gap


def write_png(file: BinaryIO, arrays: Arrays, sheet: Sheet) -> None:
    from PIL import Image, PngImagePlugin

    image = Image.new("P", sheet.pixels[::-1])
    top = 0
    for strip in sheet.draw(arrays):
        image.paste(Image.frombytes("P", strip.shape[::-1], strip.tobytes()), (0, top))
        top += len(strip)
    image.putpalette(_PALETTE)
    notes = PngImagePlugin.PngInfo()
    notes.add_text("dbac", sheet.metadata())
    if sheet.count == 1:  # plain black and white, which every program reads alike
        image = image.convert("1", dither=Image.Dither.NONE)
    image.save(file, "PNG", pnginfo=notes)


def write_pbm(file: BinaryIO, arrays: Arrays, sheet: Sheet) -> None:
    height, width = sheet.pixels
    file.write(f"P4\n# {sheet.metadata()}\n{width} {height}\n".encode())
    if sheet.cell == 1 and sheet.count == 1:
        write_packed(file, arrays, flip=not sheet.invert)  # in a PBM, 1 is black
        return
    top = 0
    for strip in sheet.draw(arrays):
        # A PBM has no grey, so the gap is chequered.
        odd_rows = np.arange(top, top + len(strip)) % 2 == 1
        odd_columns = np.arange(width) % 2 == 1
        chequer = odd_rows[:, None] ^ odd_columns
        black = (strip == 0) | ((strip == GAP) & chequer)
        file.write(np.packbits(black, axis=1).data)
        top += len(strip)
