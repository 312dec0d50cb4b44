"""``Corners``: the state at the top left of each codeword in turn, with no table of them.

    run, turns = divmod(codeword, the length of a run)
    corner = head of the run * g^turns

``dbac_model.codes.pseudorandom.numbering`` defines those. An irreducible polynomial has one run,
whose head is 1. A step to the next codeword is one multiplication by g, and takes one clock.

A seek works the formula out, in these phases:

    reduce   1 clock            take the number modulo the count of codewords
    divide   a clock a bit      long division, into the run and the turns
    head     1 clock            from the run to its head
    root     1 clock            start from the root of the head that ``power`` will square away
    power    a clock a bit      square, and multiply by g if that bit of the turns is set

With one run there is no ``divide`` and no ``head``. So the 15 codewords of 17x257:4x4 have a
latency of 6. Their g is x + 1, written 3. As 5 is 0101, a seek to it passes g^0, g^1, g^2 and g^5:

    clock          0  1  2  3  4  5  6  7  8
    load (in)      1  0  0  0  0  0  0  0  0
    target (in)    5  .  .  .  .  .  .  .  .
    step (in)      0  0  0  0  0  0  0  1  0
    reduce         .  1  0  0  0  0  0  0  0
    root           .  0  1  0  0  0  0  0  0
    power          .  0  0  1  1  1  1  0  0
    corner         .  .  .  1  1  3  5 33 55
    ready          .  0  0  0  0  0  0  1  1
"""

from amaranth import Cat, Const, Elaboratable, Module, Mux, Signal, Value

from dbac_model.interface import PseudorandomCode
from dbac_model.ints import mask

from ...parts.linear import equals, mapped
from ...parts.logic import chosen, wire


