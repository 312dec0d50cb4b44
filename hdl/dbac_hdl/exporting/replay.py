"""The self-checking Verilog bench that goes with an exported lookup, locator or checker."""

from collections.abc import Iterator

import numpy as np

from dbac_model import DbacError, limits
from dbac_model.interface import place_bits
from dbac_model.ints import log2, mask

from ..streams.raster_locator import RasterLocator
from ..trials.choice import Receiver, trials
from ..trials.trial import LAST, USER, Trial, number
from .axi import PLAIN, PortStyle
from .bench_frame import BenchFrame
from .pins import Pins

_ITEMS = 1024

_BODY = """\
  // One clock. The bits of the data that are set in care must be as expected.
  task play(input [5:0] control, input [{given_top}:0] in,
            input [{data_top}:0] out, input [{data_top}:0] known);
    begin
      {{flags, due, ready, offered, given, expected, care}} = {{control, in, out, known}};
      #5 if (valid !== due) $fatal(1, "FAIL: valid is %b on clock %0d", valid, clock);
      if (due && {{taking, user, last, data & care}} !== {{flags, expected & care}})
        $fatal(1, "FAIL: clock %0d gives %h with flags %b, not %h with %b", clock, data & care,
               {{taking, user, last}}, expected & care, flags);
      clk = 1;
      #5 clk = 0;
      clock = clock + 1;
    end
  endtask
"""

_RESET = "#5 clk = 1;", "#5 clk = 0;", "rst = 0;"
_END = '$display("PASS: %0d clocks", clock);', "$finish;"


def replaying_bench(core: Receiver, name: str, style: PortStyle = PLAIN) -> str:
    """It spells out each clock of the core's trials."""
    pins = Pins(core, style)
    given_bits = 8 * max(pins.given_bytes, 1)
    data_bits = 8 * pins.data_bytes

    calls: list[str] = []
    for trial in trials(core, _ITEMS, stall=True):
        if len(calls) + len(trial.valid) > limits.BENCH_CLOCKS:
            raise DbacError(
                f"this bench would need over 2^{log2(limits.BENCH_CLOCKS)} clocks; "
                "take a smaller --region or --cell, or run dbac simulate"
            )
        if style.axis and isinstance(core, RasterLocator):
            trial = _with_marks_as_flags(trial, sum(place_bits(core.design).values()))
        calls += _calls(trial, given_bits, data_bits)

    declarations = [
        "reg clk = 0, rst = 1, offered = 0, ready = 0, due = 0;",
        "reg [2:0] flags = 0;",
        f"reg [{given_bits - 1}:0] given = 0;",
        f"reg [{data_bits - 1}:0] expected = 0, care = 0;",
        *pins.declarations(),
        "integer clock = 0;",
    ]
    purpose = f"Plays {len(calls)} clocks with gaps and stalls, and compares each with the model."
    body = _BODY.format(given_top=given_bits - 1, data_top=data_bits - 1)
    frame = BenchFrame(name, declarations, pins.connections("offered"))
    return frame.exported(purpose, body, [*_RESET, *calls, *_END])


def _with_marks_as_flags(trial: Trial, place: int) -> Trial:
    """``first`` and ``last`` stand above the bits of a place. In AXI they are tuser and tlast."""
    bits = np.unpackbits(trial.data, axis=1, bitorder="little")  # (clocks, bits)
    flags = trial.flags | (bits[:, place] * USER) | (bits[:, place + 1] * LAST)
    bits[:, place:] = 0
    return trial._replace(flags=flags, data=np.packbits(bits, axis=1, bitorder="little"))


def _calls(trial: Trial, given_bits: int, data_bits: int) -> Iterator[str]:
    controls = trial.strobe | (trial.ready << 1) | (trial.valid << 2) | (trial.flags << 3)
    care = np.full_like(trial.data, 255) if trial.care is None else trial.care
    for clock, control in enumerate(controls.tolist()):
        given = _literal(number(trial.given[clock]), given_bits)
        expected = _literal(number(trial.data[clock] & care[clock]), data_bits)
        known = _literal(number(care[clock]), data_bits)
        yield f"play({_literal(control, 6)}, {given}, {expected}, {known});"


def _literal(word: int, width: int) -> str:
    return f"{width}'h{word & mask(width):x}"
