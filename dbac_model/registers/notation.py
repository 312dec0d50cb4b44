"""The design strings of 1D registers: reading them, and spelling one sequence in all its ways.

The *tap* x^d is the bit from d steps before. One register, s(i) = s(i - 7) + s(i - 6), has all
these forms:

=========================  =========  ==================================================
Form                       Example    Meaning
=========================  =========  ==================================================
Polynomial, of ``lfsr:``   x^7+x^6+1  Its taps, and 1
Mask                       0x60       Bit d - 1 for the tap x^d
Cells, of ``fsr:``         x1+x2      The tap x^d is cell n + 1 - d, as x1 is the oldest
Characteristic polynomial  x^7+x+1    The reciprocal; ``galois:`` multiplies modulo it
=========================  =========  ==================================================
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .. import limits
from ..errors import DbacError, Undecided, unknown
from ..ints import checked_int
from ..linear.polynomials import degree, exponents, reciprocal, reversed_bits, spell_polynomial
from .base import HEX_OR_OCTAL, Register1D
from .feedback import Feedback
from .fsr import NAMES, Register, named_register, register
from .galois import GaloisRegister
from .primitive import primitive_taps

PRBS = {  # the taps of each order
    7: (7, 6),
    9: (9, 5),
    11: (11, 9),
    13: (13, 12, 2, 1),
    15: (15, 14),
    20: (20, 3),
    23: (23, 18),
    29: (29, 27),
    31: (31, 28),
}

_OPTIONS = re.compile(r"(.*?)((?:\+(?:xnor|invert))*)", re.DOTALL)
_NAMED = re.compile(r"([a-z]+):(-?[0-9]{1,9})(?::(.*))?")
_LINEAR = re.compile(r"(lfsr|galois):(?![1-9][0-9]*x[0-9])(.*)")  # not a file and its window
_PRBS = re.compile(r"prbs[-:_]?([0-9]{1,9})(\+[a-z]*)?")
_ORDER = re.compile(r"[0-9]{1,9}")
_ORDER_AND_MASK = re.compile(rf"([0-9]{{1,9}}):({HEX_OR_OCTAL})")
_TAPS = re.compile(r"[0-9]{1,9}([, ][0-9]{1,9})+")
_TERM = re.compile(r"x(?:(?:\^|\*\*)?([0-9]{1,9}))?|(1)")  # x^7, x**7, x7, x or 1
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


def parse_register(text: str) -> Register1D | None:
    """The register that a design string in lower case names, or None if it names no register."""
    match = _OPTIONS.fullmatch(text)
    assert match
    body = match[1]
    options = match[2].split("+")[1:]
    xnor = "xnor" in options
    made: Register | GaloisRegister
    if match := _PRBS.fullmatch(body):
        made = _prbs(int(match[1]), match[2], xnor)
    elif match := _LINEAR.fullmatch(body):
        made = _linear(match[1], match[2].translate(_SUPERSCRIPTS), xnor)
    elif match := _NAMED.fullmatch(body):
        made = _named(match[1], int(match[2]), match[3], xnor)
    else:
        return None
    if len(set(options)) < len(options):
        raise DbacError("+xnor and +invert may each stand once")
    return replace(made, invert="invert" in options)


def lfsr(mask: int, *, xnor: bool = False) -> Register:
    """The Fibonacci register of a mask, from all zeros and a last 1."""
    order = mask.bit_length()
    feedback = Feedback.linear((order - bit for bit in exponents(mask)), complemented=xnor)
    spelling = f"lfsr:{spell_polynomial(_polynomial_of(mask))}{_ending(xnor)}"
    return replace(register(order, feedback), spelling=spelling)


def _polynomial_of(mask: int) -> int:
    return (mask << 1) | 1


def _ending(xnor: bool) -> str:
    return "+xnor" if xnor else ""


def _prbs(order: int, rest: str | None, xnor: bool) -> Register:
    if rest:
        raise unknown("option", rest[1:], ["xnor", "invert"])
    if order not in PRBS:
        names = ", ".join(f"prbs{known}" for known in PRBS)
        raise DbacError(
            f"there is no prbs{order}; choose from {names}, or give taps as in lfsr:7,6"
        )
    # With XNOR feedback all ones would be the state that never leaves.
    start = 0 if xnor else (1 << order) - 1
    made = lfsr(_mask(PRBS[order]), xnor=xnor).starting_at(start)
    return replace(made, spelling=f"prbs{order}{_ending(xnor)}")


def _named(name: str, order: int, feedback: str | None, xnor: bool) -> Register:
    if name == "fsr":
        if not feedback:
            raise DbacError(f"fsr needs a feedback, as in fsr:{order}:x1+x2")
        if re.search(r"x(\^|\*\*)[0-9]", feedback):
            raise DbacError(f"a feedback names cells; for a polynomial write lfsr:{feedback[:60]}")
        return register(order, f"{feedback}+1" if xnor else feedback)
    if name not in NAMES:
        raise unknown("register", name, [*NAMES, "fsr", "lfsr", "galois"])
    if feedback is not None or xnor:
        raise DbacError(f"{name} has its own feedback; write fsr:{order}:... for another")
    return named_register(name, order)


def _linear(form: str, text: str, xnor: bool) -> Register | GaloisRegister:
    """What follows ``lfsr:`` or ``galois:``, which is the form."""
    shifts_left = False
    if match := _ORDER_AND_MASK.fullmatch(text):
        mask = _checked_mask(form, int(match[1]), int(match[2], 0))
    elif form == "lfsr" and _ORDER.fullmatch(text):
        mask = _maximal_mask(int(text))
    elif _TAPS.fullmatch(text):
        mask = _mask(tuple(map(int, re.split("[, ]", text))))
        if form == "galois":
            raise DbacError(
                f"a list of taps does not say which way the register shifts; write galois:"
                f"{spell_polynomial(_polynomial_of(mask))} for left, or galois:{mask.bit_length()}:"
                f"0x{mask:X} for right"
            )
    elif form == "galois":
        shifts_left = True
        mask = reciprocal(_read_polynomial(form, text)) >> 1
    else:
        mask = _read_polynomial(form, text) >> 1
    if form == "lfsr":
        return lfsr(mask, xnor=xnor)
    order = mask.bit_length()
    return GaloisRegister(order, mask, (0,) * (order - 1) + (1,), shifts_left, xnor)


def _maximal_mask(order: int) -> int:
    """The taps that ``lfsr:N`` stands for."""
    order = checked_int(order, "the order", 1, limits.ORDER)
    try:
        cells = primitive_taps(order)
    except Undecided as cause:
        raise Undecided(
            f"no register of order {order} can be shown to be maximal, since {cause}; give its "
            "taps, as in lfsr:7,6"
        ) from None
    return _mask([order + 1 - cell for cell in cells])


def _checked_mask(form: str, order: int, mask: int) -> int:
    if mask.bit_length() != checked_int(order, "the order", 1, limits.ORDER):
        raise DbacError(
            f"bit d - 1 of a mask is x^d, so for order {order} its top bit is bit {order - 1}, "
            f"unlike in 0x{mask:X}; if your mask counts another way, write the polynomial, as in "
            f"{form}:x^7+x^6+1"
        )
    return mask


def _mask(taps: Sequence[int]) -> int:
    """A tap 0 stands for the polynomial's last term, and may be left out."""
    _check_taps(taps)
    return sum(1 << tap for tap in taps) >> 1


