"""``blind_spots.py`` for a 1D register, whose feedback turns most faults away at once."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import DbacError
from ..ints import Bits
from ..registers.base import Register1D
from ..registers.galois import fibonacci
from .blind_spots import WHOLE_BITS, BlindSpot, miswired, simplest

_SPARSE_START = 1 << 12  # bits; the first of a long register are mostly 0, however they are wired
_RULE_BITS = 64  # that must obey a register's feedback before they are compared


def of_register(register: Register1D, width: int) -> tuple[BlindSpot, ...]:
    """The blind spots of a bus that carries ``width`` output bits a beat."""
    return simplest(_register_spots(register, width))


def _register_spots(register: Register1D, width: int) -> Iterator[BlindSpot]:
    order = register.order
    for spot in _obeying_the_feedback(register, width):
        # After a tail and as many beats as there are states, both streams repeat themselves.
        states = register.until_repeat(WHOLE_BITS // width)
        sampled = states is None
        count = 2 * states * width + order if states else WHOLE_BITS
        faulty = miswired(_words(register, count, width), spot).ravel()
        if not np.array_equal(register.starting_with(faulty[:order]).bits(len(faulty)), faulty):
            continue
        try:
            if register.reaches(faulty[:order]):
                yield replace(spot, sampled=sampled)
        except DbacError:  # a cycle that is too long to search is not searched by check either
            yield replace(spot, sampled=True)


def _obeying_the_feedback(register: Register1D, width: int) -> Iterator[BlindSpot]:
    """The faults under which some bits still follow from those before them."""
    order, count = register.order, _RULE_BITS + width
    skipped = _SPARSE_START // width
    words = _words(register, skipped * width + order + count, width)[skipped:]
    faults = [BlindSpot(False, rotation) for rotation in range(1, width)]
    faults += [BlindSpot(True, rotation) for rotation in range(width)]
    # (fault, step)
    cells = np.stack([miswired(words, fault).ravel() for fault in faults]) ^ register.invert
    taps = [cells[:, cell : cell + count] for cell in range(order)]
    fed = fibonacci(register).feedback(taps, np.ones_like(taps[0]))
    obeys = (fed == cells[:, order : order + count]).all(axis=1)
    return (faults[index] for index in np.flatnonzero(obeys))


def _words(register: Register1D, bits: int, width: int) -> Bits:
    """(beat, bit), with at least so many bits."""
    return register.bits(-(-bits // width) * width).reshape(-1, width)
