"""The PLLs of the iCE40 and the ECP5: the dividers nearest to a pixel clock, and the primitive."""

from bisect import bisect_right
from itertools import product
from typing import NamedTuple

from amaranth import Instance, Signal, Value
from amaranth.hdl import IOPort

from .tmds import SERIAL_CLOCKS

_LEAST_COMPARED_MHZ = 10  # at the phase detector, in both families
_FILTER_STEPS_MHZ = (17, 26, 44, 66, 101)  # from each on, the iCE40 needs its next loop filter


def _input_divides(input_mhz: float) -> range:
    return range(1, int(input_mhz // _LEAST_COMPARED_MHZ) + 1)


class Ice40Pll(NamedTuple):
    """12 MHz / 1 * 67 is 804 MHz at the oscillator, and that / 2^5 is 25.125 MHz."""

    input_mhz: float
    divide: int
    multiply: int
    halvings: int

    @classmethod
    def nearest(cls, input_mhz: float, pixel_mhz: float) -> "Ice40Pll":
        allowed = []
        settings = product(_input_divides(input_mhz), range(1, 129), range(1, 7))
        for divide, multiply, halvings in settings:
            pll = cls(input_mhz, divide, multiply, halvings)
            if 533 <= pll.oscillator_mhz <= 1066:
                allowed.append(pll)
        return min(allowed, key=lambda pll: abs(pll.pixel_mhz - pixel_mhz))

    @property
    def oscillator_mhz(self) -> float:
        return self.input_mhz * self.multiply / self.divide

    @property
    def pixel_mhz(self) -> float:
        return self.oscillator_mhz / (1 << self.halvings)

    def instance(self, pad: IOPort, pixel: Value, locked: Value) -> Instance:
        compared_mhz = self.input_mhz / self.divide
        return Instance(
            "SB_PLL40_PAD",
            p_FEEDBACK_PATH="SIMPLE",
            p_DIVR=self.divide - 1,
            p_DIVF=self.multiply - 1,
            p_DIVQ=self.halvings,
            p_FILTER_RANGE=1 + bisect_right(_FILTER_STEPS_MHZ, compared_mhz),
            i_PACKAGEPIN=pad,
            i_RESETB=1,
            i_BYPASS=0,
            o_PLLOUTGLOBAL=pixel,
            o_LOCK=locked,
        )


class Ecp5Pll(NamedTuple):
    """25 MHz / 1 * 5 is a serial clock of 125 MHz, which is the oscillator's 625 MHz / 5.

    The serial clock is the feedback. The pixel clock divides the same oscillator five times more.
    """

    input_mhz: float
    divide: int
    multiply: int
    serial_divide: int

    @classmethod
    def nearest(cls, input_mhz: float, pixel_mhz: float) -> "Ecp5Pll":
        allowed = []
        serial_divides = range(1, (128 // SERIAL_CLOCKS) + 1)  # the pixel clock's is at most 128
        settings = product(_input_divides(input_mhz), range(1, 81), serial_divides)
        for divide, multiply, serial_divide in settings:
            pll = cls(input_mhz, divide, multiply, serial_divide)
            if 400 <= pll.oscillator_mhz <= 800:
                allowed.append(pll)
        # Among equals, keep the oscillator in the middle of its range.
        return min(
            allowed, key=lambda pll: (abs(pll.pixel_mhz - pixel_mhz), abs(pll.oscillator_mhz - 600))
        )

    @property
    def serial_mhz(self) -> float:
        return self.input_mhz * self.multiply / self.divide

    @property
    def oscillator_mhz(self) -> float:
        return self.serial_mhz * self.serial_divide

    @property
    def pixel_mhz(self) -> float:
        return self.serial_mhz / SERIAL_CLOCKS

    def instance(self, clock: Value, pixel: Value, serial: Signal, locked: Value) -> Instance:
        return Instance(
            "EHXPLLL",
            # The loop filter, and the phases below, are as Project Trellis's ecppll sets them.
            a_ICP_CURRENT="12",
            a_LPF_RESISTOR="8",
            a_MFG_ENABLE_FILTEROPAMP="1",
            a_MFG_GMCREF_SEL="2",
            p_FEEDBK_PATH="CLKOP",
            p_CLKI_DIV=self.divide,
            p_CLKFB_DIV=self.multiply,
            p_CLKOP_ENABLE="ENABLED",
            p_CLKOP_DIV=self.serial_divide,
            p_CLKOP_CPHASE=self.serial_divide // 2,
            p_CLKOS_ENABLE="ENABLED",
            p_CLKOS_DIV=self.serial_divide * SERIAL_CLOCKS,
            p_CLKOS_CPHASE=self.serial_divide // 2,
            i_CLKI=clock,
            i_CLKFB=serial,
            i_RST=0,
            i_STDBY=0,
            o_CLKOP=serial,
            o_CLKOS=pixel,
            o_LOCK=locked,
        )
