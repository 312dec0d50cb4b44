"""``BulkBit``: one output bit of a network at millions of inputs, 64 to a machine word."""

import numpy as np
from numpy.typing import NDArray

from ..ints import Bits
from .gates import Gate, Wire, gate_of, is_inverted
from .network import Network

Planes = NDArray[np.uint64]


class BulkBit:
    """Call it with an array for each input. They have equally many axes, and broadcast together.

    A gate is worked out only along the axes that it depends on. For rows of shape (256, 1) and
    columns of shape (1, 256), a gate that reads just the row takes 256 bits and not 65,536.
    """

    def __init__(self, network: Network, output: str) -> None:
        self._inputs = network.inputs
        (self._output,) = network.outputs[output]
        self._gates = dict(network.gates.logic([self._output]))
        self._last_reader: dict[int, int] = {}
        for number, gate in self._gates.items():
            for wire in gate.reads:
                self._last_reader[gate_of(wire)] = number

    def __call__(self, **inputs: NDArray[np.integer]) -> Bits:
        shape = np.broadcast_shapes(*(array.shape for array in inputs.values()))
        # The longest axis is packed into words and put first. The next longest comes last, since
        # numpy's inner loop runs along the last axis.
        *shorter, longest = np.argsort(shape).tolist()
        axes = [longest, *shorter]

        values = {0: np.zeros((1,) * len(shape), np.uint64)}
        for name, wires in self._inputs.items():
            numbers = inputs[name].transpose(axes)
            for bit, wire in enumerate(wires):
                values[gate_of(wire)] = _packed(((numbers >> bit) & 1).astype(np.uint8))

        for number, gate in self._gates.items():
            values[number] = _gate_value(gate, values)
            for wire in gate.reads:
                if self._last_reader[gate_of(wire)] == number:
                    values.pop(gate_of(wire), None)

        bits = _unpacked(_wire_value(self._output, values), shape[longest])
        return np.broadcast_to(bits.transpose(np.argsort(axes)), shape)


def _wire_value(wire: Wire, values: dict[int, Planes]) -> Planes:
    value = values[gate_of(wire)]
    return ~value if is_inverted(wire) else value


def _gate_value(gate: Gate, values: dict[int, Planes]) -> Planes:
    reads = [_wire_value(wire, values) for wire in gate.reads]
    if gate.kind == "and":
        return reads[0] & reads[1]
    if gate.kind == "xor":
        return reads[0] ^ reads[1]
    flag, one, zero = reads
    return zero ^ (flag & (one ^ zero))


def _packed(bits: Bits) -> Planes:
    """Shape (length, ...) to (length / 64, ...). A bit that is alone there fills its word."""
    if len(bits) == 1:
        return -bits.astype(np.uint64)
    rows = np.moveaxis(bits, 0, -1)
    padded = np.zeros((*rows.shape[:-1], -(-len(bits) // 64) * 64), np.uint8)
    padded[..., : len(bits)] = rows
    words = np.packbits(padded, axis=-1).view(np.uint64)
    return np.ascontiguousarray(np.moveaxis(words, -1, 0))


def _unpacked(words: Planes, length: int) -> Bits:
    """The inverse of ``_packed``, for so many bits along the first axis."""
    all_words = np.broadcast_to(words, (-(-length // 64), *words.shape[1:]))
    octets = np.ascontiguousarray(np.moveaxis(all_words, 0, -1)).view(np.uint8)
    return np.moveaxis(np.unpackbits(octets, axis=-1, count=length), -1, 0)
