"""What a checker counts: wrong beats and wrong bits, and on request its status."""

from collections.abc import Mapping

from amaranth import Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from ..parts.logic import chosen, delayed, delayed_flag
from ..parts.tally import Accumulator, PulseCounter, ones

ERROR_BITS = 32
BEAT_BITS = 48  # a month at 100 MHz
LOSS_BITS = 16
IDLE_CLOCKS = 256


class Status(wiring.PureInterface):
    """A checker's further outputs. The counts run from reset, and stop at their largest value.

    Attributes:
        beats: The beats that were compared while locked. It keeps step with ``errors``.
        lock_losses: How often ``locked`` has fallen.
        idle: High from 256 clocks after a beat until two clocks after the next.
        first_error_beat: How many beats were compared before the first wrong one.
        first_error_bits: The wrong bits of that beat's data. Both are 0 while ``errors`` is.

    A card's checker adds ``first_error_frame``, ``first_error_line`` and ``first_error_pixel``.
    They hold that beat's first wrong pixel once ``first_error_placed`` is high.
    """

    beats: Signal
    lock_losses: Signal
    idle: Signal
    first_error_beat: Signal
    first_error_bits: Signal


def status_signature(width: int, further: Mapping[str, int]) -> wiring.Signature:
    return wiring.Signature(
        {
            "beats": Out(BEAT_BITS),
            "lock_losses": Out(LOSS_BITS),
            "idle": Out(1),
            "first_error_beat": Out(BEAT_BITS),
            "first_error_bits": Out(width),
            **{name: Out(bits) for name, bits in further.items()},
        }
    )


def pulses(m: Module, pulse: Value, width: int, name: str) -> Value:
    """How many pulses have come before this clock."""
    m.submodules[name] = counter = PulseCounter(width)
    m.d.comb += counter.pulse.eq(pulse)
    return counter.count


def wrong_bits(m: Module, differences: Value, error: Value, early: int) -> Value:
    """The sum of the set bits of ``differences``, over the beats that give an ``error``.

    The differences come ``early`` clocks before their error. Whichever is ready first waits.
    """
    amount, clocks = ones(m, differences)
    amount = delayed(m, amount, max(early - clocks, 0), "wrong_bits")
    counted = delayed_flag(m, error, max(clocks - early, 0), "counted")
    m.submodules.bit_count = total = Accumulator(len(amount), ERROR_BITS)
    m.d.sync += total.amount.eq(amount & counted.replicate(len(amount)))
    return total.count


def idle(m: Module, valid: Value) -> Value:
    """High from 256 clocks after a beat until two clocks after the next.

    With one beat, on clock 0::

        clock     1  2  3  ...  254  255  256
        heard     1  0  0       0    0    0
        silence      0  1       252  253  254
        idle         0  0       0    0    1
    """
    heard = delayed_flag(m, valid, 1, "heard")
    silence = Signal(range(IDLE_CLOCKS))
    m.d.sync += silence.eq(chosen(heard, 0, silence + 1))
    # 252 is the first count with all bits set but the lowest two.
    upper_set = delayed_flag(m, silence[4:].all(), 1, "upper_set")
    lower_set = delayed_flag(m, silence[2:4].all() & ~heard, 1, "lower_set")
    silent = Signal()
    m.d.sync += silent.eq((silent | (upper_set & lower_set)) & ~heard)
    return silent
