"""How the near field's weighted velocities change with the points and with every part of the panels.

The sums are in single precision, with lengths on each panel's reach, so that they vectorise.
"""

import numpy as np

from ...geometry.arrays import Floats, Integers
from .far_field import inline, kernel
from .near_field import first_panel
from .panel_integral import CORE, arctan2, f32, fade, logarithm
from .threads import in_lanes
from .wide_vectors import use_wide_vectors

Vector = tuple[f32, f32, f32]

_ZERO, _ONE = f32(0), f32(1)
_NOTHING = (_ZERO, _ZERO, _ZERO)


def gradients(
    points: Floats,
    sources: tuple[Floats, ...],
    reaches: Floats,
    pairs: tuple[Integers, ...],
    strengths: Floats,
    weights: Floats,
) -> tuple[Floats, tuple[Floats, ...], Floats]:
    """For the points, for each array of `sources` taken as independent of the others, and for the reaches."""
    by_sources, by_reaches = tuple(np.zeros_like(part) for part in sources), np.zeros(len(reaches))

    def part(lane: int, lanes: int) -> Floats:
        by_points = np.zeros(points.shape)
        _accumulate(
            lane,
            lanes,
            points,
            sources,
            reaches,
            pairs,
            strengths,
            weights,
            by_points,
            by_sources,
            by_reaches,
        )
        return by_points

    return np.sum(in_lanes(part), axis=0), by_sources, by_reaches


@inline
def _vector(array: Floats, scale: float) -> Vector:
    return f32(scale * array[0]), f32(scale * array[1]), f32(scale * array[2])


@inline
def _dot(a: Vector, b: Vector) -> f32:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def _plus(a: Vector, scale: f32, b: Vector) -> Vector:
    return a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]


@inline
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def _add(array: Floats, scale: float, a: Vector) -> None:
    array[0] += scale * a[0]
    array[1] += scale * a[1]
    array[2] += scale * a[2]


@inline
def _triangle(a: Vector, b: Vector, c: Vector) -> tuple[f32, f32]:
    """The cosine and the sine of half its solid angle, times the same factor (van Oosterom and Strackee)."""
    ra, rb, rc = np.sqrt(_dot(a, a)), np.sqrt(_dot(b, b)), np.sqrt(_dot(c, c))
    sine = _dot(a, _cross(_plus(c, -_ONE, a), _plus(b, -_ONE, a)))
    return ra * rb * rc + _dot(a, b) * rc + _dot(a, c) * rb + _dot(b, c) * ra, sine


@inline
def _column(rows: Floats, first: int, k: int) -> Vector:
    return rows[first, k], rows[first + 1, k], rows[first + 2, k]


@inline
def _over_face(
    count: int, given: Floats, exact: Floats, corners: Floats, scale: float, normal: Vector
) -> Vector:
    """Start the `exact` velocities with the solid angle's part. Returns the gradient for the normal."""
    first, second = _vector(corners[0], scale), _vector(corners[1], scale)
    third, fourth = _vector(corners[2], scale), _vector(corners[3], scale)
    by_normal = _NOTHING
    for k in range(count):
        p, w = _column(given, 0, k), _column(given, 3, k)
        a, c = _plus(first, -_ONE, p), _plus(third, -_ONE, p)
        one, two = _triangle(a, _plus(second, -_ONE, p), c), _triangle(a, c, _plus(fourth, -_ONE, p))
        half = arctan2(one[0] * two[1] + one[1] * two[0], one[0] * two[0] - one[1] * two[1])
        angle = f32(2) * half if _dot(p, p) > f32(1e-20) else f32(2 * np.pi)
        by_normal = _plus(by_normal, fade(_dot(p, p))[0] * angle, w)
        exact[k] = _dot(w, normal) * angle
    return by_normal


@inline
def _along_edge(
    count: int,
    given: Floats,
    sums: tuple[Floats, ...],
    start: Vector,
    end: Vector,
    outwards: Vector,
    normal: Vector,
) -> tuple[Vector, Vector, Vector]:
    """Add an edge's part to the `sums`. Returns the gradients for its two ends and for its outward normal."""
    edge = _plus(end, -_ONE, start)
    length = np.sqrt(_dot(edge, edge))
    along = _plus(_NOTHING, _ONE / (length + f32(1e-30)), edge)
    by_start = by_end = by_outwards = _NOTHING
    xs, ys, zs, exact = sums
    for k in range(count):
        p, w = _column(given, 0, k), _column(given, 3, k)
        a, b = _plus(start, -_ONE, p), _plus(end, -_ONE, p)
        ra, rb, twist = np.sqrt(_dot(a, a)), np.sqrt(_dot(b, b)), _cross(a, edge)
        # Beside the edge, ra rb + a.b cancels; |a x b|^2 / (ra rb - a.b) is the same number.
        spread, beside = ra * rb + abs(_dot(a, b)), _dot(a, b) < 0
        inverse = (spread if beside else _ONE) / ((_dot(twist, twist) if beside else spread) + f32(1e-18))
        integral = logarithm(f32(0.5) * inverse * (ra + rb + length) * (ra + rb + length))
        share, outward, upward = fade(_dot(p, p))[0], _dot(w, outwards), _dot(w, normal)
        turning = _plus(_NOTHING, -upward, twist)
        stretching = _plus(_NOTHING, share * outward * (ra + rb) * inverse, along)
        by_a = _plus(_NOTHING, -share * inverse / ra, _plus(turning, outward * length, a))
        by_b = _plus(_NOTHING, -share * inverse / rb, _plus(turning, outward * length, b))
        by_start = _plus(by_start, _ONE, _plus(by_a, -_ONE, stretching))
        by_end = _plus(by_end, _ONE, _plus(by_b, _ONE, stretching))
        by_outwards = _plus(by_outwards, share * integral, w)
        xs[k] -= by_a[0] + by_b[0]
        ys[k] -= by_a[1] + by_b[1]
        zs[k] -= by_a[2] + by_b[2]
        exact[k] += outward * integral
    return by_start, by_end, by_outwards


