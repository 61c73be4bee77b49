"""Every panel as a point source: single precision, in loops that vectorise.

`sources` is (5, n): x, y, z, the area over 4 pi, and the square of a core radius inside which the field stops
growing. `points` is (3, m). `twin` is 1 if each source has an image in y = 0, and otherwise 0.
The near field corrects these sums where a panel is too close to be a point.
A kernel does the share of its work that falls to one `lane`; see `threads.in_lanes`.
"""

from typing import Any

import numpy as np
from numba import njit

from ...geometry.arrays import Floats, Integers
from .wide_vectors import use_wide_vectors

# Leaving out the wrappers that nothing calls shortens the compilation. Only kernels are called from Python.
_KERNEL: dict[str, Any] = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINE: dict[str, Any] = _KERNEL | {"no_cpython_wrapper": True, "_nrt": False}
kernel = njit(cache=True, nogil=True, **_KERNEL)
inline = njit(forceinline=True, **_INLINE)

_ZERO, _ONE, _THREE = np.float32(0), np.float32(1), np.float32(3)
_BLOCK = 64  # columns: a whole number of vectors, and few enough to stay in the cache


@inline
def inverse_cube(squared: np.float32, core: np.float32) -> np.float32:
    inverse = _ONE / np.sqrt(max(squared, core))
    return inverse * inverse * inverse


@inline
def _pair(
    x: np.float32, y: np.float32, z: np.float32, sources: Floats, twin: np.float32, j: int
) -> tuple[np.float32, ...]:
    dx, dz = x - sources[0, j], z - sources[2, j]
    own, image = y - sources[1, j], y + sources[1, j]
    shared = dx * dx + dz * dz
    first = inverse_cube(shared + own * own, sources[4, j])
    second = twin * inverse_cube(shared + image * image, sources[4, j])
    return (first + second) * dx, first * own + second * image, (first + second) * dz


