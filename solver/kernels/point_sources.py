"""The velocities that point sources induce, with their transpose and their gradient.

Points and sources are given as in `far_field`. Strengths are times the areas over 4 pi, and weights are (m, 3).
"""

from typing import Protocol

import numpy as np

from ...geometry.arrays import Floats, Integers
from . import far_field
from .source_tree import SourceTree, halved
from .threads import in_lanes

_LEAST_FOR_A_TREE = 7_000  # sources, and points too: with fewer, building the tree costs more than it saves
_GROUP = 384  # points, at most, that see the same branches of the tree


class PointSources(Protocol):
    def velocities(self, strengths: Floats) -> Floats: ...

    def transposed(self, weights: Floats) -> Floats: ...

    def gradients(self, strengths: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Of the weighted sum of the velocities: (m, 3) for the points, and (n, 3) for the sources' places."""


def point_sums(points: Floats, sources: Floats, twin: float | np.float32) -> PointSources:
    is_large = min(points.shape[1], sources.shape[1]) >= _LEAST_FOR_A_TREE
    return ByTree(points, sources, twin) if is_large else PairByPair(points, sources, twin)


class PairByPair:
    """Unless it is `shared` among the cores, the sums run in the thread that asks for them."""

    def __init__(
        self, points: Floats, sources: Floats, twin: float | np.float32, shared: bool = True
    ) -> None:
        self._pairs = (single(points), single(sources), np.float32(twin))
        self._points, self._sources = points.shape[1], sources.shape[1]
        self._work = shared * self._points * self._sources

    def velocities(self, strengths: Floats) -> Floats:
        arguments = (*self._pairs, single(strengths), np.empty((self._points, 3)))
        in_lanes(lambda *lane: far_field.velocities(*lane, *arguments), self._work)
        return arguments[-1]

    def transposed(self, weights: Floats) -> Floats:
        arguments = (*self._pairs, single(weights.T), np.empty(self._sources))
        in_lanes(lambda *lane: far_field.transposed(*lane, *arguments), self._work)
        return arguments[-1]

    def gradients(self, strengths: Floats, weights: Floats) -> tuple[Floats, Floats]:
        by_point, by_source = self.unit_gradients(strengths, weights)
        return by_point, strengths[:, None] * by_source

    def unit_gradients(self, strengths: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The `gradients`, with that of each source for a unit strength."""
        arguments, by_source = (
            (*self._pairs, single(strengths), single(weights.T)),
            np.empty((self._sources, 3)),
        )

        def part(lane: int, lanes: int) -> Floats:
            by_point = np.zeros((3, self._points), np.float32)
            far_field.gradients(lane, lanes, *arguments, by_point, by_source)
            return by_point

        return np.sum(in_lanes(part, 2 * self._work), axis=0, dtype=float).T, by_source


class ByTree:
    """Each group of points sees distant sources through their proxies. The transpose is exact."""

    def __init__(self, points: Floats, sources: Floats, twin: float | np.float32) -> None:
        self._tree, self._count = SourceTree(sources), points.shape[1]
        self._groups: list[tuple[Integers, Integers, PairByPair]] = []
        waiting: list[Integers] = [np.arange(self._count)]
        while waiting:
            group = waiting.pop()
            if len(group) > _GROUP:
                waiting += halved(points, group)
                continue
            seen = self._tree.seen_from(points[:, group], bool(twin))
            self._groups.append(
                (group, seen, PairByPair(points[:, group], self._tree.sources[:, seen], twin, False))
            )

    def velocities(self, strengths: Floats) -> Floats:
        every, result = self._tree.with_proxies(strengths), np.empty((self._count, 3))

        def part(lane: int, lanes: int) -> None:
            for group, seen, sums in self._groups[lane::lanes]:
                result[group] = sums.velocities(every[seen])

        in_lanes(part)
        return result

    def transposed(self, weights: Floats) -> Floats:
        def part(lane: int, lanes: int) -> Floats:
            every = np.zeros(self._tree.sources.shape[1])
            for group, seen, sums in self._groups[lane::lanes]:
                every[seen] += sums.transposed(weights[group])
            return every

        return self._tree.handed_down(np.sum(in_lanes(part), axis=0))

    def gradients(self, strengths: Floats, weights: Floats) -> tuple[Floats, Floats]:
        every, by_point = self._tree.with_proxies(strengths), np.empty((self._count, 3))

        def part(lane: int, lanes: int) -> Floats:
            by_source = np.zeros((len(every), 3))
            for group, seen, sums in self._groups[lane::lanes]:
                by_point[group], by_seen = sums.unit_gradients(every[seen], weights[group])
                by_source[seen] += by_seen
            return by_source

        return by_point, strengths[:, None] * self._tree.handed_down(np.sum(in_lanes(part), axis=0))


def single(array: Floats) -> Floats:
    return np.ascontiguousarray(array, np.float32)
