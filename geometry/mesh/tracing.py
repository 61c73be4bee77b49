"""Rays in any direction through a starboard half and its mirror image."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from .compiling import inline, kernel, plain
from .distance import LEAF, Tree

EITHER = 2
"""As a triangle's entry in `stops`: it stops a ray from both sides."""


class Hits(NamedTuple):
    """For each ray, the `distance` (else inf), the `triangle` (else -1) and the `cosine` with its normal."""

    distance: Floats
    triangle: Integers
    cosine: Floats


def first_hits(tree: Tree, stops: Integers, starts: Floats, directions: Floats, reach: float) -> Hits:
    """Where rays from (n, 3) `starts` along unit `directions` are first stopped, within `reach`.

    `stops` is +1 for a triangle that stops the rays which run with its normal, -1 for one that stops those against
    it, `EITHER`, or 0 for one that lets all pass.
    """
    if not len(starts):
        return Hits(np.zeros(0), np.zeros(0, dtype=np.int64), np.zeros(0))
    mirror = np.where((starts[:, 1:2] < 0.0) & [False, True, False], -1.0, 1.0)
    distance, found, cosine = np.full(len(starts), np.inf), np.full(len(starts), -1), np.zeros(len(starts))
    starts, directions, stack = (
        plain(starts * mirror),
        plain(directions * mirror),
        np.empty(64, dtype=np.int64),
    )
    _trace(tree, stops, starts, directions, float(reach), stack, distance, found, cosine)
    return Hits(distance, np.where(found < 0, -1, tree.order[found]), cosine)


@kernel
def _trace(
    tree: Tree,
    stops: Integers,
    starts: Floats,
    directions: Floats,
    reach: float,
    stack: Integers,
    distance: Floats,
    found: Integers,
    cosine: Floats,
) -> None:
    corners, normals, boxes, order = tree
    leaves = len(boxes) // 2
    for ray in range(len(starts)):
        px, py, pz = starts[ray, 0], starts[ray, 1], starts[ray, 2]
        dx, dy, dz = directions[ray, 0] + 1e-30, directions[ray, 1] + 1e-30, directions[ray, 2] + 1e-30
        nearest = reach
        for _ in range(2):
            ix, iy, iz, top = 1.0 / dx, 1.0 / dy, 1.0 / dz, 1
            sx, sy, sz = int(dx < 0.0), int(dy < 0.0), int(dz < 0.0)
            stack[0] = 1
            while top:
                top -= 1
                node = stack[top]
                enters = max(
                    (boxes[node, sx, 0] - px) * ix,
                    (boxes[node, sy, 1] - py) * iy,
                    (boxes[node, sz, 2] - pz) * iz,
                )
                exits = min(
                    (boxes[node, 1 - sx, 0] - px) * ix,
                    (boxes[node, 1 - sy, 1] - py) * iy,
                    (boxes[node, 1 - sz, 2] - pz) * iz,
                )
                if max(enters, 0.0) > min(exits, nearest) * (1.0 + 1e-9):
                    continue
                if node < leaves:
                    stack[top], stack[top + 1] = 2 * node, 2 * node + 1
                    top += 2
                    continue
                for t in range((node - leaves) * LEAF, min((node - leaves + 1) * LEAF, len(corners))):
                    facing = dx * normals[t, 0] + dy * normals[t, 1] + dz * normals[t, 2]
                    if stops[order[t]] == EITHER or stops[order[t]] * facing > 0.0:
                        far = _meeting(corners, t, px, py, pz, dx, dy, dz)
                        if 0.0 < far < nearest:
                            nearest, distance[ray], found[ray], cosine[ray] = far, far, t, facing
            if found[ray] >= 0 or py + nearest * dy >= 0.0:
                break
            # Beyond the centreplane, the ray's mirror image meets what it would meet to port.
            py, dy = -py, -dy


@inline
def _meeting(
    corners: Floats, t: int, px: float, py: float, pz: float, dx: float, dy: float, dz: float
) -> float:
    """How far along a line it meets triangle `t`, or -1."""
    ax, ay, az = corners[t, 0, 0], corners[t, 0, 1], corners[t, 0, 2]
    bx, by, bz = corners[t, 1, 0] - ax, corners[t, 1, 1] - ay, corners[t, 1, 2] - az
    cx, cy, cz = corners[t, 2, 0] - ax, corners[t, 2, 1] - ay, corners[t, 2, 2] - az
    hx, hy, hz = dy * cz - dz * cy, dz * cx - dx * cz, dx * cy - dy * cx
    scale = 1.0 / (bx * hx + by * hy + bz * hz)
    qx, qy, qz = px - ax, py - ay, pz - az
    rx, ry, rz = qy * bz - qz * by, qz * bx - qx * bz, qx * by - qy * bx
    u, v = (qx * hx + qy * hy + qz * hz) * scale, (dx * rx + dy * ry + dz * rz) * scale
    inside = u >= -1e-9 and v >= -1e-9 and u + v <= 1.0 + 1e-9
    return (cx * rx + cy * ry + cz * rz) * scale if inside else -1.0
