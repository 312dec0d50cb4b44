"""SVG and PDF. Each array is one path of rectangles, so no seam shows between its cells."""

from html import escape
from typing import BinaryIO

from .pages import FONT, Layout, Page, printable
from .sheet import Sheet

_POINTS = 72 / 25.4  # in a millimetre
_LINE = 0.15  # millimetres


def _metadata(layout: Layout) -> str:
    sheet = Sheet.of(layout.arrays, invert=layout.invert)
    return sheet.metadata(cell=f"{layout.cell:g}mm", across=None)


def write_svg(file: BinaryIO, layout: Layout, page: Page) -> None:
    def put(line: str) -> None:
        file.write(line.encode() + b"\n")

    width = f"{page.width:.10g}"
    height = f"{page.height:.10g}"
    put(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="{FONT}">'
    )
    put(f"<metadata>{escape(_metadata(layout), quote=False)}</metadata>")
    put(f'<rect width="{width}" height="{height}" fill="white"/>')
    for panel in page.panels:
        path = "".join(f"M{x} {y}h{run}v1h-{run}z" for x, y, run in layout.black_runs(panel))
        place = f"translate({panel.x:.10g} {panel.y:.10g}) scale({layout.cell:.10g})"
        put(f'<path transform="{place}" shape-rendering="crispEdges" d="{path}"/>')
    marks = "".join("M{:.4f} {:.4f}L{:.4f} {:.4f}".format(*line) for line in page.lines)
    put(f'<path stroke="black" stroke-width="{_LINE}" d="{marks}"/>')
    for x, y, text in page.labels:
        put(f'<text x="{x:.4f}" y="{y:.4f}">{escape(text)}</text>')
    put("</svg>")


def write_pdf(file: BinaryIO, layout: Layout) -> None:
    from reportlab.pdfgen.canvas import Canvas

    canvas = Canvas(file, invariant=True, pageCompression=True)
    canvas.setTitle(printable(layout.arrays.recipe) or "binary arrays")
    canvas.setSubject(_metadata(layout))
    canvas.setAuthor("")
    canvas.setCreator("dbac")
    canvas.setViewerPreference("PrintScaling", "None")
    for page in layout.pages:
        canvas.setPageSize((page.width * _POINTS, page.height * _POINTS))
        canvas.scale(_POINTS, _POINTS)
        # In a PDF, y runs upwards from the bottom edge.
        for panel in page.panels:
            path = "".join(f"{x} {y} {run} 1 re " for x, y, run in layout.black_runs(panel))
            if path:
                scale = f"{layout.cell:.8f} 0 0 {-layout.cell:.8f}"
                place = f"{panel.x:.6f} {page.height - panel.y:.6f}"
                canvas.addLiteral(f"q {scale} {place} cm {path}f Q")
        canvas.setLineWidth(_LINE)
        canvas.lines(
            [(x1, page.height - y1, x2, page.height - y2) for x1, y1, x2, y2 in page.lines]
        )
        canvas.setFont("Helvetica", FONT)
        for left, top, text in page.labels:
            canvas.drawString(left, page.height - top, text)
        canvas.showPage()
    canvas.save()
