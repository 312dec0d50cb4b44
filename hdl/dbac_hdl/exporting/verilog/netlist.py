"""``Netlist``: builds the nodes of a design, and leaves out what constants decide."""

from dbac_model.ints import mask

from .nodes import Bits, Node, Step, constant, is_constant, number_of, place_of, value_of

_NEVER_SHARED = ("input", "register", "memory", "copy")
_NEEDS_GATE = -1  # in place of a bit that folding cannot give


class Netlist:
    """Each method gives the bits of an operation. New nodes belong to ``step``.

    >>> net = Netlist()
    >>> a = net.add("input", 4).bits
    >>> net.bitwise("&", a, constant(0b0011, 4)) == (a[0], a[1], 0, 0)
    True
    >>> net.invert(net.invert(a)) == a
    True
    >>> net.less((*a, 0), constant(16, 5))
    1
    """

    def __init__(self) -> None:
        self.nodes = [Node(0, "constant", (), 2, None)]
        self.step: Step | None = None
        self._built: dict[tuple[str, tuple[Bits, ...], Step | None], Node] = {}

    def add(self, op: str, width: int, *operands: Bits) -> Node:
        """A new node, or the same logic if this step has built it before."""
        key = (op, operands, self.step)
        if key in self._built:
            return self._built[key]
        node = Node(len(self.nodes), op, operands, width, self.step)
        self.nodes.append(node)
        if op not in _NEVER_SHARED:
            self._built[key] = node
        return node

    def owner(self, bit: int) -> Node:
        return self.nodes[number_of(bit)]

    def whole(self, bits: Bits) -> Node | None:
        """The node that has exactly these bits."""
        if not bits or is_constant(bits[0]):
            return None
        node = self.owner(bits[0])
        if len(bits) == node.width and bits == node.bits:
            return node
        return None

    def invert(self, a: Bits) -> Bits:
        if value_of(a) is not None:
            return tuple(bit ^ 1 for bit in a)
        node = self.whole(a)
        if node and node.op == "~":
            return node.operands[0]
        return self.add("~", len(a), a).bits

    def flipped(self, bit: int, is_flipped: bool) -> int:
        return self.bitwise("^", (bit,), (int(is_flipped),))[0]

    def bitwise(self, op: str, a: Bits, b: Bits) -> Bits:
        """``&``, ``|`` or ``^``.

        Inversions move out of a XOR, so ``~a ^ b`` becomes ``~(a ^ b)``. Verilator 5.006
        miscompiles some that stay inside.
        """
        if op != "^":
            return self._bitwise(op, a, b)
        upright_a, upright_b, flips = [], [], []
        for x, y in zip(a, b, strict=True):
            x, x_flip = self._upright(x)
            y, y_flip = self._upright(y)
            upright_a.append(x)
            upright_b.append(y)
            flips.append(x_flip ^ y_flip)
        upright = self._bitwise("^", tuple(upright_a), tuple(upright_b))
        return self._bitwise("^", upright, tuple(flips))

    def _upright(self, bit: int) -> tuple[int, int]:
        """A bit that is no inverse of another, and 1 if the given one is its inverse."""
        if is_constant(bit):
            return 0, bit
        node = self.owner(bit)
        place = place_of(bit)
        if node.name is None and node.step == self.step:
            if node.op == "~":
                return node.operands[0][place], 1
            if node.op == "^" and is_constant(node.operands[1][place]):
                return node.operands[0][place], node.operands[1][place]
        return bit, 0

    def _bitwise(self, op: str, a: Bits, b: Bits) -> Bits:
        """Padding at either end goes. Constant bits inside stay, as a mask."""
        folded = tuple(_folded(op, x, y) for x, y in zip(a, b, strict=True))
        if _NEEDS_GATE not in folded:
            return folded
        # The node reaches from the lowest bit that is no constant to the highest that needs a gate.
        low = next(place for place, bit in enumerate(folded) if bit not in (0, 1))
        high = len(folded) - folded[::-1].index(_NEEDS_GATE)
        a = a[low:high]
        b = b[low:high]
        ones = mask(high - low)
        if op == "^" and value_of(a) == ones:
            middle = self.invert(b)
        elif op == "^" and value_of(b) == ones:
            middle = self.invert(a)
        else:
            middle = self.add(op, high - low, a, b).bits
        return folded[:low] + middle + folded[high:]

    def choose(self, flag: int, one: Bits, zero: Bits) -> Bits:
        """``flag ? one : zero``. Top bits that are the same in both need no choice."""
        if is_constant(flag):
            return one if flag else zero
        node = self.whole((flag,))
        if node and node.op == "~":
            return self.choose(node.operands[0][0], zero, one)
        one = self._given(flag, True, one)
        zero = self._given(flag, False, zero)
        width = len(one)
        while width and one[width - 1] == zero[width - 1]:
            width -= 1
        if not width:
            return one
        return self.add("?", width, (flag,), one[:width], zero[:width]).bits + one[width:]

    def _given(self, flag: int, is_set: bool, bits: Bits) -> Bits:
        """The bits where the flag is known, so that a choice by the same flag is already made."""
        node = self.whole(bits)
        if not (node and node.op == "?" and node.operands[0] == (flag,)):
            return bits
        _, one, zero = node.operands
        return one if is_set else zero

    def reduce(self, op: str, a: Bits) -> int:
        """``all``, ``any`` or ``parity``."""
        if op == "all" and 0 in a:
            return 0
        if op == "any" and 1 in a:
            return 1
        varying = tuple(bit for bit in a if not is_constant(bit))
        if not varying:
            result: Bits = (1,) if op == "all" else (0,)
        elif len(varying) == 1:
            result = varying
        else:
            result = self.add(op, 1, varying).bits
        if op == "parity" and a.count(1) % 2:
            result = self.invert(result)
        return result[0]

    def equal(self, a: Bits, b: Bits) -> int:
        """Only the places in which the two may differ are compared."""
        pairs = [(x, y) for x, y in zip(a, b, strict=True) if x != y]
        if not pairs:
            return 1
        if any(is_constant(x) and is_constant(y) for x, y in pairs):
            return 0
        if len(pairs) == 1:
            wanted, bit = sorted(pairs[0])
            if is_constant(wanted):
                return self.flipped(bit, wanted == 0)
        a, b = zip(*pairs, strict=True)
        return self.add("==", 1, a, b).bits[0]

    def less(self, a: Bits, b: Bits) -> int:
        """Unsigned. A linter objects to a comparison that its constants decide."""
        while a and a[-1] == b[-1]:
            a, b = a[:-1], b[:-1]
        if _greatest(a) < _least(b):
            return 1
        if _least(a) >= _greatest(b):
            return 0
        return self.add("<", 1, a, b).bits[0]

    def sum(self, op: str, a: Bits, b: Bits) -> Bits:
        """``+`` or ``-``, modulo the width."""
        x = value_of(a)
        y = value_of(b)
        if x is not None and y is not None:
            return constant(x + y if op == "+" else x - y, len(a))
        if y == 0:
            return a
        if x == 0 and op == "+":
            return b
        return self.add(op, len(a), a, b).bits

    def shifted(self, a: Bits, by: Bits, stride: int, fill: int, width: int) -> Bits:
        """``width`` bits from place ``by * stride`` on. A negative stride shifts the other way.

        It is a barrel shifter that takes the longest move first. Each stage keeps only the bits
        that the shorter moves can still bring into the result.
        """
        a += (fill,) * (width - len(a))
        for stage in reversed(range(len(by))):
            places = min(abs(stride) << stage, len(a))
            if stride > 0:
                moved = a[places:] + (fill,) * places
                needed = width + stride * mask(stage)
            else:
                moved = (0,) * places + a[: len(a) - places]
                needed = width
            a = self.choose(by[stage], moved[:needed], a[:needed])
        return a[:width]


def _folded(op: str, x: int, y: int) -> int:
    """The bit ``x op y``, if it is one of those two or a constant."""
    if x == y:
        return 0 if op == "^" else x
    if x > y:
        x, y = y, x  # x is the constant, if there is one
    neutral = 1 if op == "&" else 0
    if x == neutral:
        return y
    if is_constant(x) and op != "^":
        return x
    return _NEEDS_GATE


def _least(bits: Bits) -> int:
    """The word's value when each bit that is no constant is 0."""
    return sum(1 << place for place, bit in enumerate(bits) if bit == 1)


def _greatest(bits: Bits) -> int:
    return sum(1 << place for place, bit in enumerate(bits) if bit != 0)
