"""A 1D register: its cycles, and its other spellings."""

from contextlib import suppress
from typing import NamedTuple

from dbac_model import DbacError, Details, Register1D, spellings
from dbac_model.decoding.register_blind_spots import of_register
from dbac_model.ints import spell
from dbac_model.registers.galois import fibonacci
from dbac_model.registers.notation import reciprocal_spelling

from ..status import activity
from .phrases import cycles_in_words, with_blind_spots


class _Cycles(NamedTuple):
    """What is known of a register's cycles. None stands for what is out of reach."""

    lengths: dict[int, int] | None  # how many there are of each length
    maximal: bool | None
    words: str


def describe_register(register: Register1D) -> Details:
    wired = fibonacci(register)
    with activity("counting cycles"):
        cycles = _cycles(register)
    others = {text: hex(value) for text, value in spellings(register).items()}
    reciprocal = reciprocal_spelling(register)
    facts: dict[str, object] = {
        "recipe": register.recipe,
        "order": register.order,
        "feedback": str(wired.feedback),
        "state": spell(register.state),
        "nonsingular": register.nonsingular,
        "cycles": cycles.lengths,
        "maximal": cycles.maximal,
        "spellings": [{"design": text, "state": state} for text, state in others.items()],
        "reciprocal": reciprocal,
    }
    kind = "nonsingular" if register.nonsingular else "singular"
    lines = [f"{register.recipe}: a {kind} register of order {register.order}"]
    if wired is register:
        lines.append(f"feedback: {wired.feedback}")
        lines.append(f"start: {facts['state']} (x1, the oldest cell and the output, first)")
    else:
        lines.append(f"start: {register.value:#x}")
    if cycles.maximal:
        lines.append(f"cycles: {cycles.words}; it is maximal")
    else:
        lines.append(f"cycles: {cycles.words}")
    if others:
        lines.append("the same output:")
        lines += [f"  {text} --state {state}" for text, state in others.items()]
        lines.append(f"the reciprocal, which runs backwards: {reciprocal}")
    return with_blind_spots(Details(facts, lines), of_register(register, 1))


def _cycles(register: Register1D) -> _Cycles:
    try:
        lengths = register.cycle_lengths()
    except DbacError as error:
        maximal = None
        with suppress(DbacError):
            maximal = register.maximal
        return _Cycles(None, maximal, f"not counted; {error}")
    maximal = max(lengths) >= (1 << register.order) - 1
    return _Cycles(lengths, maximal, cycles_in_words(lengths))
