"""Cutting, splitting and welding triangle meshes. `corners` is always (m, 3, 3): triangle, corner, axis."""

import numpy as np

from ..arrays import Booleans, Floats, Integers

_BATCH = 100_000


def batches(rows: np.ndarray) -> list[np.ndarray]:
    """The rows in one or more runs, so that work on a large mesh needs little memory at a time."""
    return np.split(rows, range(_BATCH, len(rows), _BATCH))


def cross(a: Floats, b: Floats) -> Floats:
    """`np.cross` of two (..., 3) arrays of one shape, at a fraction of its cost for each call."""
    product = np.empty(a.shape)
    for axis, (i, j) in enumerate(((1, 2), (2, 0), (0, 1))):
        np.subtract(a[..., i] * b[..., j], a[..., j] * b[..., i], out=product[..., axis])
    return product


def area_vectors(corners: Floats) -> Floats:
    """(m, 3) normals whose lengths are the triangles' areas."""
    return 0.5 * cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def bounds(points: Floats) -> Floats:
    """The (2, 3) least and greatest coordinates of (..., 3) points. Axis by axis is several times as fast."""
    flat = points.reshape(-1, 3).T
    return np.array([[values.min() for values in flat], [values.max() for values in flat]])


def rotated(points: Floats, axes: Floats) -> Floats:
    """(..., 3) points on the axes that are the rows of `axes`, in one product rather than one for each triangle."""
    return (points.reshape(-1, 3) @ axes.T).reshape(points.shape)


def _rolled(rows: np.ndarray, first: Integers) -> np.ndarray:
    """Each triangle with its corner `first` in front, and its winding kept."""
    return rows[np.arange(len(rows))[:, None], (first[:, None] + np.arange(3)) % 3]


def _crossing(start: Floats, end: Floats, axis: int, level: float | Floats) -> Floats:
    fraction = (level - start[:, axis]) / (end[:, axis] - start[:, axis])
    point = start + fraction[:, None] * (end - start)
    point[:, axis] = level
    return point


def clip(corners: Floats, axis: int, level: float, keep_above: bool = False) -> tuple[Floats, Integers]:
    """The parts below (or above) a plane, and the triangle that each came from. One in the plane is dropped."""
    inside = corners[:, :, axis] > level if keep_above else corners[:, :, axis] < level
    count = inside[:, 0].astype(np.int8) + inside[:, 1] + inside[:, 2]
    whole, tips, bases = (np.flatnonzero(count == n) for n in (3, 1, 2))
    a, b, c = _rolled(corners[tips], inside[tips].argmax(axis=1)).transpose(1, 0, 2)
    tip = np.stack([a, _crossing(b, a, axis, level), _crossing(c, a, axis, level)], axis=1)
    a, b, c = _rolled(corners[bases], inside[bases].argmin(axis=1)).transpose(1, 0, 2)
    ab, ac = _crossing(a, b, axis, level), _crossing(a, c, axis, level)
    pieces = [corners[whole], tip, np.stack([ab, b, c], axis=1), np.stack([ab, c, ac], axis=1)]
    return np.concatenate(pieces), np.concatenate([whole, tips, bases, bases])


def spans(first: Integers, last: Integers) -> tuple[Integers, Integers]:
    """Every pair of a row and a number from that row's `first` up to its `last`, which is left out."""
    count = last - first
    row = np.repeat(np.arange(len(first)), count)
    return row, (first - np.cumsum(count) + count)[row] + np.arange(len(row))


def slices(corners: Floats, axis: int, levels: Floats) -> tuple[Floats, Integers]:
    """The (k, 2, 3) segments in which planes at ascending `levels` cut the triangles, and each one's plane.

    A segment runs along (axis x normal). A corner exactly on a plane counts as above it.
    """
    a, b, c = corners[:, :, axis].T
    first = np.searchsorted(levels, np.minimum(np.minimum(a, b), c), side="right")
    owner, plane = spans(first, np.searchsorted(levels, np.maximum(np.maximum(a, b), c), side="right"))
    cut, level = corners[owner], levels[plane]
    below = cut[:, :, axis] < level[:, None]
    lone_is_below = below.sum(axis=1) == 1
    a, b, c = _rolled(cut, (below == lone_is_below[:, None]).argmax(axis=1)).transpose(1, 0, 2)
    segments = np.stack([_crossing(a, b, axis, level), _crossing(a, c, axis, level)], axis=1)
    segments[lone_is_below] = segments[lone_is_below, ::-1]
    return segments, plane


def shared_corners(corners: Floats) -> tuple[Floats, Integers]:
    """The distinct ones of (n, 3) corners, which are about a sixth of them, and each one's index among those."""
    # Sorting by one number is quick. Where two points happen to share it, a repeated one is only kept twice.
    with np.errstate(invalid="ignore", over="ignore"):
        order = np.argsort(np.sum(corners * np.array([1.0, np.pi, np.e]), axis=1))
    ordered = corners[order]
    is_new = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    index = np.empty(len(corners), np.int64)
    index[order] = np.cumsum(is_new) - 1
    return ordered[is_new], index


