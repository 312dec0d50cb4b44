"""DVI 1.0's line code, and the shift registers that send it.

A byte becomes a symbol of ten bits, 2 clocks later. The first clock makes a ``word`` with few
changes of level. The second inverts that, if it brings the line's ones and zeros nearer to balance:

    symbol = {inverted, made by XOR, word or ~word}

Two black pixels have the same word, and the second is inverted. Then comes the blanking:

    clock            0    1    2    3    4
    visible (in)     1    1    0    .    .
    data (in)        0    0    .    .    .
    control (in)     .    .    0    .    .
    word             .    0    0    .    .
    symbol           .    .  100  3FF  354
"""

from amaranth import Array, Cat, Const, Module, Mux, ResetSignal, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.cdc import FFSynchronizer  # type: ignore[import-untyped]
from amaranth.lib.wiring import In, Out

from dbac_model.ints import tree

from ...parts.logic import registered

# By the value of the two control bits. Bit 0 of a symbol is sent first.
_CONTROL = (0b1101010100, 0b0010101011, 0b0101010100, 0b1010101011)
CLOCK_SYMBOL = 0b0000011111
SERIAL_CLOCKS = 5  # in a pixel, with a bit on each of their edges
CROSSING_CLOCKS = 2  # serial clocks that a signal may take from the pixel clock's side


def _ones(bits: Value) -> Value:
    return tree(Value.__add__, [bits[place] for place in range(len(bits))])


class Encoder(wiring.Component):
    """One channel: ``symbol`` codes ``data`` if ``visible``, else ``control``, 2 clocks later."""

    latency = 2

    data: Signal
    control: Signal
    visible: Signal
    symbol: Signal

    def __init__(self) -> None:
        super().__init__({"data": In(8), "control": In(2), "visible": In(1), "symbol": Out(10)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # A running XOR changes at each 1 and a running XNOR at each 0; take the quieter one. They
        # differ in the odd bits: for 0xFF the XOR is 0x55, and the XNOR 0xFF.
        ones = _ones(self.data)
        use_xor = (ones < 4) | ((ones == 4) & self.data[0])
        running = Cat(self.data[: i + 1].xor() for i in range(8))
        word = registered(m, running ^ Mux(use_xor, 0, 0xAA), "word")
        xored = registered(m, use_xor, "xored")
        control = registered(m, self.control, "control")
        visible = Signal()
        m.d.sync += visible.eq(self.visible)

        # Both count ones less zeros, halved: of the word, and of all symbols since the blanking.
        excess = Signal(signed(4))
        balance = Signal(signed(4))
        m.d.comb += excess.eq(_ones(word) - 4)
        invert = Signal()
        with m.If((balance == 0) | (excess == 0)):
            m.d.comb += invert.eq(~xored)  # so that the two top bits cancel
        with m.Else():
            m.d.comb += invert.eq((balance < 0) == (excess < 0))

        with m.If(visible):
            m.d.sync += [
                self.symbol.eq(Cat(Mux(invert, ~word, word), xored, invert)),
                # The two top bits add 1 if both are set, and -1 if neither is.
                balance.eq(balance + Mux(invert, -excess, excess) + xored + invert - 1),
            ]
        with m.Else():
            control_symbols = Array(Const(symbol, 10) for symbol in _CONTROL)
            m.d.sync += [self.symbol.eq(control_symbols[control]), balance.eq(0)]
        return m


class Serializer(wiring.Component):
    """Sends each lane's symbol two bits at a time: ``early``, then ``late``, a bit for each lane.

    ``symbols`` is in the domain ``sync``. The clock of ``serial`` must be exactly five times as
    fast, at any phase. The end of ``sync``'s reset takes two to three serial clocks to come through
    and make a load. Loads are five clocks apart, so all fall that far from a change of symbols.
    """

    symbols: data.View
    early: Signal
    late: Signal

    def __init__(self, lanes: int) -> None:
        symbols = In(data.ArrayLayout(10, lanes))
        super().__init__({"symbols": symbols, "early": Out(lanes), "late": Out(lanes)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        waiting = Signal()
        m.submodules.start = FFSynchronizer(ResetSignal(), waiting, o_domain="serial", init=1)
        turn = Signal(SERIAL_CLOCKS, init=1)  # one-hot; bit 0 loads
        with m.If(waiting):
            m.d.serial += turn.eq(1)
        with m.Else():
            m.d.serial += turn.eq(turn.rotate_left(1))

        for lane in range(len(self.early)):
            bits = Signal(10, name=f"bits_{lane}")
            with m.If(turn[0]):
                m.d.serial += bits.eq(self.symbols[lane])
            with m.Else():
                m.d.serial += bits.eq(bits >> 2)
            m.d.comb += [self.early[lane].eq(bits[0]), self.late[lane].eq(bits[1])]
        return m
