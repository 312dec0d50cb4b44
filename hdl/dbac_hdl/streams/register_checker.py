"""The checker of a 1D register, at any number of bits a clock.

    differences = received XOR what the register's feedback expects
    error       = any difference, while locked

    latency = 3 + a clock for each level of LUTs in that OR; or 2 at one bit a clock

Here the third beat of prbs31 at 64 bits has a wrong bit, and the latency is 6:

    clock           0   1   2   3   4   5   6   7   8   9
    stream          b0  b1  b2
    received            b0  b1  b2
    differences             b0  b1  b2
    ORs of 4                    b0  b1  b2
    ORs of 16                       b0  b1  b2
    OR of 64                            b0  b1  b2
    error                                   0   0   1
    errors                                      0   0   1
"""

from math import ceil

from amaranth import Cat, Module, Value

from dbac_model import DbacError
from dbac_model.interface import BitFormat, fibonacci

from ..parts.logic import delayed_flag, registered
from ..parts.predictor import Predictor
from ..parts.steps import check_steps
from ..parts.tally import any_levels, pipelined_all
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

    lead = 0  # the referee hears of a beat a clock before the predictor, which it steers
    late = 1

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
        m.submodules.predictor = predictor = Predictor(self.function, self.order, self.width)
        m.d.comb += [
            predictor.beat.eq(beat),
            predictor.received.eq(received),
            predictor.run.eq(referee.judging),
        ]
        differences = predictor.expected ^ received
        return Comparison(self.columns.valid, 1, differences, astray=self._dead(m, predictor))

    def _dead(self, m: Module, predictor: Predictor) -> Value:
        """Whether it ran from all zeros or all ones, if the feedback keeps the cells so."""
        dead = []
        for level, at_level in (0, ~predictor.cells), (1, predictor.cells):
            if self.function([level] * self.order) == level:
                dead.append(pipelined_all(m, Cat(at_level, predictor.running), "dead"))
        return Cat(dead).any()