def weld(points: Floats, tolerance: float) -> tuple[Floats, Integers]:
    """The distinct points on a grid of `tolerance`, and each given point's index among them."""
    if not len(points):
        return points, np.zeros(0, dtype=np.int64)
    # The odd offset keeps round coordinates away from the borders of the grid's cells.
    cells = [np.floor((values - values.min()) / tolerance + 0.3719).astype(np.int64) for values in points.T]
    order = np.lexsort(cells)
    new = np.arange(len(points)) == 0
    while cells:
        new[1:] |= np.diff(cells.pop()[order]) != 0
    index = np.empty(len(points), dtype=np.int64)
    index[order] = np.cumsum(new) - 1
    return points[order[new]], index


def indexed(corners: Floats, tolerance: float) -> tuple[Floats, Integers, Booleans]:
    """Welded vertices, their triangles, and which of the given ones those are: collapsed ones are dropped."""
    vertices, index = weld(corners.reshape(-1, 3), tolerance)
    triangles = index.reshape(-1, 3)
    sound = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    return *compacted(vertices, triangles[sound]), sound


def compacted(vertices: Floats, triangles: Integers) -> tuple[Floats, Integers]:
    """The same triangles without the vertices that none of them uses."""
    used = np.zeros(len(vertices), dtype=bool)
    used[triangles] = True
    return vertices[used], (np.cumsum(used) - 1)[triangles]


def edges_of(triangles: Integers) -> tuple[Integers, Integers, Integers]:
    """The (e, 2) distinct edges, the (m, 3) edge from each corner to the next, and each edge's triangle count."""
    keys, sides, uses = np.unique(side_keys(triangles), return_inverse=True, return_counts=True)
    return np.column_stack(np.divmod(keys, 1 << 32)), sides.reshape(-1, 3), uses


def side_keys(triangles: Integers) -> Integers:
    """A number for each side, the same for sides with the same ends. Side 3 t + c runs from corner c of triangle t."""
    keys = np.empty(triangles.shape, dtype=np.int64)
    for corner in range(3):
        start, end = triangles[:, corner], triangles[:, (corner + 1) % 3]
        keys[:, corner] = np.minimum(start, end).astype(np.int64) << 32 | np.maximum(start, end)
    return keys.ravel()


def sorted_sides(triangles: Integers) -> tuple[Integers, Booleans]:
    """The sides in the order of their keys, and whether each but the last has the same ends as the next."""
    keys = side_keys(triangles)
    order = np.argsort(keys)
    keys = keys[order]
    return order, keys[1:] == keys[:-1]


def neighbours(triangles: Integers) -> Integers:
    """(k, 2) sides that two triangles share and no third does, numbered as in `side_keys`."""
    order, same = sorted_sides(triangles)
    same = np.concatenate([[False], same, [False]])
    first = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    return np.column_stack([order[first], order[first + 1]])


def bisect(vertices: Floats, triangles: Integers, middles: Integers) -> tuple[Integers, Integers]:
    """Split triangles at new vertices, given (m, 3) for each side or -1. Also gives each piece's parent.

    The longest marked side goes first, which keeps the pieces well shaped.
    """
    parents = np.arange(len(triangles))
    done, done_parents = [], []
    while len(triangles):
        marked = (middles >= 0).any(axis=1)
        done.append(triangles[~marked])
        done_parents.append(parents[~marked])
        triangles, middles, parents = triangles[marked], middles[marked], np.tile(parents[marked], 2)
        lengths = np.linalg.norm(vertices[np.roll(triangles, -1, axis=1)] - vertices[triangles], axis=2)
        first = np.where(middles >= 0, lengths, -1.0).argmax(axis=1)
        (a, b, c), (ab, bc, ca) = _rolled(triangles, first).T, _rolled(middles, first).T
        none = np.full_like(a, -1)
        triangles = np.concatenate([np.column_stack([a, ab, c]), np.column_stack([ab, b, c])])
        middles = np.concatenate([np.column_stack([none, none, ca]), np.column_stack([none, bc, none])])
    return np.concatenate(done), np.concatenate(done_parents)


def subdivided(
    vertices: Floats, triangles: Integers, longest: float, most: int = 1_000_000
) -> tuple[Floats, Integers, Integers]:
    """The same surface with no edge over `longest`, or as near as `most` triangles allow, and their parents."""
    parents = np.arange(len(triangles))
    while len(triangles) < most:
        edges, sides, _ = edges_of(triangles)
        lengths = np.linalg.norm(vertices[edges[:, 0]] - vertices[edges[:, 1]], axis=1)
        # Longest first: halving every long edge at once would copy each sliver four times.
        split = lengths > max(longest, 0.6 * lengths.max())
        if not split.any():
            break
        middles = np.where(split, len(vertices) + np.cumsum(split) - 1, -1)
        vertices = np.concatenate([vertices, vertices[edges[split]].mean(axis=1)])
        triangles, parent = bisect(vertices, triangles, middles[sides])
        parents = parents[parent]
    return vertices, triangles, parents
