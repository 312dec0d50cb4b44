"""The shortest linear or affine register behind some bits, a few of which may be wrong.

Berlekamp and Massey's algorithm needs twice the order in correct bits. So it runs on stretches of
growing length, and each register that it finds is held against all the bits. The one that describes
them most briefly wins: two bits for each cell, and those that it takes to list the errors.

Any bits that repeat come from a register as long as their period. So the winner must also describe
one lap of its own cycle briefly.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import log2
from typing import Any, Literal, NamedTuple

import numpy as np

from .. import limits
from ..errors import DbacError
from ..ints import UNKNOWN, Bits, mask, to_word
from ..linear.polynomials import X, degree, divide, reciprocal
from ..registers.base import Register1D
from ..registers.fsr import Register
from ..registers.notation import lfsr, parse_register
from ..sequences.complexity import shortest_recurrence
from .chance import MAX_CHANCE, log2_ways
from .patch import patch_cells, run_weights
from .plain import plain_bits
from .repeats import folded_run
from .states import errors, known_bits

_HEAD = 1 << 15  # bits in which the register is looked for
_STRETCHES = 1 << 15  # bits in all stretches of one length
_MARGIN = 8  # bits that a stretch must have to spare for its register to be tried
_FORETOLD = 512  # bits after a stretch
_STATES = 2  # that are tried for one polynomial
_WORST = 1 / 8  # share of wrong bits


@dataclass(frozen=True)
class Identification:
    """The result of ``identify``.

    ``register`` starts with the first of the ``bits``, and ``errors`` of them differ from its
    output. The ``outcome`` is "found" if random bits would fit so well less than once in 10,000
    times. Otherwise it is "unsure": there are too few bits, or no linear register is behind them.
    It is "dead" for a line that stays at 0 or 1, but for a few errors.

    ``steps`` is how many different states the register passes through. If that is fewer than the
    bits, they repeat, and only so many count as evidence.
    """

    outcome: Literal["found", "unsure", "dead"]
    bits: int
    register: Register1D | None = None
    errors: int = 0
    steps: int = 0


class _Candidate(NamedTuple):
    cost: float
    errors: int
    register: Register


def identify(bits: Any) -> Identification:
    """The shortest linear or affine register that gives these bits.

    Args:
        bits: An array with -1 or NaN for unknown bits, or a string of 0, 1 and ?.

    >>> found = identify(design("prbs9+invert").bits(100))
    >>> found.register.recipe, hex(found.register.value)
    ('lfsr:x^9+x^5+1+invert', '0x1ff')
    """
    flat = "".join(bits.split()) if isinstance(bits, str) else np.ma.ravel(bits)[None]
    return shortest_register(patch_cells(flat, most=limits.TILE_CELLS)[0], limits.ORDER)


def shortest_register(run: Bits, longest: int) -> Identification:
    """``identify`` among the registers of up to so many cells. Its time grows with that."""
    known = int(np.count_nonzero(run != UNKNOWN))
    if not known:
        raise DbacError("there are no bits to identify")
    ones = int(np.count_nonzero(run == 1))
    rare = min(ones, known - ones)
    if not rare:
        return Identification("dead", known)
    best = _best(run[:_HEAD], min(longest, limits.ORDER))
    if best is None:
        return Identification("unsure", known)
    register = best.register
    wrong = errors(register.bits(len(run)), run)
    if wrong >= rare:  # a line that stands still fits as well
        return Identification("dead" if rare <= known * _WORST else "unsure", known)
    once = folded_run(register, run)
    sure = (
        wrong <= known * _WORST
        and _is_sure(known, _cost(register.order, known, wrong))
        and _is_sure_of_one_lap(register, once)
    )
    return Identification("found" if sure else "unsure", known, register, wrong, len(once))


def _cost(order: int, bits: int, wrong: int) -> float:
    return 2 * order + log2_ways(bits, wrong)


def _is_sure(bits: int, cost: float) -> bool:
    return cost - bits <= log2(MAX_CHANCE)


def _is_sure_of_one_lap(register: Register, once: Bits) -> bool:
    """Whether the fit stands with each step counted once.

    The cycle of a small register is too short to rule out luck: ``ccr:4`` has 8 steps. An exact fit
    is accepted if the lap is about twice the order, as that of random bits seldom is.
    """
    known = known_bits(once)
    wrong = errors(register.bits(len(once)), once)
    if not wrong:
        return known >= 2 * register.order - 1
    plain = plain_bits(run_weights(once[:_HEAD])) * max(len(once) / _HEAD, 1)
    return _is_sure(known, _cost(register.order, known, wrong) + plain)


def _best(run: Bits, longest: int) -> _Candidate | None:
    known = known_bits(run)
    best: _Candidate | None = None
    tried: Counter[int] = Counter()
    for start, length in _stretches(run, longest):
        # A register that needs this long a stretch costs about its length.
        if best and best.errors <= known * _WORST and length > 2 * (best.cost + 2 * _MARGIN):
            break
        order, polynomial = shortest_recurrence(run[start : start + length])
        has_spare_bits = length - 2 * order >= _MARGIN or length == len(run)
        if not has_spare_bits or tried[polynomial] >= _STATES or order > longest:
            continue
        # Nearly all that fit by accident fail on the very next bits.
        end = start + length
        following = run[end : end + _FORETOLD]
        foretold = _continued(polynomial, run[start:end], len(following))
        if errors(foretold, following) > len(following) / 4 + _MARGIN:
            continue
        tried[polynomial] += 1
        register = _register(polynomial)
        last_bits = run[end - max(degree(polynomial), 1) : end]
        backwards = _continued(reciprocal(polynomial), last_bits[::-1], end - len(last_bits))
        first_bits = np.concatenate([backwards[::-1], last_bits])[: register.order]
        register = register.starting_with(first_bits)
        wrong = errors(register.bits(len(run)), run)
        candidate = _Candidate(_cost(register.order, known, wrong), wrong, register)
        # A sparse stretch of a long register also reads as a dead line with errors.
        exact = not wrong and _is_sure(known, candidate.cost)
        if exact and _is_sure_of_one_lap(register, folded_run(register, run)):
            return candidate
        if best is None or candidate.cost < best.cost:
            best = candidate
    return best


def _continued(polynomial: int, bits: Bits, count: int) -> Bits:
    """What a recurrence makes follow these bits. With its reciprocal, they go on backwards.

    >>> _continued(0b1101, np.array([0, 0, 1], np.uint8), 5).tolist()
    [0, 1, 1, 1, 0]
    """
    taps = polynomial >> 1
    kept = mask(taps.bit_length())
    history = to_word(bits[::-1]) & kept  # the newest bit is bit 0
    following = bytearray(count)
    for place in range(count):
        following[place] = bit = (history & taps).bit_count() & 1
        history = ((history << 1) | bit) & kept
    return np.frombuffer(following, np.uint8)


def _stretches(run: Bits, longest: int) -> Iterator[tuple[int, int]]:
    """The start and the length of some known bits: all if they are few, and then ever more."""
    lengths = [len(run)] if len(run) <= 512 else []
    length = 12
    while length < min(len(run), 3 * longest + 2 * _MARGIN):
        lengths.append(length)
        length += length // 3
    if 512 < len(run) <= 3 * longest:
        lengths.append(len(run))
    unknown = np.concatenate([[0], np.cumsum(run == UNKNOWN)])
    for length in lengths:
        starts = np.flatnonzero(unknown[length:] == unknown[:-length])
        count = min(max(_STRETCHES // length, 4), 8 * len(starts) // length + 2, len(starts), 128)
        for start in starts[np.linspace(0, len(starts) - 1, count).astype(np.int64)].tolist():
            yield start, length


def _register(polynomial: int) -> Register:
    """A factor x + 1 is a constant in the feedback. Its register is one cell shorter."""
    shorter, remainder = divide(polynomial, X + 1)
    if remainder or shorter == 1:
        return lfsr(max(polynomial >> 1, 1))
    # With an even number of taps, that constant only inverts the sequence.
    ending = "+invert" if shorter.bit_count() % 2 else "+xnor"
    made = parse_register(lfsr(shorter >> 1).recipe + ending)
    assert isinstance(made, Register)
    return made
