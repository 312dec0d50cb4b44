"""Perfect matchings by Edmonds's algorithm.

A joined code depends on which matching is found, and a recipe fixes its arrays for good. So the
search is written out here, where no library release can change the order of its choices.
"""

from collections import deque

_NONE = -1


def perfect_matching(neighbours: list[list[int]]) -> list[int] | None:
    """Each vertex's partner, or None if the graph has no perfect matching."""
    partner = [_NONE] * len(neighbours)
    for root in range(len(neighbours)):
        if partner[root] == _NONE and not _Tree(neighbours, partner, root).augment():
            return None
    return partner


class _Tree:
    """Paths from the unmatched vertex ``root``, whose edges are unmatched and matched by turns.

    The root is *even*, and so is the partner of each vertex that an even one reaches. An edge
    between two even vertices closes a cycle of odd length, a *blossom*. A path can go round that
    either way, so all its vertices become even, and count as one: its *base*, nearest the root.
    """

    def __init__(self, neighbours: list[list[int]], partner: list[int], root: int) -> None:
        self.neighbours = neighbours
        self.partner = partner
        self.root = root
        self.before: dict[int, int] = {}  # towards the root, over an unmatched edge
        self.merged: dict[int, int] = {}  # towards the base of a vertex's blossom
        self.even = {root}
        self.queue = deque([root])

    def augment(self) -> bool:
        """Grow until another unmatched vertex is reached, and match both. False if none is."""
        while self.queue:
            vertex = self.queue.popleft()
            for other in self.neighbours[vertex]:
                if self.partner[other] == _NONE and other != self.root:
                    self.before[other] = vertex
                    self._flip_path(other)
                    return True
            for other in self.neighbours[vertex]:
                if other in self.even:
                    if self._base(other) != self._base(vertex):
                        self._shrink(vertex, other)
                elif other not in self.before:
                    self.before[other] = vertex
                    self._make_even(self.partner[other])
        return False

    def _make_even(self, vertex: int) -> None:
        self.even.add(vertex)
        self.queue.append(vertex)

    def _flip_path(self, free: int) -> None:
        """Exchange matched and unmatched edges, from an unmatched vertex back to the root."""
        while free != _NONE:
            vertex = self.before[free]
            left_alone = self.partner[vertex]
            self.partner[free] = vertex
            self.partner[vertex] = free
            free = left_alone

    def _base(self, vertex: int) -> int:
        while vertex in self.merged:
            vertex = self.merged[vertex]
        return vertex

    def _stem(self, vertex: int) -> list[int]:
        """The even bases from a vertex to the root."""
        path = [self._base(vertex)]
        while path[-1] != self.root:
            path.append(self._base(self.before[self.partner[path[-1]]]))
        return path

    def _shrink(self, one: int, other: int) -> None:
        """Merge the blossom that an edge between these two even vertices closes."""
        shared = set(self._stem(one))
        base = next(vertex for vertex in self._stem(other) if vertex in shared)
        inside = []
        for vertex, previous in (one, other), (other, one):
            while self._base(vertex) != base:
                self.before[vertex] = previous  # the way round the other side
                previous = self.partner[vertex]
                inside += [self._base(vertex), self._base(previous)]
                if previous not in self.even:
                    self._make_even(previous)
                vertex = self.before[previous]
        self.merged.update(dict.fromkeys(inside, base))
