"""A first triangulation of a trimmed face: a grid along its parameter lines, sewn to its outline.

Open CASCADE's own mesher leaves holes in long, unevenly parametrised faces, which hulls are made of.
"""

from collections.abc import Callable, Sequence
from itertools import chain, pairwise

import numpy as np
from scipy.spatial import Delaunay, KDTree

from ..geometry.arrays import Booleans, Floats, Integers
from ..geometry.mesh.triangles import cross, spans
from .refinement import Surface

_TEST_LINES = 9
_GRID_SLACK = 3.0  # times the deflection: a grid is fine everywhere, so the rest is left to local refinement
_MOST_SAMPLES = 2000
_MOST_GRID_POINTS = 100_000


def sampled(
    curves: Callable[[Floats], Floats], breaks: Floats, deflection: float, longest: float
) -> tuple[Floats, Floats]:
    """Parameters, `breaks` among them, whose chords are short and close to every one of a bundle of curves.

    `curves` takes n parameters and gives (n, curves, 3) points. The points at the parameters are returned too.
    """
    at = np.linspace(breaks[0], breaks[-1], 5)
    at = np.union1d(breaks, at[np.abs(at[:, None] - breaks).min(axis=1) > 0.02 * np.ptp(breaks)])
    points = curves(at)
    open_spans = np.arange(len(at) - 1)
    while len(open_spans) and len(at) < _MOST_SAMPLES:
        start, end = points[open_spans], points[open_spans + 1]
        middle = (at[open_spans] + at[open_spans + 1]) / 2
        exact = curves(middle)
        chords = np.linalg.norm(end - start, axis=2)
        sag = np.linalg.norm(cross(exact - start, end - start), axis=2) / chords.clip(min=1e-300)
        uneven = np.linalg.norm(exact - (start + end) / 2, axis=2) > 0.2 * chords + 8 * deflection
        split = ((sag > deflection) | (chords > longest) | uneven).any(axis=1)
        split &= middle - at[open_spans] > 1e-7 * np.ptp(breaks)
        if not split.any():
            break
        places = open_spans[split] + 1
        at, points = np.insert(at, places, middle[split]), np.insert(points, places, exact[split], axis=0)
        inserted = places + np.arange(len(places))
        open_spans = np.sort(np.concatenate([inserted - 1, inserted]))
    return at, points


def triangulated(
    surface: Surface, outlines: Sequence[Floats], kinks: Sequence[Floats], deflection: float, longest: float
) -> tuple[Floats, Floats, Integers]:
    """Points, their parameters, and triangles that run anticlockwise in the parameters.

    Each outline is a closed loop of (n, 5) rows u, v, x, y, z. `kinks` are the u and the v of knuckle lines.
    """
    rim = np.concatenate(outlines)
    starts = np.cumsum([0, *map(len, outlines)])
    ahead = np.concatenate([np.roll(np.arange(a, b), -1) for a, b in pairwise(starts)])
    segments = np.column_stack([np.arange(len(rim)), ahead])
    box = np.array([rim[:, :2].min(axis=0), rim[:, :2].max(axis=0)])
    lines = [_grid_lines(surface, box, axis, kinks[axis], deflection, longest) for axis in range(2)]

    def unrolled(uv: Floats) -> Floats:
        return np.column_stack([np.interp(uv[:, axis], *lines[axis]) for axis in range(2)])

    stride = 1 + int(np.sqrt(len(lines[0][0]) * len(lines[1][0]) / _MOST_GRID_POINTS))
    grid = np.stack(np.meshgrid(*(at[1:-1:stride] for at, _ in lines)), axis=-1).reshape(-1, 2)
    grid = grid[_is_well_inside(unrolled(grid), unrolled(rim)[segments])]
    nodes = np.concatenate([rim, np.column_stack([grid, surface(grid)])])
    for remaining in reversed(range(7)):
        flat = unrolled(nodes)
        triangles = _delaunay(flat)
        edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2)
        missing = ~np.isin(_keys(segments), _keys(edges))
        missing &= np.linalg.norm(flat[segments[:, 0]] - flat[segments[:, 1]], axis=1) > deflection
        if not missing.any() or not remaining:
            break
        # A piece of the outline that is halved often enough becomes an edge of the triangulation.
        middles = len(nodes) + np.arange(missing.sum())
        nodes = np.concatenate([nodes, nodes[segments[missing]].mean(axis=1)])
        segments = np.concatenate([segments, np.column_stack([middles, segments[missing, 1]])])
        segments[np.flatnonzero(missing), 1] = middles
    return nodes[:, 2:], nodes[:, :2], triangles[_is_inside(flat[triangles].mean(axis=1), flat[segments])]


def _grid_lines(
    surface: Surface, box: Floats, axis: int, kinks: Floats, deflection: float, longest: float
) -> tuple[Floats, Floats]:
    """The parameters of the grid along one direction, and the mean distance along the surface to each."""
    (first, last), across = box[:, axis], np.linspace(box[0, 1 - axis], box[1, 1 - axis], _TEST_LINES)

    def curves(at: Floats) -> Floats:
        uv = np.empty((len(at), _TEST_LINES, 2))
        uv[:, :, axis], uv[:, :, 1 - axis] = at[:, None], across
        return surface(uv.reshape(-1, 2)).reshape(len(at), _TEST_LINES, 3)

    margin = 1e-4 * (last - first)
    breaks = np.array([first, *kinks[(kinks > first + margin) & (kinks < last - margin)], last])
    at, points = sampled(curves, breaks, _GRID_SLACK * deflection, 0.8 * longest)
    steps = np.linalg.norm(np.diff(points, axis=0), axis=2).mean(axis=1).clip(min=0.1 * deflection)
    return at, np.concatenate([[0.0], np.cumsum(steps)])


def _keys(edges: Integers) -> Integers:
    return edges.min(axis=1).astype(np.int64) << 32 | edges.max(axis=1)


def _delaunay(flat: Floats) -> Integers:
    # Far corners keep a straight outline off the convex hull, where it would give triangles of no area.
    far = flat.mean(axis=0) + 3.0 * np.ptp(flat) * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    # A slight shear settles which diagonal each rectangle of the grid gets, and spares Qhull the ties.
    triangles = Delaunay(np.concatenate([flat, far]) @ [[1.0, 0.0], [1e-3, 1.0]]).simplices.astype(np.int64)
    return triangles[triangles.max(axis=1) < len(flat)]


def _is_inside(points: Floats, segments: Floats) -> Booleans:
    """Whether a ray from each of (n, 2) points crosses the (k, 2, 2) outline an odd number of times."""
    order = np.argsort(points[:, 0])
    first, last = np.searchsorted(points[order, 0], np.sort(segments[:, :, 0], axis=1).T)
    owner, place = spans(first, last)
    (u0, v0), (u1, v1) = segments[owner].transpose(1, 2, 0)
    u, v = points[order[place]].T
    return (
        np.bincount(order[place][v0 + (u - u0) / (u1 - u0) * (v1 - v0) > v], minlength=len(points)) % 2 == 1
    )


def _is_well_inside(points: Floats, segments: Floats) -> Booleans:
    """Inside, and not so near a piece of the outline as to make a sliver with it."""
    inside = _is_inside(points, segments)
    if inside.any():
        lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
        tree = KDTree(points)
        for fraction in np.linspace(0.1, 0.9, 5):
            along = segments[:, 0] + fraction * (segments[:, 1] - segments[:, 0])
            inside[list(chain.from_iterable(tree.query_ball_point(along, 0.15 * lengths)))] = False
    return inside
