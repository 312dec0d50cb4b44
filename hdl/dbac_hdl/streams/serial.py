"""The transmitter of the frames that ``dbac_model.interface.frames`` describes.

A byte is a start bit, seven bits of the frame, the mark of a frame's first byte, and a stop bit.
Here the beat has the data 0x05 and is no last one, so its frame is the byte 0x8A. The divisor is 1:

    clock                        0  1  2  3  4  5  6  7  8  9 10 11
    columns.valid (in)           1  0  0  0  0  0  0  0  0  0  0  0
    columns.payload.data (in)    5  .  .  .  .  .  .  .  .  .  .  .
    columns.payload.last (in)    0  .  .  .  .  .  .  .  .  .  .  .
    columns.ready                1  0  0  0  0  0  0  0  0  0  0  0
    tx                           1  0  0  1  0  1  0  0  0  1  1  1
"""

from amaranth import Cat, Const, Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from dbac_model.interface import frame_bytes

from .generator import column_stream

# After so long a rest, a receiver has finished whatever byte it believed to be reading.
IDLE_BITS = 10
_FRAME_BITS = 7  # in each byte


class FrameTransmitter(wiring.Component):
    """Sends each beat of a stream as one frame of 8N1 bytes.

    Args:
        width: The data bits of a beat.
        divisor: The clocks that each bit lasts on the line.

    Ports:
        columns (in): The beats. It reads one from the stream as it goes, and takes it with the
            frame's last byte.
        tx (out): The line, high when idle. It rests for ``IDLE_BITS`` after a frame, so the first
            edge after that is a frame's first start bit.
    """

    columns: stream.Interface
    tx: Signal

    def __init__(self, width: int, divisor: int) -> None:
        self.width = width
        self.divisor = divisor
        idle_high = Out(1, init=1)  # type: ignore[call-arg]  # the stubs lack ``init``
        super().__init__({"columns": In(column_stream(width)), "tx": idle_high})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        byte_count = frame_bytes(self.width)
        payload = self.columns.payload
        padding = Const(0, _FRAME_BITS * byte_count - self.width - 1)
        frame = Cat(payload.last, payload.data, padding)

        timer = Signal(range(self.divisor))  # clocks until the next bit
        byte = Signal(range(byte_count))  # of the frame, the next to send
        rest = Signal(range(IDLE_BITS + 1))  # idle bits still owed
        # Eight bits, the stop bit, and above them a 1. The byte is out when only that 1 is left.
        shifter = Signal(10)

        m.d.sync += timer.eq(timer - 1)
        with m.If(timer == 0):
            m.d.sync += timer.eq(self.divisor - 1)
            with m.If(shifter[1:].any()):
                m.d.sync += [self.tx.eq(shifter[0]), shifter.eq(shifter[1:])]
            with m.Elif(rest != 0):
                m.d.sync += rest.eq(rest - 1)
            with m.Elif(self.columns.valid):
                octet = Cat(frame.word_select(byte, _FRAME_BITS), byte == 0)
                m.d.sync += [self.tx.eq(0), shifter.eq(Cat(octet, 1, 1))]
                m.d.sync += byte.eq(byte + 1)
                with m.If(byte == byte_count - 1):
                    m.d.sync += [byte.eq(0), rest.eq(IDLE_BITS)]
                    m.d.comb += self.columns.ready.eq(1)
        return m
