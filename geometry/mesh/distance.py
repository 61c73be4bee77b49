"""Signed distances from points and triangles to a skin, through a tree of boxes. Inside is positive.

The closest points of triangles and segments follow Ericson, Real-Time Collision Detection, 5.1.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from .compiling import inline, inner, kernel, plain
from .triangles import area_vectors, bounds

Vector = tuple[float, float, float]
LEAF = 4
_FAR = 1e9


class Tree(NamedTuple):
    """Triangles sorted along a space-filling curve, and a complete binary tree of (2, 3) boxes around them."""

    corners: Floats
    normals: Floats
    boxes: Floats
    order: Integers


def curve_order(points: Floats) -> Integers:
    """An order of (n, 3) points in which neighbours mostly stay together (Morton's)."""
    least, most = bounds(points)
    cells = ((points - least) * (1023 / max((most - least).max(), 1e-300))).astype(np.int64)
    spread = sum(((np.arange(1024) >> bit) & 1) << (3 * bit) for bit in range(10))
    return np.argsort(np.asarray(spread)[cells] @ [4, 2, 1], kind="stable")


def build_tree(corners: Floats) -> Tree:
    order = curve_order(corners[:, 0] + corners[:, 1] + corners[:, 2])
    corners = np.ascontiguousarray(corners[order], dtype=float)
    normals = area_vectors(corners)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(min=1e-300)
    return Tree(corners, normals, _boxes(corners), order)


def _boxes(corners: Floats) -> Floats:
    leaves = 1
    while leaves * LEAF < len(corners):
        leaves *= 2
    boxes = np.empty((2 * leaves, 2, 3))
    for end, (pick, nothing) in enumerate(((np.minimum, np.inf), (np.maximum, -np.inf))):
        limits = boxes[:, end]
        limits[:] = nothing
        for place in range(LEAF):
            for corner in corners[place::LEAF].transpose(1, 0, 2):
                own = limits[leaves : leaves + len(corner)]
                pick(own, corner, out=own)
        row = leaves
        while row > 1:
            limits[row // 2 : row] = pick(limits[row : 2 * row : 2], limits[row + 1 : 2 * row : 2])
            row //= 2
    return boxes


@inline
def _at(corners: Floats, t: int, k: int) -> Vector:
    return corners[t, k, 0], corners[t, k, 1], corners[t, k, 2]


@inline
def _minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def _step(a: Vector, fraction: float, along: Vector) -> Vector:
    return a[0] + fraction * along[0], a[1] + fraction * along[1], a[2] + fraction * along[2]


@inline
def _apart(a: Vector, b: Vector) -> float:
    return np.sqrt(_dot(_minus(a, b), _minus(a, b)))


@inline
def _fraction(top: float, bottom: float) -> float:
    return min(max(top / bottom, 0.0), 1.0) if bottom > 0.0 else 0.0


@inner
def _on_triangle(p: Vector, corners: Floats, t: int) -> tuple[Vector, float, float]:
    """The triangle's point nearest to `p`, and the weights of its second and third corner there."""
    a = _at(corners, t, 0)
    ab, ac, ap = _minus(_at(corners, t, 1), a), _minus(_at(corners, t, 2), a), _minus(p, a)
    bb, bc, cc, pb, pc = _dot(ab, ab), _dot(ab, ac), _dot(ac, ac), _dot(ap, ab), _dot(ap, ac)
    area, v, w = bb * cc - bc * bc, cc * pb - bc * pc, bb * pc - bc * pb
    if area > 1e-14 * bb * cc and v >= 0.0 and w >= 0.0 and v + w <= area:
        v, w = v / area, w / area
    else:
        across, least = _fraction(pc - pb + bb - bc, bb + cc - 2.0 * bc), np.inf
        for b, c in ((_fraction(pb, bb), 0.0), (0.0, _fraction(pc, cc)), (1.0 - across, across)):
            excess = b * b * bb + c * c * cc + 2.0 * (b * c * bc - b * pb - c * pc)
            if excess < least:
                least, v, w = excess, b, c
    return _step(_step(a, v, ab), w, ac), v, w


@inner
def _between_segments(a: Vector, b: Vector, c: Vector, d: Vector) -> tuple[Vector, Vector]:
    u, v, r = _minus(b, a), _minus(d, c), _minus(a, c)
    uu, uv, vv, ur, vr = _dot(u, u), _dot(u, v), _dot(v, v), _dot(u, r), _dot(v, r)
    t = _fraction(uv * _fraction(uv * vr - ur * vv, uu * vv - uv * uv) + vr, vv)
    return _step(a, _fraction(uv * t - ur, uu), u), _step(c, t, v)


@inline
def _box_gap(boxes: Floats, node: int, low: Vector, high: Vector) -> float:
    """Squared."""
    gap = 0.0
    for axis in range(3):
        gap += max(boxes[node, 0, axis] - high[axis], low[axis] - boxes[node, 1, axis], 0.0) ** 2
    return gap


@inner
def _ray_leaves(p: Vector, axis: int, sense: float, tree: Tree, stack: Integers) -> float:
    """For a ray along y (1) or z (2): positive if it first meets the skin from inside, 0 if it meets none."""
    end = (p[0], p[1] + sense * _FAR * (axis == 1), p[2] + sense * _FAR * (axis == 2))
    low, high = (p, end) if sense > 0.0 else (end, p)
    leaves, first, facing, top, other = len(tree.boxes) // 2, np.inf, 0.0, 1, 3 - axis
    stack[0] = 1
    while top:
        top -= 1
        node = stack[top]
        if _box_gap(tree.boxes, node, low, high) > 0.0:
            continue
        if node < leaves:
            stack[top], stack[top + 1] = 2 * node, 2 * node + 1
            top += 2
            continue
        for t in range((node - leaves) * LEAF, min((node - leaves + 1) * LEAF, len(tree.corners))):
            a = _at(tree.corners, t, 0)
            b, c, q = _minus(_at(tree.corners, t, 1), a), _minus(_at(tree.corners, t, 2), a), _minus(p, a)
            area = b[0] * c[other] - c[0] * b[other]
            if abs(tree.normals[t, axis]) > 1e-6 and area != 0.0:
                v, w = (q[0] * c[other] - c[0] * q[other]) / area, (b[0] * q[other] - q[0] * b[other]) / area
                reach = sense * (v * b[axis] + w * c[axis] - q[axis])
                if min(v, w, 1.0 - v - w) >= -1e-9 and 0.0 < reach < first:
                    first, facing = reach, sense * tree.normals[t, axis]
    return facing


@inner
def _is_inside(p: Vector, distance: float, facing: float, tree: Tree, stack: Integers) -> bool:
    """Whether the point has the inside of the skin outboard of it or, as over an open deck, below it."""
    outboard = _ray_leaves(p, 1, 1.0, tree, stack)
    if outboard != 0.0 or facing < -0.99 * distance:
        return outboard > 0.0
    return _ray_leaves((p[0], max(p[1], 0.01 * distance), p[2]), 2, -1.0, tree, stack) > 0.0


@inner
def _signed(p: Vector, tree: Tree, stack: Integers) -> tuple[float, int]:
    """The signed distance and the nearest triangle: of several, the one that faces the point most squarely."""
    leaves, nearest, facing, found, top = len(tree.boxes) // 2, np.inf, 0.0, 0, 1
    stack[0] = 1
    while top:
        top -= 1
        node = stack[top]
        if _box_gap(tree.boxes, node, p, p) > (nearest * 1.000001) ** 2:
            continue
        if node < leaves:
            nearer = int(_box_gap(tree.boxes, 2 * node + 1, p, p) < _box_gap(tree.boxes, 2 * node, p, p))
            stack[top], stack[top + 1] = 2 * node + 1 - nearer, 2 * node + nearer
            top += 2
            continue
        for t in range((node - leaves) * LEAF, min((node - leaves + 1) * LEAF, len(tree.corners))):
            q = _on_triangle(p, tree.corners, t)[0]
            distance = _apart(p, q)
            inward = _dot(_minus(q, p), (tree.normals[t, 0], tree.normals[t, 1], tree.normals[t, 2]))
            if distance < nearest * (1 - 1e-9) or (
                distance <= nearest * (1 + 1e-9) and abs(inward) > abs(facing)
            ):
                nearest, facing, found = distance, inward, t
    if facing < 0.9 * nearest:
        # A normal misleads at a free edge, and where faces run on past each other as under a deckhouse.
        return (nearest if _is_inside(p, nearest, facing, tree, stack) else -nearest), found
    return nearest, found


@inner
def _within(tree: Tree, low: Vector, high: Vector, reach: float, stack: Integers, found: Integers) -> int:
    """Fill `found` with the triangles of the leaves that come within `reach` of a box, and count them."""
    leaves, count, top = len(tree.boxes) // 2, 0, 1
    stack[0] = 1
    while top:
        top -= 1
        node = stack[top]
        if _box_gap(tree.boxes, node, low, high) > reach * reach:
            continue
        if node < leaves:
            stack[top], stack[top + 1] = 2 * node, 2 * node + 1
            top += 2
            continue
        for t in range((node - leaves) * LEAF, min((node - leaves + 1) * LEAF, len(tree.corners))):
            found[count] = t
            count += 1
    return count


@inner
def _may_lower(
    solid: Floats, s: int, corners: Floats, normals: Floats, t: int, least: float, reach: float
) -> bool:
    """False if the skin's plane, or a plane between the two triangles, shows that they are too far apart."""
    normal, origin = (normals[t, 0], normals[t, 1], normals[t, 2]), _at(corners, t, 0)
    highest = -np.inf
    for k in range(3):
        highest = max(highest, _dot(_minus(_at(solid, s, k), origin), normal))
    if -highest >= least - 1e-9 * abs(least):
        return False
    p = _on_triangle(origin, solid, s)[0]
    away = _minus(origin, p)
    gap = min(
        _dot(away, away), _dot(_minus(_at(corners, t, 1), p), away), _dot(_minus(_at(corners, t, 2), p), away)
    )
    return gap <= reach * _apart(origin, p)


@inner
def _lower_by_pair(
    solid: Floats, s: int, tree: Tree, t: int, least: float, point: Vector, stack: Integers
) -> tuple[float, Vector]:
    """Try the points of triangle `s` that are nearest to the corners and edges of the skin's triangle `t`."""
    normal = (tree.normals[t, 0], tree.normals[t, 1], tree.normals[t, 2])
    for trial in range(12):
        k, edge = trial % 3, trial // 3
        q = _at(tree.corners, t, k)
        if edge == 3:
            p = _on_triangle(q, solid, s)[0]
        else:
            a, b = _at(solid, s, edge), _at(solid, s, (edge + 1) % 3)
            p, q = _between_segments(a, b, q, _at(tree.corners, t, (k + 1) % 3))
        distance, height = _apart(p, q), _dot(_minus(p, q), normal)
        if distance < least or (height > 0.7 * distance and -distance < least):
            value = _signed(p, tree, stack)[0]
            if value < least:
                least, point = value, p
    return least, point


def least_distance(solid: Floats, tree: Tree) -> tuple[float, Vector, int, Vector]:
    """The least signed distance over (m, 3, 3) triangles, the point that has it, and the skin's nearest point.

    That is given as a triangle of the tree and the weights of its corners. Where the two do not touch, the
    distance is exact.
    """
    stack, near = np.empty(128, dtype=np.int64), np.empty(len(tree.corners), dtype=np.int64)
    return _least_distance(plain(solid), tree, stack, near, np.full(len(solid), -np.inf))


@kernel
def _least_distance(
    solid: Floats, tree: Tree, stack: Integers, near: Integers, bounds: Floats
) -> tuple[float, Vector, int, Vector]:
    point = last = _at(solid, 0, 0)
    least = known = _signed(point, tree, stack)[0]
    for s in range(len(solid)):
        for k in range(3):
            p = _at(solid, s, k)
            # A distance changes no faster than its point moves, which rules out most points unseen.
            if known - _apart(p, last) < least and p != last:
                last, known = p, _signed(p, tree, stack)[0]
                if known < least:
                    least, point = known, p
            reach = max(
                _apart(last, _at(solid, s, 0)), _apart(last, _at(solid, s, 1)), _apart(last, _at(solid, s, 2))
            )
            bounds[s] = max(bounds[s], known - reach)
    for s in range(len(solid)):
        if bounds[s] < least:
            a, b, c = _at(solid, s, 0), _at(solid, s, 1), _at(solid, s, 2)
            low = min(a[0], b[0], c[0]), min(a[1], b[1], c[1]), min(a[2], b[2], c[2])
            high = max(a[0], b[0], c[0]), max(a[1], b[1], c[1]), max(a[2], b[2], c[2])
            depth = 0.1 * _apart(low, high)  # how far the skin can bulge between corners that are inside it
            for t in near[: _within(tree, low, high, max(least, depth), stack, near)]:
                if _may_lower(solid, s, tree.corners, tree.normals, t, least, max(least, depth)):
                    least, point = _lower_by_pair(solid, s, tree, t, least, point, stack)
    triangle = _signed(point, tree, stack)[1]
    _, v, w = _on_triangle(point, tree.corners, triangle)
    return least, point, triangle, (1.0 - v - w, v, w)
