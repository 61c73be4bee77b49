"""Fair covers for the holes in a starboard skin. A rim is an (n, 3) polyline that runs as its cover is wound."""

import heapq

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from ..arrays import Booleans, Floats, Integers
from .holes import least_area_fill
from .triangles import area_vectors, bounds, subdivided

_SPACING = 0.007  # of the length, between the points inside a cover
_MOST_SEARCHED = 400  # corners
_MOST_FITTED = 400  # points
_MOST_SPLITS = 4
_STRETCH = 3.0  # a hull's shape changes about this much more slowly along it than around it


def cover(rim: Floats, skin: Floats, length: float) -> Floats:
    """(k, 3, 3) triangles across a closed `rim`, which carry on the shape of the (m, 3, 3) `skin` around it."""
    rim = rim[np.linalg.norm(rim - np.roll(rim, 1, axis=0), axis=1) > 1e-7 * length]
    if len(rim) < 3:
        return skin[:0]
    if (faired := _faired(rim, skin, length)) is not None:
        return faired
    few = len(rim) <= _MOST_SEARCHED
    fill = least_area_fill(rim, np.zeros((0, 2), dtype=np.int64), np.arange(len(rim))) if few else None
    points, triangles, _ = subdivided(rim, _zipped(rim) if fill is None else fill, 1.6 * _SPACING * length)
    return points[triangles]


def cover_to_centreplane(rim: Floats, skin: Floats, length: float) -> Floats:
    """The same for a `rim` whose two ends are in the centreplane."""
    start, end = rim[[-1, 0]] * [1.0, 0.0, 1.0]
    return cover(np.concatenate([rim, [start], _profile(start, end, skin, length), [end]]), skin, length)


def strip_to_centreplane(rim: Floats) -> Floats:
    """A level cover for a narrow slot along the centreplane, which may turn a corner, as at a transom."""
    inner = rim * [1.0, 0.0, 1.0]
    halves = ((rim[:-1], rim[1:], inner[1:]), (rim[:-1], inner[1:], inner[:-1]))
    return np.concatenate([np.stack(half, axis=1) for half in halves])


def spanned_area(rim: Floats) -> Floats:
    """The area vector of any surface across a `rim` that is closed by a straight line."""
    return 0.5 * np.cross(rim - rim[0], np.roll(rim, -1, axis=0) - rim[0]).sum(axis=0)


def _profile(start: Floats, end: Floats, skin: Floats, length: float) -> Floats:
    """Points between two in the centreplane, on a cubic that carries on the keel or the stem beyond each."""
    chord = float(np.linalg.norm(end - start))
    points = skin.reshape(-1, 3)
    points = points[points[:, 1] < 1e-4 * length] * [1.0, 0.0, 1.0]
    slopes = []
    for here, there in ((start, end), (end, start)):
        away = np.linalg.norm(points - here, axis=1)
        behind = (away < 3 * _SPACING * length) & ((points - here) @ (there - here) < 0.0)
        onward = (here - points[behind]).sum(axis=0) if behind.any() else there - here
        slopes.append(chord * onward / max(float(np.linalg.norm(onward)), 1e-300))
    t = np.linspace(0.0, 1.0, int(chord / (_SPACING * length)) + 3)[1:-1, None]
    blend = t * t * (3 - 2 * t)
    curve = start + blend * (end - start) + t * (1 - t) * ((1 - t) * slopes[0] + t * slopes[1])
    return curve.clip(min=[-np.inf, 0.0, skin[:, :, 2].min()])


