"""Rays along an axis through a triangle mesh, in time linear in the triangles and the rays."""

import numpy as np

from ..arrays import Floats, Integers
from .compiling import count_below, kernel, plain


def extremes(corners: Floats, axis: int, points: Floats) -> tuple[Floats, Floats]:
    """The lowest and highest `axis` coordinate at which a line through each of (n, 3) points meets the mesh.

    They are +inf and -inf where it meets nothing.
    """
    return _cast(corners, axis, points, np.zeros(0), 0.0)


def highest_rank_at(corners: Floats, ranks: Integers, axis: int, points: Floats, window: float) -> Floats:
    """The highest rank of the triangles that pass within `window` of each point along `axis`; else -inf."""
    return _cast(corners, axis, points, np.asarray(ranks, dtype=float), window)[1]


def _cast(corners: Floats, axis: int, points: Floats, ranks: Floats, window: float) -> tuple[Floats, Floats]:
    first, second = (other for other in range(3) if other != axis)
    u, v = (np.ascontiguousarray(points[:, other], dtype=float) for other in (first, second))
    if not len(u):
        return u, v
    # Bins hold equal fractions of the rays, which crowd where the mesh is seen edge on.
    count = int(np.sqrt(len(u) / 2)) + 1
    stride = max(1, count // 8)
    samples = (np.sort(w[::stride]) for w in (u, v))
    u_walls, v_walls = (np.unique(w[np.arange(1, count) * len(w) // count]) for w in samples)
    cell = np.searchsorted(u_walls, u) * (len(v_walls) + 1) + np.searchsorted(v_walls, v)
    order = np.argsort(cell, kind="stable")
    starts = np.searchsorted(cell[order], np.arange((len(u_walls) + 1) * (len(v_walls) + 1) + 1))
    u, v, w = u[order], v[order], plain(points[order, axis])
    low, high = np.full(len(u), np.inf), np.full(len(u), -np.inf)
    _sweep(plain(corners), axis, u, v, w, u_walls, v_walls, starts, plain(ranks), float(window), low, high)
    low[order], high[order] = low.copy(), high.copy()
    return low, high


@kernel
def _sweep(
    corners: Floats,
    axis: int,
    u: Floats,
    v: Floats,
    w: Floats,
    u_walls: Floats,
    v_walls: Floats,
    starts: Integers,
    ranks: Floats,
    window: float,
    low: Floats,
    high: Floats,
) -> None:
    i, j = int(axis == 0), 2 - int(axis == 2)
    for t in range(len(corners)):
        u0, v0, w0 = corners[t, 0, i], corners[t, 0, j], corners[t, 0, axis]
        u1, v1, w1 = corners[t, 1, i], corners[t, 1, j], corners[t, 1, axis]
        u2, v2, w2 = corners[t, 2, i], corners[t, 2, j], corners[t, 2, axis]
        area = (u1 - u0) * (v2 - v0) - (u2 - u0) * (v1 - v0)
        if abs(area) <= 1e-12 * ((u1 - u0) ** 2 + (v1 - v0) ** 2 + (u2 - u0) ** 2 + (v2 - v0) ** 2):
            continue
        bottom, top = count_below(v_walls, min(v0, v1, v2)), count_below(v_walls, max(v0, v1, v2))
        left, right = count_below(u_walls, min(u0, u1, u2)), count_below(u_walls, max(u0, u1, u2))
        for column in range(left, right + 1):
            row = column * (len(v_walls) + 1)
            for ray in range(starts[row + bottom], starts[row + top + 1]):
                b = ((u[ray] - u0) * (v2 - v0) - (u2 - u0) * (v[ray] - v0)) / area
                c = ((u1 - u0) * (v[ray] - v0) - (u[ray] - u0) * (v1 - v0)) / area
                if b >= -1e-9 and c >= -1e-9 and b + c <= 1.0 + 1e-9:
                    depth = w0 + b * (w1 - w0) + c * (w2 - w0)
                    if not len(ranks):
                        low[ray], high[ray] = min(low[ray], depth), max(high[ray], depth)
                    elif abs(depth - w[ray]) <= window:
                        high[ray] = max(high[ray], ranks[t])


def depth_maps(corners: Floats, axis: int, first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """`extremes` on the grid of `first` by `second`, which lie on the two other axes in their order."""
    points = np.insert(np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1), axis, 0.0, axis=-1)
    low, high = extremes(corners, axis, points.reshape(-1, 3))
    return low.reshape(points.shape[:2]), high.reshape(points.shape[:2])


def cell_centres(values: Floats, count: int) -> Floats:
    """The middles of `count` equal cells that span `values`."""
    return values.min() + np.ptp(values) * (np.arange(count) + 0.5) / count
