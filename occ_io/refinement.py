"""Refine a face's triangles on its true surface, by halving edges and swapping the diagonals of slivers."""

from collections.abc import Callable

import numpy as np

from ..geometry.arrays import Booleans, Floats, Integers
from ..geometry.mesh.triangles import area_vectors, bisect, cross, edges_of, neighbours

Surface = Callable[[Floats], Floats]
"""Takes (n, 2) parameters and gives (n, 3) points."""

_MOST_ROUNDS = 14
_MOST_SWAP_PASSES = 12
_MOST_TRIANGLES = 400_000


def refined(
    surface: Surface, points: Floats, uv: Floats, triangles: Integers, deflection: float, longest: float
) -> tuple[Floats, Integers]:
    """Points and triangles with no edge over `longest`, and none whose middle is over `deflection` off."""
    passed = np.zeros(0, dtype=np.int64)
    first_new = 0
    for _ in range(_MOST_ROUNDS):
        _swap_diagonals(surface, points, uv, triangles, np.arange(len(points)) >= first_new, deflection)
        edges, sides, uses = edges_of(triangles)
        keys = edges[:, 0] << 32 | edges[:, 1]
        lengths = np.linalg.norm(points[edges[:, 1]] - points[edges[:, 0]], axis=1)
        middles, middle_uv = points[edges].mean(axis=1), uv[edges].mean(axis=1)
        # A border is halved along its chord, as the face beyond it is, so the seam stays closed.
        fresh = (uses > 1) & (lengths > 8 * deflection) & ~np.isin(keys, passed)
        normals = np.zeros((len(edges), 3))
        normals[sides] = area_vectors(points[triangles])[:, None]
        exact = surface(middle_uv[fresh])
        split = lengths > longest
        split[fresh] |= _along(exact - middles[fresh], normals[fresh]) > deflection
        middles[fresh] = exact
        if not split.any() or len(triangles) > _MOST_TRIANGLES:
            break
        passed, first_new = keys[~split], len(points)
        numbers = np.where(split, first_new + np.cumsum(split) - 1, -1)
        points, uv = np.concatenate([points, middles[split]]), np.concatenate([uv, middle_uv[split]])
        triangles, _ = bisect(points, triangles, numbers[sides])
    return points, triangles


def _along(offsets: Floats, normals: Floats) -> Floats:
    return np.abs((offsets * normals).sum(axis=1)) / np.linalg.norm(normals, axis=1).clip(min=1e-300)


def _swap_diagonals(
    surface: Surface, points: Floats, uv: Floats, triangles: Integers, changed: Booleans, deflection: float
) -> None:
    """Delaunay's swaps, in place and around the `changed` points. Halved slivers would crumple the surface."""
    for _ in range(_MOST_SWAP_PASSES):
        near = np.flatnonzero(changed[triangles].any(axis=1))
        local = triangles[near].ravel()
        one, other = neighbours(triangles[near]).T
        a, b, c = (local[one - one % 3 + (one + k) % 3] for k in range(3))
        d = local[other - other % 3 + (other + 2) % 3]
        excess = _angle(points, c, a, b) + _angle(points, d, a, b) - np.pi
        quads = np.column_stack([a, d, b, c])
        chosen = np.flatnonzero(excess > 0.2)
        if not len(chosen):
            return
        chosen = chosen[_may_swap(surface, points, uv, quads[chosen], deflection)]
        # Each triangle takes part in one swap a pass: that of its worst edge.
        chosen = chosen[np.argsort(excess[chosen])]
        pairs, rank = near[np.column_stack([one, other])[chosen] // 3], np.arange(len(chosen))
        best = np.full(len(triangles), -1)
        np.maximum.at(best, pairs, rank[:, None])
        agreed = (best[pairs] == rank[:, None]).all(axis=1)
        if not agreed.any():
            return
        swapped = quads[chosen[agreed]]
        triangles[pairs[agreed, 0]], triangles[pairs[agreed, 1]] = (
            swapped[:, [3, 0, 1]],
            swapped[:, [1, 2, 3]],
        )
        changed = np.zeros(len(points), dtype=bool)
        changed[quads[chosen]] = True


def _angle(points: Floats, at: Integers, a: Integers, b: Integers) -> Floats:
    apexes = points.take(at, axis=0)
    first, second = points.take(a, axis=0) - apexes, points.take(b, axis=0) - apexes
    sizes = np.sqrt(np.einsum("ij,ij->i", first, first) * np.einsum("ij,ij->i", second, second))
    return np.arccos((np.einsum("ij,ij->i", first, second) / sizes.clip(min=1e-300)).clip(-1.0, 1.0))


def _may_swap(surface: Surface, points: Floats, uv: Floats, quads: Integers, deflection: float) -> Booleans:
    """Whether the other diagonal of each quadrilateral lies inside it, and does not cut across a knuckle."""
    ahead = uv[quads[:, [1, 2, 3, 0]]] - uv[quads]
    behind = ahead[:, [3, 0, 1, 2]]
    turns = behind[:, :, 0] * ahead[:, :, 1] - behind[:, :, 1] * ahead[:, :, 0]
    turns *= np.sign(turns.sum(axis=1, keepdims=True))
    allowed = turns[:, ::2].min(axis=1) > 1e-6 * turns.sum(axis=1)
    a, d, b, c = points[quads].transpose(1, 0, 2)
    normals = cross(b - a, c - d)
    warped = np.flatnonzero(allowed & (_along(c - a, normals) > 0.5 * deflection))
    if not len(warped):
        return allowed
    old, new = (
        _along(surface(uv[ends].mean(axis=1)) - points[ends].mean(axis=1), normals[warped])
        for ends in (quads[warped, ::2], quads[warped, 1::2])
    )
    allowed[warped] = new < np.maximum(old, deflection)
    return allowed
