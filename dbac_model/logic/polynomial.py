"""Wires as polynomials over GF(2). Equal functions have equal polynomials.

A polynomial is a set of monomials, and a monomial is a mask of variables: {0b011, 0} is x0*x1 + 1.
"""

from collections.abc import Iterator, Sequence

from ..ints import tree
from .gates import Gates, Wire, gate_of, is_inverted

Polynomial = frozenset[int]
ONE: Polynomial = frozenset({0})


def polynomials(
    gates: Gates, wires: Sequence[Wire], variables: Sequence[Wire], work: int
) -> list[Polynomial] | None:
    """Variable i is the input ``variables[i]``. None if it takes over ``work`` monomials."""
    known: dict[int, Polynomial] = {0: frozenset()}
    for variable, wire in enumerate(variables):
        known[gate_of(wire)] = frozenset({1 << variable})

    def read(wire: Wire) -> Polynomial:
        plain = known[gate_of(wire)]
        return plain ^ ONE if is_inverted(wire) else plain

    for number, gate in gates.logic(wires):
        a, b = read(gate.reads[0]), read(gate.reads[1])
        if gate.kind == "mux":  # it is flag * (one + zero) + zero
            zero = read(gate.reads[2])
            b ^= zero
        work -= len(a) + len(b)
        if gate.kind != "xor":
            work -= len(a) * len(b)
        if work < 0:
            return None
        if gate.kind == "xor":
            known[number] = a ^ b
        elif gate.kind == "and":
            known[number] = product(a, b)
        else:
            known[number] = product(a, b) ^ zero
    return [read(wire) for wire in wires]


def product(a: Polynomial, b: Polynomial) -> Polynomial:
    """A variable is its own square, and equal terms cancel: (x0 + 1) * x0 is 0."""
    terms: set[int] = set()
    for x in a:
        for y in b:
            term = x | y
            if term in terms:
                terms.remove(term)
            else:
                terms.add(term)
    return frozenset(terms)


def variables_of(monomial: int) -> Iterator[int]:
    """From the highest down."""
    while monomial:
        top = monomial.bit_length() - 1
        yield top
        monomial ^= 1 << top


def built(gates: Gates, polynomial: Polynomial, variables: Sequence[Wire]) -> Wire:
    """The polynomial as gates."""
    terms = [0]
    for monomial in sorted(polynomial):
        term = 1
        for variable in variables_of(monomial):
            term = gates.both(term, variables[variable])
        terms.append(term)
    return tree(gates.xor, terms)
