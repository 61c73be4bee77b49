"""The closed hull that a RANS mesher needs: the skin sewn, capped at deck and transom, and mirrored."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..errors import InputError
from ..messages import Message
from .arrays import Floats, Integers
from .hull import Hull
from .mesh.holes import least_area_fill
from .mesh.seams import ONE_POINT, groups, loops, neighbours, open_edges, sewn
from .mesh.triangles import area_vectors, bisect, edges_of

REGIONS = ("hull", "deck", "transom")
HULL, DECK, TRANSOM = range(3)

_CREASE = np.cos(np.radians(30))
_MOST_LEFT_OUT = 0.02
_STEEPEST_SHEER = 1 / 3


@dataclass(frozen=True, eq=False)
class ClosedHull:
    """Triangles in the hull's frame with outward normals. `regions` gives each one's index into `REGIONS`."""

    vertices: Floats
    triangles: Integers
    regions: Integers

    @property
    def volume(self) -> float:
        corners = self.vertices[self.triangles]
        return float(area_vectors(corners)[:, 1] @ corners[:, :, 1].mean(axis=1))

    def with_cap(self, points: Floats, triangles: Integers, region: int) -> Self:
        """More triangles, in which the number `len(vertices)` stands for the first of the new `points`."""
        return type(self)(
            np.concatenate([self.vertices, points]),
            np.concatenate([self.triangles, triangles]),
            np.concatenate([self.regions, np.full(len(triangles), region)]),
        )


def close_hull(hull: Hull, freeboard: float | None = None) -> ClosedHull:
    """Both sides, watertight: every edge has two triangles, which run it in opposite directions.

    An open deck edge that is everywhere lower than `freeboard` metres is carried straight up to that height.
    """
    half = _clear_of_centreplane(closed_half(hull, freeboard))
    count = len(half.vertices)
    off_plane = half.vertices[:, 1] > 0
    mirror = np.where(off_plane, count + np.cumsum(off_plane) - 1, np.arange(count))
    return ClosedHull(
        np.concatenate([half.vertices, half.vertices[off_plane] * [1, -1, 1]]),
        np.concatenate([half.triangles, mirror[half.triangles[:, ::-1]]]),
        np.tile(half.regions, 2),
    )


def closed_half(hull: Hull, freeboard: float | None = None) -> ClosedHull:
    """The starboard half, open only at the centreplane. The file's own deck and transom are kept."""
    vertices, triangles = sewn(hull.vertices, hull.triangles, has_knife_edges=hull.is_catamaran)
    _refuse_loose_parts(hull, vertices[triangles])
    half = ClosedHull(vertices, triangles, _regions(vertices, triangles))
    edges = edges_of(triangles)[0]
    for loop in loops(open_edges(triangles)[0][:, ::-1]):
        on_plane = np.flatnonzero(vertices[loop, 1] == 0)
        if len(on_plane) < 2:
            half = _spanned(half, edges, loop, freeboard) if hull.is_catamaran else _filled(half, edges, loop)
            continue
        twice = np.tile(loop, 2)
        for start, end in zip(on_plane, np.r_[on_plane[1:], on_plane[0] + len(loop)], strict=True):
            if end - start > 1:
                half = (_spanned if hull.is_catamaran else _capped)(
                    half, edges, twice[start : end + 1], freeboard
                )
    return half


def transom_corner(rim: Floats) -> int:
    """Where the deck edge ends on (n, 3) rim points that run from the stern's centreline forward; 0 without transom."""
    length = np.ptp(rim[:, 0])
    reach = np.where(
        rim[:, 0] > rim[:, 0].max() - length / 4, rim[:, 0] + rim[:, 2] / _STEEPEST_SHEER, -np.inf
    )
    corner = int(reach.argmax())
    return corner if rim[corner, 2] - rim[0, 2] > 1e-4 * length else 0


def _refuse_loose_parts(hull: Hull, kept: Floats) -> None:
    whole, part = (
        np.linalg.norm(area_vectors(c), axis=1).sum() for c in (hull.vertices[hull.triangles], kept)
    )
    if part < (1 - _MOST_LEFT_OUT) * whole:
        raise InputError.about(
            hull.path or hull.name,
            f"cannot be sewn into one skin: {100 * (1 - part / whole):.0f} % of its area lies in patches that "
            "overlap the rest or do not reach it.",
            Message("Close the gaps in CAD, or leave loose parts out with {option.exclude}."),
        )


