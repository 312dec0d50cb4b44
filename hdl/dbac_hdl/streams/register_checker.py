"""The checker of a 1D register, at any number of bits a clock."""

from math import ceil

from amaranth import Cat, Module, Mux, Signal, Value

from dbac_model import DbacError
from dbac_model.interface import BitFormat, fibonacci

from ..parts.logic import delayed_flag, registered
from ..parts.steps import check_steps, fed_bits
from ..parts.tally import any_levels, pipelined_any
from .checker import Checker, Comparison
from .lock import Referee
from .lock_rule import LockRule

_TRANSIENT = 1 << 12  # steps, beyond the order, in which a singular register is seen to die out


class RegisterChecker(Checker):
    """Fills a register from the stream, and then lets its feedback run::

        received --+--> mux --> cells --> feedback --+--> expected
                   |     ^                           |
                   |     +------ while judging ------+
                   +--> XOR with expected --> differences

    It does not lock on a dead line, although all zeros or all ones may satisfy the feedback.
    """

    def __init__(self, beats: BitFormat, *, status: bool = False) -> None:
        register, width = beats.design, beats.width
        self.function = fibonacci(register).feedback
        self.order = register.order
        check_steps(width, len(self.function.cells))

        # Once a bit has come more often in a row than there are cells, it comes for ever.
        ending = register.bits(2 * self.order + _TRANSIENT)[-self.order - 1 :]
        if ending.min() == ending.max():
            raise DbacError(
                f"from this state {register.recipe} settles on a constant {ending[0]}, which no "
                "checker can tell from a dead line; give another --state"
            )

        if width > 1:
            # The port's register, the differences, each level of their OR, and the error.
            self.latency = 3 + any_levels(width)
        filling = ceil(self.order / width)  # the first of these beats ends the hunt
        rule = LockRule.of_bits(self.order, width)
        super().__init__(
            register, width, rule, filling - 1, msb_first=beats.msb_first, status=status
        )
        self.inverted = register.invert

    def _compare(self, m: Module, referee: Referee) -> Comparison:
        beat = delayed_flag(m, self.columns.valid, 1, "beat")
        received = registered(m, ~self._data if self.inverted else self._data, "received")
        cells = Signal(self.order, reset_less=True)
        expected = Cat(fed_bits(m, self.function, cells, self.width))
        entering = Mux(referee.judging, expected, received)
        with m.If(beat):
            m.d.sync += cells.eq(Cat(cells, entering)[self.width :])
        return Comparison(beat, 1, expected ^ received, astray=self._dead(m, cells))

    def _dead(self, m: Module, cells: Value) -> Value:
        """Whether the cells were all zeros or all ones, if the feedback keeps them so."""
        dead = []
        for level, others in (0, cells), (1, ~cells):
            if self.function([level] * self.order) == level:
                alive, _ = pipelined_any(m, others, "alive")
                dead.append(~alive)
        return Cat(dead).any()
