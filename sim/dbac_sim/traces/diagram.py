"""Timing diagrams as SVG, drawn from a VCD."""

from pathlib import Path
from xml.sax.saxutils import escape

from .vcd import Trace

# In pixels:
_LABELS = 130  # the width of the signals' names
_TOP = 50  # the height of the title and the clocks' numbers
_ROW = 26  # from one signal to the next
_HIGH = 16  # from low to high
_CHARACTER = 6.7

_COLOURS = {"data": "#0b5cad", "expected": "#1a7f37", "mismatch": "#cf222e"}
_BINARY = ("data", "expected")


def timing_diagram(vcd: Path, signals: list[str], title: str, clocks: range) -> str:
    """The clock and these signals. Columns are spelled from row 0 down, other buses in decimal."""
    trace = Trace(vcd)
    names = [trace.outermost(name) for name in signals]
    widths = [trace.widths[name] for name in names]
    edges = trace.samples(trace.outermost("clk"), names)
    shown = [values for _, values in edges][clocks.start : clocks.stop]
    longest = max(width for name, width in zip(signals, widths, strict=True) if name in _BINARY)
    step = 2 * round(max(longest * _CHARACTER + 12, 30) / 2)
    right = _LABELS + step * len(shown)
    bottom = _TOP + _ROW * (len(signals) + 1)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {right + 10} {bottom + 4}" '
        f'width="{right + 10}" height="{bottom + 4}" font-family="monospace" font-size="11">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="8" y="18" font-size="13" font-weight="bold">{escape(title)}</text>',
    ]
    for i in range(len(shown)):
        x = _LABELS + i * step
        parts.append(f'<path d="M{x} {_TOP - 6}V{bottom}" stroke="#e4e4e4"/>')
        parts.append(_text(x + step // 2, _TOP - 10, str(clocks.start + i), "#777"))
    parts += _row("clk", 1, ["1", "0"] * len(shown), _TOP, step // 2)
    for i, (name, width) in enumerate(zip(signals, widths, strict=True)):
        parts += _row(name, width, [row[i] for row in shown], _TOP + _ROW * (i + 1), step)
    return "\n".join([*parts, "</svg>\n"])


def _row(name: str, width: int, values: list[str], top: int, step: int) -> list[str]:
    """One signal, ``step`` pixels a value: a line for a bit, or a hexagon for each of a bus."""
    colour = _COLOURS.get(name, "#24292f")
    low = top + _HIGH
    middle = top + _HIGH // 2
    parts = [f'<text x="8" y="{low - 4}" fill="{colour}">{escape(name)}</text>']
    if width == 1:
        levels = [top if value == "1" else low for value in values]
        path = f"M{_LABELS} {levels[0]}" + "".join(f"V{level}h{step}" for level in levels)
    else:
        path = ""
        for i, value in enumerate(values):
            x = _LABELS + i * step
            flat = step - 6
            path += (
                f"M{x} {middle}L{x + 3} {top}h{flat}L{x + step} {middle}l-3 {_HIGH // 2}h-{flat}z"
            )
            label = value.zfill(width)[::-1] if name in _BINARY else str(int(value, 2))
            parts.append(_text(x + step // 2, low - 4, label, colour))
    return [*parts, f'<path d="{path}" fill="none" stroke="{colour}"/>']


def _text(x: int, y: int, text: str, colour: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="middle" fill="{colour}">{escape(text)}</text>'