class Corners(Elaboratable):
    """The first state of each of some codewords.

    Args:
        code: The code.
        codewords: Those to go through. If that is only one, the corner is ``fixed``.
        interval: The least number of clocks from one step to the next.
        seek: Obey ``load``.

    Ports:
        corner (out): The present codeword's first state, as digits of the model's numbering.
        step (in): Go on to the next codeword, or from the last to the first.
        load, target (in): Go to codeword ``target`` modulo their number.
        ready (out): With ``seek``, low for ``latency`` clocks after a load, and after a reset,
            which is a seek to codeword 0. No step may come while it is low.
    """

    def __init__(
        self, code: PseudorandomCode, codewords: range, interval: int, *, seek: bool = False
    ) -> None:
        self.numbering = numbering = code.numbering
        self.codewords = codewords
        self.interval = interval
        self.bits = code.fold.bits
        self.fixed = codewords[0] == codewords[-1]
        self.onward = numbering.in_digits(numbering.onward)  # multiplies by g

        self.corner = Signal(self.bits, init=self._corner_of(codewords[0]))
        self.step = Signal()
        self.load = Signal()
        self.target = Signal(range(code.size))

        first_run, first_turns = divmod(codewords[0], numbering.run)
        last_run = codewords[-1] // numbering.run
        self.has_runs = first_run != last_run
        self.head = Signal(numbering.heads(last_run).bit_length(), init=numbering.heads(first_run))
        self.turns = Signal(range(numbering.run), init=first_turns)

        self._phase_clocks = {
            "reduce": 1,
            "divide": len(self.target) if self.has_runs else 0,
            "head": 1 if self.has_runs else 0,
            "root": 1,
            "power": len(self.turns),
        }
        self.latency = sum(self._phase_clocks.values()) if seek and not self.fixed else 0
        self.ready = Signal(init=self.latency == 0)

    def _corner_of(self, codeword: int) -> int:
        state = self.numbering.first_states(codeword)
        return int(self.numbering.digits(state))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        corner = self.corner
        if self.fixed:
            m.d.comb += corner.eq(corner.init)
            return m

        # The corner rests between steps, so the comparison may take the clocks in between.
        stages = min(self.interval - 1, 2)
        is_last = equals(m, corner, self._corner_of(self.codewords[-1]), "last", stages)

        following = mapped(m, self.onward, corner, self.bits, "following")
        if self.has_runs:
            run_ends, next_head = self._follow_runs(m, is_last)
            following = Mux(run_ends, next_head, following)
        following = chosen(is_last, corner.init, following)
        m.d.sync += corner.eq(chosen(self.step, following, corner))

        if self.latency:
            self._seek(m)
        return m

    def _follow_runs(self, m: Module, is_last: Value) -> tuple[Value, Value]:
        """Step ``head`` and ``turns``. Returns whether the run ends here, and the next head."""
        head = self.head
        turns = self.turns
        run_ends = turns == self.numbering.run - 1

        next_head = Signal.like(head, name="above")
        m.d.comb += next_head.eq(head + 1)
        for _, gap_start, gap_end in self.numbering.gaps:
            with m.If(head == gap_start - 1):
                m.d.comb += next_head.eq(gap_end & mask(len(head)))

        with m.If(self.step & is_last):
            m.d.sync += [head.eq(head.init), turns.eq(turns.init)]
        with m.Elif(self.step & run_ends):
            m.d.sync += [head.eq(next_head), turns.eq(0)]
        with m.Elif(self.step):
            m.d.sync += turns.eq(turns + 1)
        return run_ends, next_head

    def _seek(self, m: Module) -> None:
        """Work out the corner of ``target``. These assignments override those of a step."""
        number = Signal.like(self.target)
        clock = Signal(self.latency, init=1)  # a single 1, which walks through the phases
        during = self._phases(m, clock)
        m.d.sync += [
            clock.eq(clock << 1),
            self.ready.eq(self.ready | clock[-1]),
        ]

        with m.If(during["reduce"]):
            self._reduce(m, number)
        head: Value = Const(1, self.bits)
        if self.has_runs:
            with m.If(during["divide"]):
                self._divide(m, number)
            with m.If(during["head"]):
                self._find_head(m, run=number)
            head = Cat(self.head, Const(0, self.bits))
        self._raise_g(m, head, during["root"], during["power"])

        with m.If(self.load):
            m.d.sync += [number.eq(self.target), clock.eq(1), self.ready.eq(0)]

    def _phases(self, m: Module, clock: Value) -> dict[str, Value]:
        """For each phase of a seek, whether it is under way."""
        during: dict[str, Value] = {}
        start = 0
        for name, clocks in self._phase_clocks.items():
            during[name] = wire(m, clock[start : start + clocks].any(), name)
            start += clocks
        return during

    def _reduce(self, m: Module, number: Signal) -> None:
        """One subtraction is enough, since the port has no more bits than the last codeword."""
        reduced = Mux(number > self.codewords[-1], number - self.codewords.stop, number)
        m.d.sync += number.eq(reduced)
        if self.has_runs:
            m.d.sync += self.turns.eq(0)
        else:
            m.d.sync += self.turns.eq(reduced)

    def _divide(self, m: Module, number: Signal) -> None:
        """One step of long division, with the remainder in ``turns``.

        The dividend leaves ``number`` at the top while the quotient enters it at the bottom.
        """
        divisor = self.numbering.run
        remainder = Cat(number[-1], self.turns)
        fits = wire(m, remainder >= divisor, "fits")
        m.d.sync += [
            self.turns.eq(Mux(fits, remainder - divisor, remainder)),
            number.eq(Cat(fits, number)),
        ]

    def _find_head(self, m: Module, run: Value) -> None:
        """The heads count from 1 and jump at each gap. The last gap before this run decides."""
        m.d.sync += self.head.eq(run + 1)
        for run_after_gap, _, head_after_gap in self.numbering.gaps:
            with m.If(run >= run_after_gap):
                m.d.sync += self.head.eq(run + (head_after_gap - run_after_gap))

    def _raise_g(self, m: Module, head: Value, starting: Value, raising: Value) -> None:
        """Make the corner ``head * g^turns``, by square and multiply from the top bit down.

        Each of the b bits squares the corner. So it starts as the 2^b-th root of the head, which is
        a linear map, as squaring is. ``turns`` rotates once round, and ends as it began.
        """
        turns = self.turns
        squaring = self.numbering.in_digits(self.numbering.squaring)
        rooting = squaring.inverse.power(len(turns))
        with m.If(starting):
            m.d.sync += self.corner.eq(mapped(m, rooting, head, self.bits, "head_root"))
        if len(turns) == 0:
            return

        square = mapped(m, squaring, self.corner, self.bits, "square")
        times_g = mapped(m, self.onward, square, self.bits, "times_g")
        with m.If(raising):
            m.d.sync += [
                self.corner.eq(Mux(turns[-1], times_g, square)),
                turns.eq(turns.rotate_left(1)),
            ]
