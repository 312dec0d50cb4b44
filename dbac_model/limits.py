"""The largest requests that dbac takes on. docs/reference/limits.md lists them for users."""

from .errors import DbacError

ORDER = 4096  # cells of a 1D register
DE_BRUIJN_ORDER = 64
DIAGRAM_ORDER = 26  # a state diagram is held whole
SIEVED_BITS = 190  # a part of 2^n - 1 that has no small factor
CYCLE_LENGTHS = 1 << 16  # different ones in one register
WALKED_STEPS = 1 << 24  # of a nonlinear register, to find a place
WINDOW_SIDE = 256
WINDOW_CELLS = 4096
RECIPE_STEPS = 1024
DESIGN_TEXT = 1 << 20  # characters; a listed factor is spelled out in its recipe
NESTING = 64  # parentheses in a feedback expression
TILE_CELLS = 1 << 32  # cells returned as one array
SCAN_CELLS = 1 << 24  # cells that a step may list or sum when it has no rule for its parent
LISTED_CELLS = 1 << 28  # arrays that a recipe starts from
COUNTED_BITS = 36  # cells of a window whose arrays are counted in a bit set
SORTED_WINDOWS = 1 << 27  # windows that are counted by sorting
MATCHED_CELLS = 1 << 20  # a code that is joined by matching
LEAST_SPAN = 13  # de Bruijn sequences of least complexity are found by search
CERTIFICATE_TAIL = 12  # 2^k - n; the checker tries every way to go on from a tuple
GRAPH_ITEMS = 1 << 20  # vertices or edges of G(F, m) that are listed
GRAY_SPAN = 16  # a Gray code of self-dual sequences is found by search
STEPPED_COLUMNS = 1 << 24  # a 2D register with any feedback goes a step at a time
FORMULA_TOKENS = 1 << 11  # of a 2D register's feedback
FORMULA_BITS = 1 << 10  # of any value on the way to its result
FORMULA_DEPTH = 128  # its operations, one after another
DRAWN_STATES = 1 << 10  # of a 2D register's state diagram
SEARCHED_BITS = 22  # of a state, in a search of feedbacks
HARDWARE_ROWS = 1 << 13
PROVED_ROWS = 1 << 9  # of a column generator whose output is proved
BUFFER_BITS = 1 << 10  # a codeword that hardware turns on its side in a buffer
FILE_ROM_BITS = 1 << 18  # arrays or a factor from a file, held in ROM
GATES = 1 << 21  # of one formula, as a network
TABLE_BITS = 1 << 16  # a table in such a network
SUMMED_LINES = 1 << 8  # rows or columns that a network adds up one by one
ATLAS_BITS = 64
PSEUDORANDOM_BITS = 64  # cells of the window of a pseudo-random array code
PSEUDORANDOM_ATLAS_BITS = 36
PATCH_CELLS = 1 << 22
STEPS_A_CLOCK = 512  # bits that a 1D or a raster generator gives at once
LINE_CELLS = 1 << 16  # in the line buffer of a raster locator
BENCH_CLOCKS = 1 << 19  # that an exported bench spells out
CELL_PIXELS = 1 << 12  # a side of a cell in a raster
CARD_WIDTH = 7680  # up to which every patch of 8x8 is known to tell its place
CARD_HEIGHT = 4320
CARD_LANES = 8  # pixels in a beat of a card
TAPS_A_CLOCK = 1 << 18  # those steps times the cells that the feedback reads
WRITTEN_CELLS = 1 << 32  # .npy, .txt and .csv
STREAMED_CELLS = 1 << 40  # .bin and .pbm
PIXELS = 1 << 28  # an image in memory
PHOTO_PIXELS = 1 << 27
PHOTO_SIDE = 32000  # OpenCV samples no larger picture
PHOTO_WINDOW_SIDE = 32  # a seed is read through one homography, and must hold a window
DRAWN_CELLS = 1 << 24  # .svg and .pdf
PAGES = 1000
TEXT_BYTES = 1 << 28
PIPED_BYTES = 1 << 34  # of .npy, .bin or .pbm; a pipe is copied to a temporary file


def allows_window(n: int, m: int) -> bool:
    """Whether an n by m window is within the limits."""
    return max(n, m) <= WINDOW_SIDE and n * m <= WINDOW_CELLS


def check_window(n: int, m: int) -> None:
    """Refuse an n by m window that is not."""
    if not allows_window(n, m):
        raise DbacError(
            f"a {n}x{m} window is past the limit of {WINDOW_SIDE} cells a side and "
            f"{WINDOW_CELLS} in all; take a smaller window"
        )
