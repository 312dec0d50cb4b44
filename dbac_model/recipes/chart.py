"""The atlas as a picture: a panel for each window, and in it a square for each size."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..codes.size import Size
from ..errors import DbacError
from ..formats.atomic import StrPath, ending_of, replacing

_COLOURS = {"hardware": "#0b5cad", "model": "#9ecbf0"}
_LEGEND = "with whole columns", "without"
_CAPTION = "Rows double downwards from 1, columns to the right."

# In pixels.
_WIDTH = 1200
_MARGIN = 10
_CELL = 4  # a size's square and the line around it
_TITLE = 13  # the height of a panel's title
_NARROWEST = 24  # a panel that has room for its title
_GAP_ACROSS = 9
_GAP_DOWN = 26
_LEGEND_TOP = 8
_LEGEND_STEP = 140
_PANELS_TOP = 32


class _Box(NamedTuple):
    x: int
    y: int
    side: int
    colour: str


class _Label(NamedTuple):
    x: int
    y: int
    text: str


class _Chart(NamedTuple):
    boxes: list[_Box]
    labels: list[_Label]
    height: int


def _panels(sizes: Mapping[Size, str]) -> dict[tuple[int, int], dict[tuple[int, int], str]]:
    """For each window, the colour of each square, by log2 of the rows and of the columns.

    Odd sides are rounded down to powers of two. Of the sizes in one square, the best shows.
    """
    panels: dict[tuple[int, int], dict[tuple[int, int], str]] = defaultdict(dict)
    for shown, colour in reversed(_COLOURS.items()):
        for size, status in sizes.items():
            if status == shown:
                panels[size.n, size.m][size.k, size.t] = colour
    return panels


def _layout(sizes: Mapping[Size, str]) -> _Chart:
    """The legend, and then the panels in reading order, from the smallest window on."""
    boxes = []
    labels = []
    for i, colour in enumerate(_COLOURS.values()):
        boxes.append(_Box(_MARGIN + _LEGEND_STEP * i, _LEGEND_TOP, 10, colour))
    for i, text in enumerate([*_LEGEND, _CAPTION]):
        labels.append(_Label(_MARGIN + 14 + _LEGEND_STEP * i, _LEGEND_TOP, text))

    panels = _panels(sizes)
    x, y = _MARGIN, _PANELS_TOP
    tallest = 0  # panels only grow, so it is the last
    for n, m in sorted(panels, key=lambda window: (window[0] * window[1], window)):
        side = max((n * m + 1) * _CELL, _NARROWEST)
        if x + side > _WIDTH:
            x = _MARGIN
            y += tallest + _GAP_DOWN
        labels.append(_Label(x, y, f"{n}x{m}"))
        for (k, t), colour in panels[n, m].items():
            boxes.append(_Box(x + t * _CELL, y + _TITLE + k * _CELL, _CELL - 1, colour))
        x += side + _GAP_ACROSS
        tallest = side
    return _Chart(boxes, labels, y + tallest + _GAP_DOWN)


def _svg(chart: _Chart) -> Iterator[str]:
    yield f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{chart.height}" '
    yield 'font-family="sans-serif" font-size="11">\n'
    yield '<rect width="100%" height="100%" fill="white"/>\n'
    for colour in _COLOURS.values():
        yield f'<path fill="{colour}" d="'
        for x, y, side, fill in chart.boxes:
            if fill == colour:
                yield f"M{x} {y}h{side}v{side}h-{side}z"
        yield '"/>\n'
    for x, y, text in chart.labels:
        yield f'<text x="{x}" y="{y + 9}">{text}</text>\n'  # SVG places text by its baseline
    yield "</svg>\n"


def _write_png(path: StrPath, chart: _Chart) -> None:
    from PIL import Image, ImageDraw

    image = Image.new("RGB", (_WIDTH, chart.height), "white")
    draw = ImageDraw.Draw(image)
    for x, y, side, colour in chart.boxes:
        draw.rectangle((x, y, x + side - 1, y + side - 1), colour)
    for x, y, text in chart.labels:
        draw.text((x, y), text, "black")
    image.save(path, "PNG")


def write_chart(path: StrPath, sizes: Mapping[Size, str]) -> None:
    """Draw an atlas as .svg or .png."""
    ending = ending_of(path, "svg")
    if ending not in ("svg", "png"):
        raise DbacError(f"cannot tell the format of {path}; end it in .svg or .png")
    chart = _layout(sizes)
    with replacing(path) as scratch:
        if ending == "svg":
            scratch.write_bytes("".join(_svg(chart)).encode())
        else:
            _write_png(scratch, chart)
