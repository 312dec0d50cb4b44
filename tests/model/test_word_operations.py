"""Each operation of ``Word`` against Amaranth's, proved by Yosys for all values of its operands.

The model's proofs, the hardware and the hardware's proofs all rest on these gates, so a fault here
would agree with itself. ``claims`` lists what is proved at a width.

A constant operand is one of a few for each width, and a table is a random one.

The solver cannot reach these, which are only sampled, against Python's integers:

- a product of two words of over 5 bits, unless one is a flag;
- a product of a word of over 12 bits and a constant other than 3 or a power of two;
- the remainder of a word of over 12 bits.

The constructions multiply by a flag or by a power of two, except for the lifts with shortened rows
(``ShortenedRows``). Those multiply a column by a constant, and alone take a remainder.
"""

import operator
import random

import numpy as np
import pytest
from amaranth import Cat, Const, Mux, signed, unsigned

from dbac_model.logic.word import Word
from word_claims import Claim, unproved

WIDEST = 64
SMALL_PRODUCT = 5  # bits of each of two words
SMALL_REMAINDER = 12  # bits of a word, for any modulus or a constant factor
TABLE_ADDRESS = 10  # bits
LANE_BITS = 5  # of the period of a sequence that fills the lanes

FLAG = unsigned(1)


def constants(width):
    """A random one of the full width, all ones, a negative one, and one that is too wide."""
    rng = random.Random(width)
    top = 1 << width
    return [rng.randrange(top // 2, top), top - 1, -rng.randrange(1, top), top + rng.randrange(top)]


def pairs(width):
    """Unsigned, signed, and a mixed pair of different widths, whose order alternates."""
    mixed = (unsigned(width), signed(width // 2 + 1))
    return [(unsigned(width),) * 2, (signed(width),) * 2, mixed if width % 2 else mixed[::-1]]


def with_constant(name, shape, value, ours, theirs=None):
    def fixed(function):
        return lambda a: function(a, value)

    return Claim(f"{name}, with c = {value},", (shape,), fixed(ours), fixed(theirs or ours))


def bitwise(width):
    for name, operation in ("&", operator.and_), ("|", operator.or_), ("^", operator.xor):
        for shapes in pairs(width):
            yield Claim(f"a {name} b", shapes, operation)
        positive, _, negative, _ = constants(width)
        yield with_constant(f"a {name} c", unsigned(width), negative, operation)
        yield with_constant(f"c {name} a", signed(width), positive, swapped(operation))
    for shape in unsigned(width), signed(width):
        # Amaranth inverts an unsigned value within its width, and Python does not.
        yield Claim("~a", (shape,), operator.invert, lambda a: ~(a | Const(0, signed(1))))


def swapped(operation):
    return lambda a, b: operation(b, a)


def sums(width):
    for shapes in pairs(width):
        yield Claim("a + b", shapes, operator.add)
        yield Claim("a - b", shapes, operator.sub)
    positive, ones, negative, _ = constants(width)
    for shape, value in (unsigned(width), positive), (signed(width), negative):
        yield Claim("-a", (shape,), operator.neg)
        yield with_constant("a + c", shape, value, operator.add)
        yield with_constant("a - c", shape, ones, operator.sub)
        yield with_constant("c - a", shape, value, swapped(operator.sub))


def comparisons(width):
    for shapes in pairs(width):
        yield Claim("a >= b", shapes, at_least, operator.ge)
    for shape in unsigned(width), signed(width):
        for value in 0, *constants(width):
            yield with_constant("a >= c", shape, value, at_least, operator.ge)


def at_least(a, b):
    return a.at_least(b)


def shifts(width):
    places = unsigned(width.bit_length())  # enough to shift every bit out
    for shape in unsigned(width), signed(width):
        yield Claim("a << b", (shape, places), operator.lshift)
        yield Claim("a >> b", (shape, places), operator.rshift)
        yield with_constant("a << c", shape, width // 2, operator.lshift)
        yield with_constant("a >> c", shape, width // 2, operator.rshift)
        yield with_constant("a >> c", shape, width + 1, operator.rshift)
        yield with_constant("a // c", shape, 1 << (width // 3), operator.floordiv)
    for value in constants(width)[::2]:
        yield with_constant("c >> a", places, value, swapped(operator.rshift))


def products(width):
    for shape in unsigned(width), signed(width):
        yield Claim("a * b", (shape, FLAG), operator.mul)
        for value in 1 << (width // 2), 3:
            yield with_constant("a * c", shape, value, operator.mul)
    for value in constants(width)[::2]:
        yield with_constant("c * a", FLAG, value, swapped(operator.mul))
    if width <= SMALL_PRODUCT:
        for shapes in pairs(width):
            yield Claim("a * b", shapes, operator.mul)
    if width <= SMALL_REMAINDER:
        for value in -1, (1 << (width // 2)) - 1, constants(width // 2 + 1)[0]:
            yield with_constant("a * c", signed(width), value, operator.mul)


def remainders(width):
    if width > SMALL_REMAINDER:
        return
    for k in range(1, width + 2):
        for shape in unsigned(width), signed(width):
            yield with_constant("a % c", shape, (1 << k) - 1, operator.mod)


def choices(width):
    """Bit 0 of the flag chooses."""

    def mux(flag, one, zero):
        return Mux(flag[0], one, zero)

    for shapes in pairs(width):
        yield Claim("select", (unsigned(2), *shapes), Word.select, mux)
    value = constants(width)[2]
    yield Claim(
        "select with a constant",
        (FLAG, unsigned(width)),
        lambda flag, a: flag.select(value, a),
        lambda flag, a: mux(flag, value, a),
    )


def parities(width):
    yield Claim("parity", (unsigned(width),), Word.parity, lambda a: a.xor())


def lookups(width):
    """Entries of this width, and then addresses of this width."""
    rng = random.Random(width)
    sizes = [(3, width)]
    if width <= TABLE_ADDRESS:
        sizes.append((width, 3))
    for address_bits, entry_bits in sizes:
        entries = [rng.getrandbits(entry_bits) for _ in range(1 << address_bits)]
        table = np.array(entries, object if entry_bits > 62 else np.int64)
        rom = Cat(Const(entry, entry_bits) for entry in entries)
        yield Claim(
            f"lookup of {entry_bits} bits",
            (unsigned(address_bits),),
            lambda a, table=table: a.lookup(table),
            lambda a, rom=rom, bits=entry_bits: rom.word_select(a, bits),
        )


def moves(width):
    """``moved`` adds to the place, unless the lanes hold the whole sequence: then it rotates."""
    period = 1 << width
    yield Claim(
        "moved",
        (unsigned(width + 1), signed(width)),
        lambda place, shift: place.moved(lambda at: at, shift, period),
        lambda place, shift: (place + shift)[:width],
    )
    if width > LANE_BITS:
        return
    for lanes, first in (period, 0), (2 * period, 0), (period, 1):

        def ours(sequence, shift, lanes=lanes, first=first):
            places = Word.of_lanes(shift.gates, range(first, first + lanes))
            return places.moved(lambda at: (sequence >> at) & 1, shift, period)

        def theirs(lane, sequence, shift, first=first):
            return sequence.bit_select((first + lane + shift)[:width], 1)

        shapes = unsigned(period), unsigned(width + 1)
        yield Claim(f"moved in {lanes} lanes from {first}", shapes, ours, theirs, lanes)


KINDS = bitwise, sums, comparisons, shifts, products, remainders, choices, parities, lookups, moves


def claims(widths):
    return [claim for width in widths for kind in KINDS for claim in kind(width)]


@pytest.mark.long
@pytest.mark.slow
def test_a_few_widths():
    assert unproved(claims([1, 3, 15, 16, WIDEST])) == []


@pytest.mark.long
@pytest.mark.parametrize("kind", KINDS)
def test_every_width(kind):
    assert unproved([claim for width in range(1, WIDEST + 1) for claim in kind(width)]) == []


def test_a_comparison_that_is_late_in_wide_words_is_caught(monkeypatch):
    sound = Word.at_least

    def late(word, limit):
        is_hit = len(word.wires) > 14 and isinstance(limit, int)
        return sound(word, limit + 32 if is_hit else limit)

    monkeypatch.setattr(Word, "at_least", late)
    failed = unproved([*comparisons(14), *comparisons(15)])
    assert "a >= c, with c = 32767, of unsigned(15)" in failed
    assert all(text.startswith("a >= c") and text.endswith("(15)") for text in failed)


def evaluated(claim, samples):
    """The gates' result for each sample of operands. Bit i of a wire's value is for sample i."""
    gates, inputs, result = claim.build()
    bits = []
    for operand, shape in enumerate(claim.shapes):
        for place in range(shape.width):
            bits.append(sum(((x[operand] >> place) & 1) << i for i, x in enumerate(samples)))
    values = {0: 0, **dict(zip(inputs, bits, strict=True))}

    def value(wire):
        return ~values[wire ^ 1] if wire & 1 else values[wire]

    rules = {"and": operator.and_, "xor": operator.xor, "mux": lambda f, a, b: f & a | ~f & b}
    for number, gate in enumerate(gates.gates):
        if gate.reads:
            values[2 * number] = rules[gate.kind](*map(value, gate.reads))
    weights = [1 << place for place in range(len(result.wires))] + [-1 << len(result.wires)]
    terms = list(zip(weights, map(value, [*result.wires, result.sign]), strict=True))
    return [sum(weight for weight, x in terms if (x >> i) & 1) for i in range(len(samples))]


def sample(shape, rng):
    """A random value, one with long runs of equal bits, or one at an end of the range."""
    runs = (1 << rng.randrange(shape.width)) - (1 << rng.randrange(shape.width))
    bits = rng.choice([rng.getrandbits(shape.width), runs, rng.randrange(-2, 2)])
    return Const(bits, shape).value


@pytest.mark.parametrize(
    "widths", [[15, 16], pytest.param(range(7, WIDEST + 1, 3), marks=pytest.mark.long)]
)
def test_wide_products_and_remainders_on_samples_only(widths):
    rng = random.Random(0)
    for width in widths:
        shape = signed(width) if width % 2 else unsigned(width)
        sampled = [
            Claim("a * b", (shape, shape), operator.mul),
            with_constant("a * c", shape, constants(width)[2], operator.mul),
            with_constant("a * c", shape, (1 << (width // 3)) - 1, operator.mul),
            with_constant("a % c", shape, 7, operator.mod),
            with_constant("a % c", shape, (1 << (width // 3)) - 1, operator.mod),
        ]
        for claim in sampled:
            samples = [[sample(x, rng) for x in claim.shapes] for _ in range(200)]
            assert evaluated(claim, samples) == [claim.ours(*x) for x in samples], str(claim)