@kernel
def velocities(
    lane: int,
    lanes: int,
    points: Floats,
    sources: Floats,
    twin: np.float32,
    strengths: Floats,
    result: Floats,
) -> None:
    """Fill the (m, 3) `result`. `strengths` are already times the areas over 4 pi."""
    use_wide_vectors()
    for i in range(lane * len(result) // lanes, (lane + 1) * len(result) // lanes):
        x, y, z = points[0, i], points[1, i], points[2, i]
        u = v = w = _ZERO
        for j in range(sources.shape[1]):
            du, dv, dw = _pair(x, y, z, sources, twin, j)
            u += strengths[j] * du
            v += strengths[j] * dv
            w += strengths[j] * dw
        result[i, 0], result[i, 1], result[i, 2] = u, v, w


@kernel
def transposed(
    lane: int, lanes: int, points: Floats, sources: Floats, twin: np.float32, weights: Floats, result: Floats
) -> None:
    """For each source of unit strength, its velocities times the (3, m) weights, summed over the points."""
    use_wide_vectors()
    for j in range(lane * len(result) // lanes, (lane + 1) * len(result) // lanes):
        total = _ZERO
        for i in range(points.shape[1]):
            du, dv, dw = _pair(points[0, i], points[1, i], points[2, i], sources, twin, j)
            total += weights[0, i] * du + weights[1, i] * dv + weights[2, i] * dw
        result[j] = total


@inline
def _derivative(
    d: tuple[np.float32, ...], w: tuple[np.float32, ...], core: np.float32
) -> tuple[np.float32, ...]:
    """The gradient of w . d / |d|^3 for d."""
    squared = d[0] * d[0] + d[1] * d[1] + d[2] * d[2]
    inverse = _ONE / np.sqrt(max(squared, core))
    cube = inverse * inverse * inverse
    radial = (
        _THREE * (w[0] * d[0] + w[1] * d[1] + w[2] * d[2]) * inverse * inverse if squared > core else _ZERO
    )
    return cube * (w[0] - radial * d[0]), cube * (w[1] - radial * d[1]), cube * (w[2] - radial * d[2])


@kernel
def gradients(
    lane: int,
    lanes: int,
    points: Floats,
    sources: Floats,
    twin: np.float32,
    strengths: Floats,
    weights: Floats,
    by_point: Floats,
    by_source: Floats,
) -> None:
    """Of the weighted sum of `velocities`. Adds to the (3, m) `by_point`, and fills the (n, 3) `by_source`, which is
    for unit strengths."""
    use_wide_vectors()
    along, across, up = by_point[0], by_point[1], by_point[2]
    for j in range(lane * len(by_source) // lanes, (lane + 1) * len(by_source) // lanes):
        u = v = w = _ZERO
        x, y, z, core, strength = sources[0, j], sources[1, j], sources[2, j], sources[4, j], strengths[j]
        for i in range(points.shape[1]):
            dx, dz, weight = points[0, i] - x, points[2, i] - z, (weights[0, i], weights[1, i], weights[2, i])
            own = _derivative((dx, points[1, i] - y, dz), weight, core)
            image = _derivative((dx, points[1, i] + y, dz), weight, core)
            du, dw = own[0] + twin * image[0], own[2] + twin * image[2]
            along[i] += strength * du
            across[i] += strength * (own[1] + twin * image[1])
            up[i] += strength * dw
            u -= du
            v += twin * image[1] - own[1]
            w -= dw
        by_source[j, 0], by_source[j, 1], by_source[j, 2] = u, v, w


@kernel
def assemble(
    lane: int,
    lanes: int,
    points: Floats,
    sources: Floats,
    twin: np.float32,
    near: tuple[Integers, Integers, Floats],
    rows: tuple[Floats, Floats, Integers, Floats],
    chosen: Integers,
    places: Integers,
    matrix: Floats,
) -> None:
    """Fill `matrix` with the equations' coefficients for the `chosen` sources. See `equations.Equations`.

    The matrix has rows for the first of the `points`; the rest only serve their stencils. `places` says where
    among them each point of the near field is, or -1. A block of columns is done at a time, so that no velocity
    matrix is ever stored.
    """
    starts, near_points, near_values = near
    direct, rise, stencils, weights = rows
    count, columns = points.shape[1], matrix.shape[1]
    use_wide_vectors()
    local = np.empty((5, _BLOCK), np.float32)
    coefficients, elevations = np.empty((count, _BLOCK), np.float32), np.empty((count, _BLOCK), np.float32)
    for left in range(lane * _BLOCK, columns, lanes * _BLOCK):
        width = min(_BLOCK, columns - left)
        for j in range(width):
            for part in range(5):
                local[part, j] = sources[part, chosen[left + j]]
        for i in range(count):
            x, y, z = points[0, i], points[1, i], points[2, i]
            a, b, c = direct[i, 0], direct[i, 1], direct[i, 2]
            d, e, f = rise[i, 0], rise[i, 1], rise[i, 2]
            for j in range(width):
                u, v, w = _pair(x, y, z, local, twin, j)
                coefficients[i, j] = local[3, j] * (a * u + b * v + c * w)
                elevations[i, j] = local[3, j] * (d * u + e * v + f * w)
        for j in range(width):
            for k in range(starts[chosen[left + j]], starts[chosen[left + j] + 1]):
                i = places[near_points[k]]
                if i < 0:
                    continue
                u, v, w = near_values[0, k], near_values[1, k], near_values[2, k]
                coefficients[i, j] += direct[i, 0] * u + direct[i, 1] * v + direct[i, 2] * w
                elevations[i, j] += rise[i, 0] * u + rise[i, 1] * v + rise[i, 2] * w
        for i in range(len(matrix)):
            row = coefficients[i]
            for k in range(stencils.shape[1]):
                weight, other = weights[i, k], elevations[stencils[i, k]]
                if weight != 0:
                    for j in range(width):
                        row[j] += weight * other[j]
            target = matrix[i, left : left + width]
            for j in range(width):
                target[j] = row[j]
