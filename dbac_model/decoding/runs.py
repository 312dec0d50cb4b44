"""The step at which a run of bits begins in a 1D register's output."""

from dataclasses import dataclass
from math import log2
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DbacError, Undecided
from ..ints import UNKNOWN, Bits, IntArray, power_at_least
from ..keywords import also_takes
from ..registers.base import Register1D
from .chance import MAX_CHANCE, chance, checked_chance
from .patch import patch_cells, run_weights
from .plain import plain_bits
from .repeats import folded_run
from .states import best_fit, errors, known_bits

_EXHAUSTIVE = 1 << 20  # steps of an orbit that is compared at every one
_TIES = 8


@dataclass(frozen=True)
class RunDecoding:
    """The result of ``decode_run``.

    If ``outcome`` is "found", the run begins at step ``offset``, and ``errors`` of its bits are
    wrong. ``chance`` is the expected number of steps that would fit random bits as well, with
    each step counted once. If "ambiguous", ``ties`` may have some steps that fit equally well. If
    "foreign", the bits are not from this register's cycle.
    """

    outcome: Literal["found", "ambiguous", "foreign"]
    offset: int | None = None
    errors: int | None = None
    chance: float | None = None
    ties: tuple[int, ...] = ()


@also_takes("design", for_parameter="register")
def decode_run(
    register: Register1D, bits: ArrayLike, *, max_chance: float = MAX_CHANCE
) -> RunDecoding:
    """Find a run of any length that may have wrong bits and unknown ones.

    Args:
        register: Steps count from its start state.
        bits: An array with -1 or NaN for unknown bits, or a string such as ``01?0``.
        max_chance: As in ``decode``.

    >>> found = decode_run(design("lfsr:5,3"), "011011101110000100?0")
    >>> found.offset, found.errors
    (20, 1)
    """
    if not isinstance(register, Register1D):
        raise DbacError("only a 1D register can locate a run of bits; decode() takes codes")
    limit = checked_chance(max_chance)
    run = _one_row(bits)

    # The search tries states on any cycle. Unless one fits exactly, comparing every step is surer.
    fit = best_fit(register, run)
    wrong = None if fit is None else errors(fit.register.bits(len(run)), run)
    if wrong != 0:
        steps = short_orbit(register)
        if steps:
            return _by_comparison(register, run, steps, wrong, limit)
    if fit is None or wrong is None:
        return RunDecoding("ambiguous")

    luck = _chance_if_evident(fit.register, run, register.order, limit)
    if luck is None:
        return RunDecoding("foreign")
    offset = register.locate(fit.register.bits(register.order))
    if offset < 0:
        return RunDecoding("foreign")
    return RunDecoding("found", offset, wrong, luck)


def _one_row(bits: ArrayLike) -> Bits:
    rows = patch_cells("".join(bits.split()) if isinstance(bits, str) else np.ma.atleast_2d(bits))
    if len(rows) > 1:
        raise DbacError(f"a 1D register takes one row of bits, not {len(rows)}")
    return rows.ravel()


def short_orbit(register: Register1D) -> int | None:
    """The number of states that a register passes through, if each can be tried."""
    if not register._orbit.linear:
        return register.until_repeat(_EXHAUSTIVE)
    try:
        steps = sum(register._orbit.lengths)
    except Undecided:
        return None
    return steps if steps <= _EXHAUSTIVE else None


def errors_at_each_step(register: Register1D, run: Bits, steps: int) -> IntArray:
    """For each of the register's first steps, how many bits are wrong if the run begins there.

    With 1 and -1 for the bits and 0 for an unknown one, a correlation gives right less wrong.

    >>> errors_at_each_step(design("lfsr:2,1"), np.array([1, 1], np.uint8), 3).tolist()
    [1, 0, 1]
    """
    size = power_at_least(steps + len(run))
    output = np.fft.rfft(run_weights(register.bits(steps + len(run)))[0], size)
    seen = np.fft.rfft(run_weights(run)[0], size)
    agreement = np.fft.irfft(output * seen.conj(), size)[:steps]
    wrong: IntArray = np.rint((known_bits(run) - agreement) / 2).astype(np.int64)
    return wrong


def _by_comparison(
    register: Register1D, run: Bits, steps: int, rival: int | None, limit: float
) -> RunDecoding:
    """``rival`` is the errors of the best state on any cycle, such as that of a dead line."""
    wrong = errors_at_each_step(register, run, steps)
    least = int(wrong.min())
    best = np.flatnonzero(wrong == least)[:_TIES].tolist()
    luck = _chance_if_evident(register.advanced(best[0]), run, log2(steps), limit)
    if luck is None or (rival is not None and rival < least):
        return RunDecoding("foreign")
    if len(best) > 1:
        return RunDecoding("ambiguous", errors=least, ties=tuple(best))
    return RunDecoding("found", best[0], least, luck)


def _chance_if_evident(
    started: Register1D, run: Bits, log2_steps: float, limit: float
) -> float | None:
    """The chance of the fit to a register that starts with the run. None if it is no evidence.

    It must hold for the run as it is, where repeats show the noise, and for each step once.
    """
    output = started.bits(len(run))
    once = folded_run(started, run)
    readings = [once] if len(once) == len(run) else [run, once]
    chances = []
    for bits in readings:
        wrong = errors(output[: len(bits)], bits)
        known = known_bits(bits)
        chances.append(chance(log2_steps, known, wrong))
        if wrong == 0 or 2 * wrong < _whole_windows(bits, started.order):
            continue  # exact, or corrected for certain
        plain = plain_bits(run_weights(once)) if bits is once else 0
        if chance(log2_steps + plain, known, wrong) > limit:
            return None
    return max(chances)


def _whole_windows(run: Bits, order: int) -> int:
    """Disjoint windows with no unknown bit. Two steps differ in each of them."""
    windows = run[: len(run) - len(run) % order].reshape(-1, order)
    return int(np.count_nonzero((windows != UNKNOWN).all(axis=1)))