def _regions(vertices: Floats, triangles: Integers) -> Integers:
    """A deck or a transom is a patch between creases that faces up, or aft at the stern."""
    corners = vertices[triangles]
    normals = area_vectors(corners)
    areas = np.linalg.norm(normals, axis=1)
    pairs, _ = neighbours(triangles)
    smooth = np.einsum("ka,ka->k", *normals[pairs.T]) > _CREASE * areas[pairs].prod(axis=1)
    patch = groups(pairs[smooth], len(triangles))
    size = np.maximum(np.bincount(patch, areas), 1e-300)
    aft, up = (np.bincount(patch, normals[:, axis]) / size for axis in (0, 2))
    x, z = (np.bincount(patch, areas * corners[:, :, axis].mean(axis=1)) / size for axis in (0, 2))
    top = np.full(len(size), -np.inf)
    np.maximum.at(top, patch, corners[:, :, 2].max(axis=1))
    length = np.ptp(vertices[:, 0])
    afloat = -1e-4 * length
    at_stern = x > vertices[:, 0].max() - 0.1 * length
    kinds = np.select(
        [(aft > 0.5) & at_stern & (top > afloat), (up > 0.5) & (z > afloat)], [TRANSOM, DECK], HULL
    )
    # Slivers have no normal to speak of, so they take the region of what surrounds them.
    regions = np.where(size > 1e-4 * size.sum(), kinds, -1)[patch]
    while len(pairs := pairs[(regions[pairs] < 0).any(axis=1)]):
        known = regions[pairs].max(axis=1, keepdims=True)
        if known.max() < 0:
            break
        np.maximum.at(regions, pairs, known)
    return np.maximum(regions, HULL)


def _fan(path: Integers, apex: int | Integers) -> Integers:
    return np.column_stack([path[:-1], path[1:], np.broadcast_to(apex, len(path) - 1)])


def _filled(half: ClosedHull, edges: Integers, loop: Integers, region: int | None = None) -> ClosedHull:
    """A hole in the skin, closed by the least area or, failing that, by a fan from its middle."""
    beside = half.regions[(half.triangles == loop[0]).any(axis=1)][0] if region is None else region
    if (fill := least_area_fill(half.vertices, edges, loop)) is not None:
        return half.with_cap(np.empty((0, 3)), fill, beside)
    fan = _fan(np.r_[loop, loop[0]], len(half.vertices))
    return half.with_cap(half.vertices[loop].mean(axis=0, keepdims=True), fan, beside)


def _capped(half: ClosedHull, edges: Integers, rim: Integers, freeboard: float | None) -> ClosedHull:
    """An opening that reaches the centreplane at both ends of `rim`. The rim of the deck runs forward."""
    points = half.vertices[rim]
    length = np.ptp(half.vertices[:, 0])
    if points[0, 0] - points[-1, 0] < length / 2 or points[:, 2].max() < -1e-4 * length:
        at_stern = points[:, 0].min() > half.vertices[:, 0].max() - 0.1 * length
        is_transom = at_stern and points[:, 2].max() > -1e-4 * length and points[:, 1].max() > 1e-3 * length
        if is_transom or points[0, 0] - points[-1, 0] < -length / 4:
            return _bridged(half, rim, TRANSOM if is_transom else HULL)
        return _filled(half, edges, rim)
    corner = transom_corner(points)
    if freeboard is not None and points[:, 2].max() < freeboard - 1e-3 * length:
        half, top = _raised(half, rim[corner:], freeboard)
        rim, corner = (np.r_[rim[: corner + 1], top], corner + 1) if corner else (top, 0)
    if corner:
        apex = len(half.vertices)
        half = half.with_cap(half.vertices[rim[[corner]]] * [1, 0, 1], _fan(rim[: corner + 1], apex), TRANSOM)
        rim = np.r_[apex, rim[corner:]]
    return _bridged(half, rim, DECK)


def _spanned(half: ClosedHull, edges: Integers, loop: Integers, freeboard: float | None) -> ClosedHull:
    """An opening of a catamaran, from its outer to its inner rim. It may end on the centreplane, at a bridge deck."""
    points = half.vertices[loop]
    (x, _, z), length = points.T, np.ptp(half.vertices[:, 0])
    is_afloat = z.max() > -1e-4 * length
    if np.ptp(x) < length / 2 or not is_afloat:
        at_stern = x.min() > half.vertices[:, 0].max() - 0.1 * length
        is_transom = at_stern and is_afloat and np.ptp(points[:, 1]) > 2e-3 * length
        return _filled(half, edges, loop, TRANSOM if is_transom else None)
    foot = int((x - z).argmax())
    loop, points = np.roll(loop, -foot), np.roll(points, -foot, axis=0)
    bow = int(points[:, 0].argmin())
    ahead, back = (
        transom_corner(points[: bow + 1]),
        transom_corner(np.roll(points, -1, axis=0)[: bow - 2 : -1]),
    )
    deck = loop[ahead : len(loop) + 1 - back]
    if ahead + back > 1:
        half = _filled(half, edges, np.r_[loop[len(loop) - back :], loop[: ahead + 1]], TRANSOM)
    if freeboard is not None and z.max() < freeboard - 1e-3 * length and points[:, 1].all():
        half, deck = _raised(half, deck, freeboard, is_closed=True)
    return _zipped(half, deck) if points[:, 1].all() else _filled(half, edges, deck, DECK)