def _check_taps(taps: Sequence[int]) -> None:
    checked_int(max(taps), "the order", 1, limits.ORDER)
    if len(set(taps)) < len(taps):
        raise DbacError(f"x^{max(taps, key=taps.count)} stands twice")


def leading_polynomial(terms: list[str]) -> tuple[int, list[str]]:
    """The sum of the first terms, such as x^4, x and 1, and the rest from one that is no term."""
    powers = []
    for term in terms:
        match = _TERM.fullmatch(term.translate(_SUPERSCRIPTS))
        if not match:
            break
        exponent, one = match.groups()
        powers.append(0 if one else int(exponent or 1))
    if powers:
        _check_taps(powers)
    return sum(1 << power for power in powers), terms[len(powers) :]


def _read_polynomial(form: str, text: str) -> int:
    polynomial, rest = leading_polynomial(text.split("+"))
    if rest:
        taps = ", taps (lfsr:7,6)" if form == "lfsr" else ""
        raise DbacError(
            f"cannot read {rest[0][:20]!r}; write a polynomial ({form}:x^7+x^6+1){taps} or the "
            f"order and a mask ({form}:7:0x60), and then +xnor or +invert if wanted"
        )
    if not polynomial & 1:
        raise DbacError(f"a register's polynomial ends in 1, as in {form}:{text[:60]}+1")
    return polynomial


