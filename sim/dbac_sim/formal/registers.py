"""That the register inside a generator is the model's, as properties for temporal induction."""

from collections.abc import Iterable

from amaranth import Cat, Const, Signal, Value

from dbac_hdl.cores.direct.register_code import RegisterCore
from dbac_hdl.parts.counter import Timer
from dbac_hdl.parts.logic import xor_network
from dbac_hdl.streams.register1d import BitGenerator
from dbac_model import Column, GaloisRegister, Register

from .harness import Property, always, harness, next_clock, past, transfers
from .periods import GaloisStep


def feedback_1d(hardware: BitGenerator) -> Property:
    m = harness(hardware)
    cells, register = hardware.cells, hardware.design
    # The model's step, on cells with x1 in bit 0.
    if isinstance(register, GaloisRegister):
        step = GaloisStep(register)
        following = xor_network(cells, step.of_zero, step.matrix.columns, len(cells))
    else:
        assert isinstance(register, Register)
        following = Cat(cells[1:], register.feedback(list(cells)))
    next_clock(m, transfers(hardware), cells == past(m, following))
    always(m, hardware.stream.payload.data == (cells[0] ^ register.invert))
    claim = "on a transfer the cells shift and take in the feedback"
    return Property("feedback", claim, m, [hardware.stream.ready])


def nonsingular_1d(one: BitGenerator, other: BitGenerator) -> Property:
    m = harness(one, other)
    differ = one.cells != other.cells
    next_clock(m, transfers(one) & transfers(other) & differ, differ)
    claim = "two different states never have the same successor"
    return Property("nonsingular", claim, m, [one.stream.ready, other.stream.ready])


def feedback_2d(core: RegisterCore) -> Property:
    m = harness(core)
    has_stepped = _state(core) == past(m, _models_next(core))
    next_clock(m, _stepping(core), has_stepped & _consistent(core))

    states = "every state"
    if core.keeps_sum:
        states += " whose running sum is the sum of its cells"
    title, _, construction = core.code.title.partition(" (")
    owner = "the paper's" if construction else "the"
    claim = f"from {states}, the register of {_name(core)} steps as {owner} {title}"
    return Property("feedback", claim, m, [core.start, core.codeword])


def nonsingular_2d(one: RegisterCore, other: RegisterCore) -> Property:
    m = harness(one, other)
    differ = _state(one) != _state(other)
    next_clock(m, _stepping(one) & _stepping(other) & differ, differ)
    claim = "two different states of that register never have the same successor"
    if one.keeps_sum:
        claim += ", if their running sums are right"
    return Property("nonsingular", claim, m, [one.start, one.codeword, other.start, other.codeword])


def closes(core: RegisterCore) -> Property:
    """The harness starts any codeword once a width. Its seed must come again at the next load."""
    m = harness(core)
    register = core.register
    m.submodules.timer = timer = Timer(core.columns)
    any_codeword = Signal(len(core.codeword))
    codeword = Signal(len(core.codeword), reset_less=True)
    with m.If(timer.last):
        m.d.sync += codeword.eq(any_codeword)
    m.d.comb += [core.start.eq(timer.first), core.codeword.eq(codeword)]

    seeded = Signal()
    first_state = Signal(len(_state(core)), reset_less=True)
    with m.If(register.load):
        m.d.sync += [seeded.eq(1), first_state.eq(_flat(register.seed, core))]
    with m.If(seeded):
        always(m, _consistent(core))
        always(m, (_models_next(core) == first_state) == register.load)

    # These tie the timer's flags to its count, which keeps the induction short.
    always(m, timer.first == (timer.count == 0))
    always(m, timer.last == timer.count.all())
    always(m, register.load == (timer.count == core.seeding))

    claim = f"in each codeword of {_name(core)}, the first state returns"
    claim += f" after exactly {core.columns} steps"
    return Property("closes", claim, m, [any_codeword], False, depth=3 * core.columns + 4)


def _flat(cells: Iterable[Column], core: RegisterCore) -> Value:
    """Cells as one word, with each field cut or padded to its width."""
    factor = core.code.factor
    fields = []
    for cycle, shift in cells:
        for field, width in (cycle, factor.n - factor.k), (shift, factor.k):
            fields.append((Const(0, width) | field)[:width])
    return Cat(fields)


def _state(core: RegisterCore) -> Value:
    return _flat(core.register.cells, core)


def _models_next(core: RegisterCore) -> Value:
    """The model's own step, run on the hardware's cells."""
    assert core.code.register is not None
    return _flat(core.code.register.step(core.register.cells), core)


def _consistent(core: RegisterCore) -> Value:
    """The column about to enter is the model's feedback."""
    shifted = [*core.register.cells[1:], core.register.feedback]
    return _flat(shifted, core) == _models_next(core)


def _stepping(core: RegisterCore) -> Value:
    """It is not being loaded, and any running sum that it keeps is right."""
    if core.keeps_sum:
        return ~core.register.load & _consistent(core)
    return ~core.register.load


def _name(core: RegisterCore) -> str:
    """The recipe's first step, which is all that the register's properties are about."""
    return f"{core.code.base}@{core.code.name}"