@inline
def _less_point_source(
    count: int, given: Floats, sums: tuple[Floats, ...], area: f32
) -> tuple[Vector, f32, f32]:
    """Finish the `sums`. Returns the gradients for the centre, the area and the reach."""
    by_centre, by_area, by_reach = _NOTHING, _ZERO, _ZERO
    xs, ys, zs, exact = sums
    for k in range(count):
        p, w = _column(given, 0, k), _column(given, 3, k)
        squared, radial = _dot(p, p), _dot(w, p)
        clamped = max(squared, f32(CORE**2))
        (share, slope), cube = fade(squared), _ONE / (clamped * np.sqrt(clamped))
        shrink = f32(3) * radial / clamped if squared > f32(CORE**2) else _ZERO
        fading = f32(2) * slope * (exact[k] - area * cube * radial)
        by_p = _plus(_plus((xs[k], ys[k], zs[k]), -share * area * cube, _plus(w, -shrink, p)), fading, p)
        xs[k], ys[k], zs[k] = by_p
        by_centre = _plus(by_centre, -_ONE, by_p)
        by_area -= share * cube * radial
        by_reach -= fading * squared
    return by_centre, by_area, by_reach


@kernel
def _accumulate(
    lane: int,
    lanes: int,
    points: Floats,
    sources: tuple[Floats, ...],
    reaches: Floats,
    pairs: tuple[Integers, ...],
    strengths: Floats,
    weights: Floats,
    by_points: Floats,
    by_sources: tuple[Floats, ...],
    by_reaches: Floats,
) -> None:
    """For each point in a panel's reach, `given` has its place and its weight. `sums` has the gradient for that
    place, and the weighted exact velocity."""
    use_wide_vectors()
    centres, corners, normals, edge_normals, areas = sources
    by_centres, by_corners, by_normals, by_edge_normals, by_areas = by_sources
    starts, images, found = pairs
    given, sums = np.empty((6, 2 * len(points)), np.float32), np.empty((4, 2 * len(points)), np.float32)
    rows = sums[0], sums[1], sums[2], sums[3]
    for j in range(first_panel(starts, lane, lanes), first_panel(starts, lane + 1, lanes)):
        count, own = starts[j + 1] - starts[j], images[j] - starts[j]
        scale, strength, normal = 1 / reaches[j], strengths[j] / (4 * np.pi), _vector(normals[j], 1.0)
        for k in range(count):
            i = found[starts[j] + k]
            for axis in range(3):
                side = -1.0 if axis == 1 and k >= own else 1.0
                given[axis, k] = (side * points[i, axis] - centres[j, axis]) * scale
                given[3 + axis, k], sums[axis, k] = side * weights[i, axis], 0
        _add(by_normals[j], strength, _over_face(count, given, rows[3], corners[j], scale, normal))
        for corner in range(4):
            after = (corner + 1) % 4
            start, end = _vector(corners[j, corner], scale), _vector(corners[j, after], scale)
            by_start, by_end, by_outwards = _along_edge(
                count, given, rows, start, end, _vector(edge_normals[j, corner], 1.0), normal
            )
            _add(by_corners[j, corner], strength * scale, by_start)
            _add(by_corners[j, after], strength * scale, by_end)
            _add(by_edge_normals[j, corner], strength, by_outwards)
        by_centre, by_area, by_reach = _less_point_source(count, given, rows, f32(areas[j] * scale * scale))
        _add(by_centres[j], strength * scale, by_centre)
        by_areas[j], by_reaches[j] = strength * scale * scale * by_area, strength * scale * by_reach
        for k in range(count):
            i = found[starts[j] + k]
            for axis in range(3):
                by_points[i, axis] += (
                    (-1.0 if axis == 1 and k >= own else 1.0) * strength * scale * sums[axis, k]
                )