def linear_mask(register: Register1D) -> tuple[int, int] | None:
    """The mask and the constant that a nonsingular linear or affine register's cells obey."""
    affine = register._orbit.feedback.affine if register._orbit.linear else None
    if not affine or not affine.cells & 1:
        return None
    return reversed_bits(affine.cells, register.order), affine.constant


def spellings(register: Register1D) -> dict[str, int]:
    """Design strings for the same output, each with the value of its matching start state.

    Only a nonsingular linear or affine register has any.

    >>> spellings(design("lfsr:3,2"))["galois:x^3+x+1"]
    1
    """
    found = linear_mask(register)
    if not found:
        return {}
    mask, constant = found
    # An inverted output obeys the same taps, with another constant if their number is even.
    even = mask.bit_count() % 2 == 0
    if register.invert and even:
        constant ^= 1
    first_bits = register.bits(register.order)
    starts = {}
    for text in _forms(mask, xnor=bool(constant)):
        other = parse_register(text.lower())
        assert other
        starts[text] = other.starting_with(first_bits).value
    return starts


def reciprocal_spelling(register: Register1D) -> str | None:
    """The register that gives the same sequences backwards."""
    found = linear_mask(register)
    if not found:
        return None
    mask, constant = found
    backwards = lfsr(reciprocal(_polynomial_of(mask)) >> 1, xnor=bool(constant))
    return replace(backwards, invert=register.invert).recipe


def _forms(mask: int, xnor: bool) -> Iterator[str]:
    """The design strings whose output obeys these taps, with a 1 added if ``xnor``."""
    even = mask.bit_count() % 2 == 0
    ending = _ending(xnor)
    for form in _fibonacci_forms(mask):
        yield form + ending
    yield replace(lfsr(mask, xnor=xnor), spelling="").recipe
    if even and xnor:
        for form in _fibonacci_forms(mask):
            yield form + "+invert"
    if even or not xnor:  # a Galois register's XNOR gates add a 1 only if the taps are even
        yield f"galois:{spell_polynomial(reciprocal(_polynomial_of(mask)))}{ending}"
        yield f"galois:{mask.bit_length()}:0x{mask:X}{ending}"


def _fibonacci_forms(mask: int) -> Iterator[str]:
    taps = tuple(exponents(mask << 1))
    if PRBS.get(taps[0]) == taps:
        yield f"prbs{taps[0]}"
    yield f"lfsr:{spell_polynomial(_polynomial_of(mask))}"
    if len(taps) > 1:
        yield f"lfsr:{','.join(map(str, taps))}"
    yield f"lfsr:{taps[0]}:0x{mask:X}"


def mistaken_polynomial(register: object) -> str | None:
    """A warning for a feedback such as x7+x6+1, which is a polynomial pasted in as cells."""
    if not isinstance(register, Register) or register.name or register.spelling:
        return None
    if not register.feedback.affine:
        return None
    cells = register.feedback.affine.cells
    reads_x1 = cells & 1
    reads_xn = degree(cells) == register.order - 1
    if reads_x1 or not reads_xn or cells.bit_count() < 2:
        return None
    return (
        f"{register.recipe} leaves x1 unused, so it is singular; x1, x2 ... are cells, "
        f"and the polynomial is written {lfsr(cells).recipe}"
    )
