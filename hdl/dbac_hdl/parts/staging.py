"""Which stage of a pipeline each LUT belongs to.

A LUT's *level* counts the LUTs that may lie before it, and ``depth`` levels make a stage. A value
takes a flip-flop at the end of each stage, from its own to the one before its last use. With a
depth of 2, a value of level 1 that is last read at level 4 goes from stage 0 to stage 2: two
flip-flops.
"""

from collections import defaultdict
from typing import NamedTuple

from .mapping import Mapping


class _Plan(NamedTuple):
    flip_flops: int
    levels: dict[int, int]


class Staging:
    """Stages of ``depth`` LUTs each, counted from 0. Every output leaves a register.

    A LUT may run anywhere between those that it reads and those that read it. It is put where the
    fewest flip-flops are needed, as far as moving one LUT at a time can tell. That is tried twice:
    from all LUTs as early as they can be, and from all as late.
    """

    def __init__(self, mapping: Mapping, depth: int) -> None:
        self.mapping = mapping
        self.depth = depth
        self._readers: dict[int, list[int]] = defaultdict(list)
        for lut, leaves in mapping.luts.items():
            for leaf in leaves:
                self._readers[leaf].append(lut)

        self._levels: dict[int, int] = {}
        for lut in mapping.luts:
            self._levels[lut] = self._earliest(lut)
        self.latency = max(self._levels.values(), default=0) // depth + 1
        from_early = self._improved()

        for lut in reversed(mapping.luts):
            self._levels[lut] = self._latest(lut)
        from_late = self._improved()

        self._levels = min(from_early, from_late, key=lambda plan: plan.flip_flops).levels

    def stage(self, number: int) -> int:
        """Where a LUT's value or an input first exists."""
        return self._levels.get(number, 0) // self.depth

    def last_use(self, number: int, *, without: int | None = None) -> int:
        """The last stage that reads a value, leaving out the LUT ``without``."""
        if number in self.mapping.output_gates:
            return self.latency
        stages = [self.stage(lut) for lut in self._readers[number] if lut != without]
        return max(stages, default=0)

    def _earliest(self, lut: int) -> int:
        """The level after its leaves. An input counts as level -1."""
        return max(self._levels.get(leaf, -1) for leaf in self.mapping.luts[lut]) + 1

    def _latest(self, lut: int) -> int:
        """The level before its readers, or the last of all."""
        levels = [self._levels[reader] for reader in self._readers[lut]]
        return min(levels, default=self.latency * self.depth) - 1

    def _improved(self) -> _Plan:
        """Move each LUT to its cheapest level, in a sweep towards the outputs and one back."""
        for lut in self.mapping.luts:
            self._move(lut, prefer_late=False)
        for lut in reversed(self.mapping.luts):
            self._move(lut, prefer_late=True)

        flip_flops = 0
        for number in {*self._readers, *self.mapping.output_gates}:
            flip_flops += self.mapping.width(number) * (self.last_use(number) - self.stage(number))
        return _Plan(flip_flops, dict(self._levels))

    def _move(self, lut: int, *, prefer_late: bool) -> None:
        """Each stage later saves the LUT's own flip-flops, and may cost those of its leaves."""
        levels = range(self._earliest(lut), self._latest(lut) + 1)
        if len(levels) < 2:
            return
        width = self.mapping.width
        held_anyway = {leaf: self.last_use(leaf, without=lut) for leaf in self.mapping.luts[lut]}

        def cost(level: int) -> int:
            stage = level // self.depth
            for_leaves = sum(width(leaf) * max(stage, held) for leaf, held in held_anyway.items())
            return for_leaves - width(lut) * stage

        # Of equal costs, min takes the first.
        self._levels[lut] = min(reversed(levels) if prefer_late else levels, key=cost)
