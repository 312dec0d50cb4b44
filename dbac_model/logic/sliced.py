"""A network run on many inputs at once, 64 to a machine word.

Each wire is a *plane*: a packed array with one bit for each input. A gate is then one pass of numpy
over its planes. For the four inputs 0, 1, 2 and 3 of two bits:

    bit 0    0 1 0 1
    bit 1    0 0 1 1
    XOR      0 1 1 0
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import DTypeLike

from ..ints import Bits, IntArray
from ..threads import share
from .gates import gate_of
from .network import Network, gate_value, wire_value

_BATCH = 1 << 18  # inputs: a plane outweighs the call of numpy, and the live ones fit the cache


class SlicedNetwork:
    """A network of one lane and one input.

    >>> halves = Network.of(lambda x: [x & 3, x >> 2], {"x": 4}, {"low": 2, "high": 2})
    >>> SlicedNetwork(halves).run(np.array([[1, 0, 0, 1], [0, 1, 1, 1]], np.uint8), int).tolist()
    [[1, 2], [2, 3]]
    """

    def __init__(self, network: Network) -> None:
        (self.inputs,) = network.inputs.values()
        self.outputs = list(network.outputs.values())
        results = [wire for wires in self.outputs for wire in wires]
        self.logic = network.gates.logic(results)

        last_reader = {gate_of(wire): number for number, gate in self.logic for wire in gate.reads}
        for wire in results:
            last_reader.pop(gate_of(wire), None)
        # For each gate, the planes that nothing after it needs.
        self.spent: dict[int, list[int]] = {number: [] for number, _ in self.logic}
        for plane, reader in last_reader.items():
            self.spent[reader].append(plane)

    def run(self, inputs: Bits, dtype: DTypeLike) -> IntArray:
        """From zeros and ones of the shape (count, bits) to numbers of shape (outputs, count)."""
        numbers = np.empty((len(self.outputs), len(inputs)), dtype)

        def run_batches(starts: Iterable[int]) -> None:
            for start in starts:
                batch = slice(start, start + _BATCH)
                outputs = self._output_planes(_planes(inputs[batch]))
                for row, planes in zip(numbers, outputs, strict=True):
                    _write_numbers(planes, row[batch])

        share(run_batches, range(0, len(inputs), _BATCH))
        return numbers

    def _output_planes(self, input_planes: Bits) -> list[list[IntArray]]:
        words = input_planes.view(np.uint64)
        planes = {0: np.zeros_like(words[0])}
        planes.update(zip(map(gate_of, self.inputs), words, strict=True))
        for number, gate in self.logic:
            planes[number] = gate_value(gate, planes)
            for spent in self.spent[number]:
                del planes[spent]
        return [[wire_value(wire, planes) for wire in wires] for wires in self.outputs]


def _planes(inputs: Bits) -> Bits:
    """From (count, bits) to (bits, bytes), filled up to whole words.

    The inputs are cut into eight parts, and part k takes bit k of every byte. That lets whole
    words be shifted into place, which is several times as fast as ``np.packbits`` down an axis.
    """
    count, bits = inputs.shape
    if count % 64:
        inputs = np.pad(inputs, ((0, -count % 64), (0, 0)))
    parts = np.ascontiguousarray(inputs).reshape(8, -1).view(np.uint64)
    packed = parts[0].copy()
    for k in range(1, 8):
        packed |= parts[k] << np.uint64(k)
    return np.ascontiguousarray(packed.view(np.uint8).reshape(-1, bits).T)


def _write_numbers(planes: list[IntArray], out: IntArray) -> None:
    """Set each of ``out`` to the number whose bit i is in plane i."""
    out[:] = 0
    for low in range(0, len(planes), 8):
        digits = _bytes(planes[low : low + 8])[: len(out)]
        out |= digits.astype(out.dtype) << low


def _bytes(planes: list[IntArray]) -> Bits:
    """For each input in order, a byte with its bits of up to eight planes. See ``_planes``."""
    lowest_of_each_byte = np.uint64(0x0101010101010101)
    to_part = np.arange(8, dtype=np.uint64)[:, None]
    parts = np.zeros((8, len(planes[0])), np.uint64)
    for i, plane in enumerate(planes):
        parts |= ((plane >> to_part) & lowest_of_each_byte) << np.uint64(i)
    return parts.view(np.uint8).ravel()
