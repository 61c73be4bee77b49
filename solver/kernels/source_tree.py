"""A tree of boxes round point sources. From afar, a few proxies at a box's Chebyshev points stand for all in it.

The proxies' strengths come from polynomial interpolation, as in the treecode of Wang, Krasny and Tlupova (2020).
"""

from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Floats, Integers

_LEAF = 160  # sources, at most
_CLEARANCE = 0.8  # from a box to the points that see its proxies, in its longest edge
# A bound on the error of a box's field. That of a whole sum is about 1e-5, and smaller than a solve's tolerance.
_ERROR = 5e-4


@dataclass(frozen=True, eq=False)
class _Box:
    """`standing` are the places in the tree's sources that stand for the box from `clearance` on."""

    low: tuple[float, ...]
    high: tuple[float, ...]
    clearance: float
    standing: Integers
    own: Integers
    halves: tuple["_Box", ...]


class SourceTree:
    """`sources` is (5, n) as in `far_field`: those that were given, and then the proxies."""

    def __init__(self, sources: Floats) -> None:
        self._given = self._count = sources.shape[1]
        self.sources = np.zeros((5, 3 * self._given), np.float32)
        self.sources[:, : self._given] = sources
        # From the leaves to the root: the proxies, what they stand for, and the matrix between their strengths.
        self._steps: list[tuple[slice, Integers, Floats]] = []
        self._root = self._box(np.arange(self._given))
        self.sources = self.sources[:, : self._count]

    def seen_from(self, points: Floats, twins: bool) -> Integers:
        """The places in `sources` that stand for all the given ones, and their twins, at (3, k) points."""
        (x0, y0, z0), (x1, y1, z1) = points.min(axis=1).tolist(), points.max(axis=1).tolist()
        seen, waiting = [], [self._root]
        while waiting:
            box = waiting.pop()
            (a0, b0, c0), (a1, b1, c1) = box.low, box.high
            aside = max(b0 - y1, y0 - b1, 0.0)
            aside = min(aside, max(-b1 - y1, y0 + b0, 0.0)) if twins else aside
            if (
                max(a0 - x1, x0 - a1, 0.0) ** 2 + aside**2 + max(c0 - z1, z0 - c1, 0.0) ** 2
                > box.clearance**2
            ):
                seen.append(box.standing)
            elif box.halves:
                waiting += box.halves
            else:
                seen.append(box.own)
        return np.concatenate(seen)

    def with_proxies(self, strengths: Floats) -> Floats:
        every = np.zeros(self._count, np.float32)
        every[: self._given] = strengths
        for proxies, parts, matrix in self._steps:
            every[proxies] = matrix @ every[parts]
        return every

    def handed_down(self, values: Floats) -> Floats:
        """The transpose of `with_proxies`. It interpolates the proxies' values, and adds them to the given sources'."""
        for proxies, parts, matrix in reversed(self._steps):
            values[parts] += matrix.T @ values[proxies].astype(np.float32)
        return values[: self._given]

    def _box(self, own: Integers) -> _Box:
        places = self.sources[:3, own].astype(float)
        low, high = places.min(axis=1), places.max(axis=1)
        # Inside a source's core its field is not smooth.
        clearance = max(_CLEARANCE * (high - low).max(), 2 * np.sqrt(self.sources[4, own].max()), 1e-30)
        halves = tuple(map(self._box, halved(self.sources, own))) if len(own) > _LEAF else ()
        parts = np.concatenate([half.standing for half in halves]) if halves else own
        ratios = 2 * clearance / np.maximum(high - low, _ERROR * clearance)
        orders = np.ceil(-np.log(_ERROR) / np.arcsinh(ratios)).astype(int)
        if orders.prod() < 0.8 * len(parts) and self._count + orders.prod() <= self.sources.shape[1]:
            parts = self._proxies_for(parts, low, high, orders)
        return _Box(tuple(low.tolist()), tuple(high.tolist()), float(clearance), parts, own, halves)

    def _proxies_for(self, parts: Integers, low: Floats, high: Floats, orders: Integers) -> Integers:
        nodes, factors = [], []
        for values, start, end, order in zip(self.sources[:3, parts], low, high, orders, strict=True):
            angles, degrees = np.pi * (np.arange(order) + 0.5) / order, np.arange(order)
            nodes.append((start + end) / 2 + (end - start) / 2 * np.cos(angles))
            turned = np.arccos(
                np.clip((2 * values.astype(float) - start - end) / max(end - start, 1e-30), -1, 1)
            )
            factors.append(
                (2 * np.cos(np.outer(angles, degrees)) @ np.cos(np.outer(degrees, turned)) - 1) / order
            )
        x, y, z = (each.astype(np.float32) for each in factors)
        proxies = slice(self._count, self._count + orders.prod())
        self.sources[:3, proxies] = np.reshape(np.meshgrid(*nodes, indexing="ij"), (3, -1))
        self._steps.append((proxies, parts, (x[:, None, None] * y[:, None] * z).reshape(-1, len(parts))))
        self._count = proxies.stop
        return np.arange(proxies.start, proxies.stop)


def halved(places: Floats, chosen: Integers) -> list[Integers]:
    """The `chosen` columns of `places`, cut across the middle of their box's longest edge."""
    own = places[:3, chosen]
    along = own[np.ptp(own, axis=1).argmax()]
    is_first = along < (along.min() + along.max()) / 2
    return [chosen[is_first], chosen[~is_first]] if is_first.any() else np.array_split(chosen, 2)
