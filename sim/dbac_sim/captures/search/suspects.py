"""The linear registers that may be behind a bus, worked out from its bits."""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise

import numpy as np

from dbac_model import Register1D, design, spellings
from dbac_model.interface import linear_mask, shortest_recurrence, shortest_register
from dbac_model.ints import Bits, to_word
from dbac_model.linear import polynomials as gf2

from .views import overlaps, used_bits

_STATES = 8  # different ones in a row, from which the taps of a Galois register are worked out


def prbs_name(register: Register1D) -> str | None:
    names = [text for text in spellings(register) if text.startswith("prbs")]
    return names[-1] if names else None


def polynomial(register: Register1D) -> int:
    """With x^d for the bit from d steps before. 1 for a register that is not linear."""
    mask, _ = linear_mask(register) or (0, 0)
    return (mask << 1) | 1


def behind_words(words: Bits, longest: int) -> Register1D | None:
    """The register of up to ``longest`` cells whose output is these words, each from bit 0 on.

    Swap two wires of 8 that carry prbs7, or let one stick, and the result is the exact output of a
    register of up to 56 cells. That is no explanation. It shows in each wire alone, which still
    needs only 7. No register that such a fault makes is maximal.
    """
    found = shortest_register(words.ravel(), longest)
    if found.outcome != "found" or not found.register:
        return None
    register, width = found.register, words.shape[1]
    if width == 1:
        return register
    output = register.bits((2 * register.order + 8) * width).reshape(-1, width)
    one_wire = max(shortest_recurrence(wire)[0] for wire in output.T[:4])
    if not 2 < one_wire < register.order - 1 or (register.order <= 32 and register.maximal):
        return register
    return behind_words(words, one_wire)


def behind_cells(bus: Bits, longest: int) -> Iterator[Register1D]:
    """The registers whose cells a bus may show, in any state."""
    bus = bus[:, : used_bits(bus)]
    width = bus.shape[1]
    if width < 2:
        return
    for shift, sequence in overlaps(bus):
        if found := behind_words(sequence[width % shift :].reshape(-1, shift), longest):
            yield from _filling(found, width)
            yield _fibonacci(found)
        elif shift == 1:
            yield from _of_a_short_cycle(sequence, width)
    # Each cell's sequence has the register's polynomial, at 1, 2, 4 ... steps a beat.
    for cell in bus[:, 0], bus[:, -1]:
        if found := behind_words(cell[:, None], longest):
            yield _fibonacci(found)
            for ending in "", "+xnor":
                yield from _galois(polynomial(found), ending)
            break
    for ending, level in ("", 1), ("+xnor", 0):  # XNOR gates work on the complement
        cells = np.equal(bus, level).view(np.uint8)
        for modulus in {*_moduli(cells), *_moduli(cells[:, ::-1])}:
            yield from _galois(gf2.reciprocal(modulus), ending)


def _fibonacci(register: Register1D) -> Register1D:
    """With XNOR for an inverted output, so that the cells are the output."""
    found: Register1D = design(register.recipe.replace("+invert", "+xnor"))
    return found.starting_with(register.bits(register.order))


def _of_a_short_cycle(sequence: Bits, width: int) -> Iterator[Register1D]:
    """A cycle that is too short to show the order will do if the bus shows it."""
    found = shortest_register(sequence, width + 1)
    if found.register and not found.errors and found.register.order == width < found.steps - 2:
        yield _fibonacci(found.register)


def _filling(register: Register1D, width: int) -> Iterator[Register1D]:
    """A register with the same output and one more cell, if the bus has just one more bit.

    From some states, one that is not maximal gives the output of a shorter one.
    """
    if width == register.order + 1 and not prbs_name(register):
        longer = gf2.multiply(polynomial(register), gf2.X + 1)
        yield design(f"lfsr:{gf2.spell_polynomial(longer)}")


def _galois(taps: int, ending: str) -> Iterator[Register1D]:
    """Shifting right, and shifting left."""
    if gf2.degree(taps) > 1:
        yield design(f"galois:{gf2.degree(taps)}:{taps >> 1:#x}{ending}")
        yield design(f"galois:{gf2.spell_polynomial(gf2.reciprocal(taps))}{ending}")


def _moduli(cells: Bits) -> Iterator[int]:
    """The polynomial P, if each state is the one before it times a power of x, modulo P.

    Three states a, b, c in a row then have b^2 = ac modulo P. And at one step a beat, b + ax is
    either 0 or P itself.
    """
    width = cells.shape[1]
    for start in {len(cells) // 4, max(len(cells) - _STATES, 0)}:
        states = [to_word(word) for word in cells[start : start + _STATES]]
        if len(set(states)) < _STATES - 2:
            continue
        multiples = [
            gf2.multiply(b, b) ^ gf2.multiply(a, c)
            for a, b, c in zip(states, states[1:], states[2:], strict=False)
        ]
        carries = {b ^ (a << 1) for a, b in pairwise(states)} - {0}
        found = carries.pop() if len(carries) == 1 else reduce(gf2.gcd, multiples)
        if gf2.degree(found) == width and found & 1:
            yield found
