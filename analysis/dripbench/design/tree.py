"""The route of the mains: a tree through given points, with junctions added where they save pipe.

The shortest such tree is out of reach in general. This one starts from the shortest without junctions and
only ever improves on it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from dripbench.formulas.mains import fermat_point

_WORTH = 1e-3  # m
_ROUNDS = 2000


@dataclass
class Tree:
    """Node 0 is the root, and the first `fixed` nodes stay where they are.

    A pipe is known by the node it feeds.
    """

    points: list[complex]
    parents: dict[int, int]
    fixed: int

    @classmethod
    def spanning(cls, points: Sequence[complex]) -> "Tree":
        """Prim's: the shortest without junctions."""
        parents: dict[int, int] = {}
        while outside := [node for node in range(1, len(points)) if node not in parents]:
            pairs = ((node, parent) for node in outside for parent in (0, *parents))
            node, parent = min(pairs, key=lambda pair: abs(points[pair[0]] - points[pair[1]]))
            parents[node] = parent
        return cls(list(points), parents, len(points))

    def length(self, node: int) -> float:
        return abs(self.points[node] - self.points[self.parents[node]])

    @property
    def total_length(self) -> float:
        return sum(map(self.length, self.parents))

    def path(self, node: int) -> Iterator[int]:
        """The pipes between a node and the root."""
        while node:
            yield node
            node = self.parents[node]

    def _around(self, node: int) -> list[int]:
        """Its parent comes first."""
        children = [child for child, parent in self.parents.items() if parent == node]
        return [self.parents[node], *children] if node else children

    def add_junctions(self) -> None:
        """Wherever two pipes leave a point at less than 120°, the greatest saving first."""
        while corners := [
            (saving, node, pair)
            for node in range(self.fixed)
            for pair in combinations(self._around(node), 2)
            if (saving := self._saving(node, *pair)) > _WORTH
        ]:
            _saving, node, (first, second) = max(corners)
            junction = len(self.points)
            self.points.append(self.points[node])
            if node and first == self.parents[node]:
                self.parents |= {junction: first, node: junction, second: junction}
            else:
                self.parents |= {junction: node, first: junction, second: junction}
            self.settle()

    def _saving(self, *nodes: int) -> float:
        corner, *ends = points = [self.points[node] for node in nodes]
        junction = fermat_point(points)
        return sum(abs(end - corner) for end in ends) - sum(abs(point - junction) for point in points)

    def settle(self, prices: Mapping[int, float] | None = None) -> None:
        """Move each junction in turn to its point of least cost, until none moves."""
        junctions = {node: self._around(node) for node in range(self.fixed, len(self.points))}
        for _round in range(_ROUNDS):
            moved = 0.0
            for node, (parent, *children) in junctions.items():
                weights = [prices[pipe] if prices else 1 for pipe in (node, *children)]
                best = fermat_point([self.points[it] for it in (parent, *children)], weights)
                moved, self.points[node] = max(moved, abs(best - self.points[node])), best
            if moved < _WORTH / 100:
                return