def _faired(rim: Floats, skin: Floats, length: float) -> Floats | None:
    """A thin-plate spline over the rim's mean plane, through the rim and the skin beside it.

    None for a slot that has no room for points inside it, and for a rim that folds over in that plane.
    """
    from scipy.interpolate import RBFInterpolator

    spacing, across = _SPACING * length, spanned_area(rim)
    if (area := float(np.linalg.norm(across))) < spacing**2:
        return None
    normal = across / area
    along = np.eye(3)[0 if abs(normal[0]) < 0.9 else 2]
    along = (along - normal * (along @ normal)) / np.sqrt(1.0 - (along @ normal) ** 2)
    axes = np.array([along, np.cross(normal, along), normal])
    outline = rim @ axes.T
    grid = np.mgrid[tuple(slice(axis.min(), axis.max(), spacing) for axis in outline.T[:2])].reshape(2, -1).T
    grid = grid[_encloses(outline, grid) & (KDTree(outline[:, :2]).query(grid)[0] > 0.8 * spacing)]
    if not len(grid) or (plan := _triangulated(outline, grid, area)) is None:
        return None
    outline, triangles = plan
    around = _beside(rim, skin, normal, 3 * spacing) @ axes.T
    known = np.concatenate([outline, around[~_encloses(outline, around)]])
    stretch = np.array([_STRETCH if abs(normal[0]) < 0.5 else 1.0, 1.0]) * spacing
    cell = 0.25
    while (
        len(apart := np.unique(known[:, :2] // (cell * stretch), axis=0, return_index=True)[1]) > _MOST_FITTED
    ):
        cell *= 1.3
    spline = RBFInterpolator(known[apart, :2] / stretch, known[apart, 2], smoothing=1e-3)
    # A spline swings past a flat of side or bottom, and may do so past the centreplane.
    least, most = bounds(skin)
    inside = (np.column_stack([grid, spline(grid / stretch)]) @ axes).clip(
        [-np.inf, 0.0, least[2]], [np.inf, most[1], np.inf]
    )
    return np.concatenate([outline @ axes, inside])[triangles].clip(min=[-np.inf, 0.0, -np.inf])


def _beside(rim: Floats, skin: Floats, normal: Floats, reach: float) -> Floats:
    """The centres of those triangles within `reach` that face as the cover does, and run smoothly up to its rim."""
    centres = skin.mean(axis=1)
    distance, nearest = KDTree(rim).query(centres, distance_upper_bound=reach)
    near = np.isfinite(distance)
    centres, normals = centres[near], area_vectors(skin[near])
    areas = np.linalg.norm(normals, axis=1)
    step = np.abs(np.einsum("ka,ka->k", centres - rim[nearest[near]], normals))
    return centres[(normals @ normal > 0.3 * areas) & (step < 0.2 * distance[near] * areas)]


def _triangulated(outline: Floats, inner: Floats, area: float) -> tuple[Floats, Integers] | None:
    """Anticlockwise triangles that fill an (n, 3) `outline` of this `area` in plan, through `inner` points too.

    Also gives the outline, in which the sides that the triangles would cross have been split.
    """
    for rounds_left in range(_MOST_SPLITS, -1, -1):
        points, own = np.concatenate([outline[:, :2], inner]), np.arange(len(outline))
        try:
            triangles = Delaunay(points - points.mean(axis=0)).simplices.astype(np.int64)
        except QhullError:
            return None
        sides = triangles * len(points) + np.roll(triangles, -1, axis=1)
        crossed = np.flatnonzero(~np.isin(own * len(points) + np.roll(own, -1), sides))
        if not len(crossed) or not rounds_left:
            break
        outline = np.insert(
            outline, crossed + 1, (outline + np.roll(outline, -1, axis=0))[crossed] / 2, axis=0
        )
    corners = np.pad(points, ((0, 0), (0, 1)))[triangles]
    areas = area_vectors(corners)[:, 2]
    inside = _encloses(outline, corners.mean(axis=1)) & (areas > 1e-12 * area)
    return (outline, triangles[inside]) if abs(areas[inside].sum() - area) < 0.1 * area else None


def _encloses(outline: Floats, points: Floats) -> Booleans:
    """Whether each point is inside a polygon, by the first two coordinates of both."""
    inside = np.zeros(len(points), dtype=bool)
    x, y = points[:, 0], points[:, 1]
    for (x0, y0), (x1, y1) in zip(outline[:, :2], np.roll(outline[:, :2], -1, axis=0), strict=True):
        if y0 != y1:
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside


def _zipped(loop: Floats) -> Integers:
    """Cut off the sharpest corner again and again, which zips up a long slot from its ends."""
    count = len(loop)
    before, after = [(k - 1) % count for k in range(count)], [(k + 1) % count for k in range(count)]

    def entry(k: int) -> tuple[float, int, int, int]:
        back, ahead = loop[before[k]] - loop[k], loop[after[k]] - loop[k]
        cosine = back @ ahead / max(float(np.linalg.norm(back) * np.linalg.norm(ahead)), 1e-300)
        return -float(cosine), k, before[k], after[k]

    queue = sorted(entry(k) for k in range(count))
    ears: list[tuple[int, int, int]] = []
    while len(ears) < count - 2:
        _, k, back, ahead = heapq.heappop(queue)
        if (before[k], after[k]) == (back, ahead):
            ears.append((back, k, ahead))
            after[back], before[ahead], before[k] = ahead, back, -1
            heapq.heappush(queue, entry(back))
            heapq.heappush(queue, entry(ahead))
    return np.array(ears)