def _zipped(half: ClosedHull, loop: Integers) -> ClosedHull:
    """A deck of strips from side to side, each to a point on its own middle line, so that none repeats an edge."""
    loop = np.roll(loop, -int(half.vertices[loop, 0].argmin()))
    stern = int(half.vertices[loop, 0].argmax())
    sides = loop[: stern + 1], np.r_[loop[0], loop[: stern - 1 : -1]]
    runs = [np.maximum.accumulate(half.vertices[side, 0]) for side in sides]
    marks = np.linspace(runs[0][0], runs[0][-1], max(3, len(loop) // 4))[1:-1]
    spine = np.mean(
        [
            [np.interp(marks, run, values) for values in half.vertices[side].T]
            for side, run in zip(sides, runs, strict=True)
        ],
        axis=0,
    ).T
    first, strips = len(half.vertices), []
    for side, run, order in zip(sides, runs, (1, -1), strict=True):
        nearest = np.searchsorted((marks[1:] + marks[:-1]) / 2, (run[1:] + run[:-1]) / 2)
        nearest[0], nearest[-1] = 0, len(marks) - 1
        strips.append(_strips(side, first, nearest)[:, ::order])
    return half.with_cap(spine, np.concatenate(strips), DECK)


def _strips(rim: Integers, first: int, nearest: Integers) -> Integers:
    """From each edge of `rim` to the `nearest` of a row of points, numbered from `first`, and between those."""
    gaps = np.arange(nearest[-1])
    between = np.column_stack([first + gaps + 1, first + gaps, rim[np.searchsorted(nearest, gaps, "right")]])
    return np.concatenate([_fan(rim, first + nearest), between])


def _raised(
    half: ClosedHull, rim: Integers, height: float, is_closed: bool = False
) -> tuple[ClosedHull, Integers]:
    """An upright wall on `rim`, and the vertices along its top."""
    top = len(half.vertices) + np.arange(len(rim))
    lower, upper = (np.r_[path, path[:is_closed]] for path in (rim, top))
    wall = np.concatenate([_fan(lower, upper[1:]), _fan(upper[::-1], lower[-2::-1])])
    return half.with_cap(half.vertices[rim] * [1, 1, 0] + [0, 0, height], wall, HULL), top


def _bridged(half: ClosedHull, rim: Integers, region: int) -> ClosedHull:
    """Level strips from `rim` to evenly spaced points on its shadow in the centreplane."""
    shadow = half.vertices[rim] * [1, 0, 1]
    run = np.r_[0, np.cumsum(np.linalg.norm(np.diff(shadow, axis=0), axis=1))]
    steps = max(2, len(rim) // 2)
    marks = np.linspace(0, run[-1], steps + 1)[1:-1]
    spine = np.column_stack([np.interp(marks, run, shadow[:, axis]) for axis in range(3)])
    first = len(half.vertices)
    nearest = np.clip(np.rint((run[1:] + run[:-1]) / 2 / run[-1] * steps).astype(int) - 1, 0, steps - 2)
    nearest[0], nearest[-1] = 0, steps - 2
    return half.with_cap(spine, _strips(rim, first, nearest), region)


def _clear_of_centreplane(half: ClosedHull) -> ClosedHull:
    """Only the open edge may lie in the centreplane, or the two sides would touch when mirrored."""
    edges, sides, uses = edges_of(half.triangles)
    touching = (uses == 2) & ~half.vertices[edges, 1].any(axis=1)
    middles = np.where(touching, len(half.vertices) + np.cumsum(touching) - 1, -1)
    vertices = np.concatenate([half.vertices, half.vertices[edges[touching]].mean(axis=1)])
    triangles, parents = bisect(vertices, half.triangles, middles[sides])
    inner = np.ones(len(vertices), dtype=bool)
    inner[edges[uses == 1]] = False
    vertices[inner, 1] = np.maximum(vertices[inner, 1], ONE_POINT * np.ptp(vertices[:, 0]))
    return ClosedHull(vertices, triangles, half.regions[parents])
