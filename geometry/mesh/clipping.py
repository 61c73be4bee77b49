"""Cut loose triangles by the zero level of a quantity given at their corners."""

import numpy as np

from ..arrays import Floats
from .compiling import inline, kernel, plain


def clip(corners: Floats, heights: Floats) -> Floats:
    """The parts of (m, 3, 3) triangles where the (m, 3) `heights` are not positive, wound as before."""
    kept = np.empty((2 * len(corners), 3, 3))
    return kept[: _clip(plain(corners), plain(heights), np.empty((4, 3)), kept)]


@kernel
def _clip(corners: Floats, heights: Floats, polygon: Floats, kept: Floats) -> int:
    count = 0
    for t in range(len(corners)):
        size = 0
        for a in range(3):
            b = (a + 1) % 3
            if heights[t, a] <= 0:
                for axis in range(3):
                    polygon[size, axis] = corners[t, a, axis]
                size += 1
            if heights[t, a] * heights[t, b] < 0:
                _interpolate(corners, t, a, b, heights[t, a], heights[t, b], polygon[size])
                size += 1
        for last in range(2, size):
            for axis in range(3):
                kept[count, 0, axis] = polygon[0, axis]
                kept[count, 1, axis] = polygon[last - 1, axis]
                kept[count, 2, axis] = polygon[last, axis]
            count += 1
    return count


def crossings(corners: Floats, heights: Floats) -> Floats:
    """The (k, 2, 3) segments along which the heights are zero. See `cross_triangle` for their direction."""
    segments = np.empty((len(corners), 2, 3))
    return segments[: _cross(plain(corners), plain(heights), segments)]


@kernel
def _cross(corners: Floats, heights: Floats, segments: Floats) -> int:
    count = 0
    for t in range(len(corners)):
        count += cross_triangle(corners, t, heights[t], segments[count])
    return count


@inline
def cross_triangle(corners: Floats, t: int, heights: Floats, segment: Floats) -> bool:
    """Write the zero line of triangle `t` to `segment`, if it has one.

    Seen from the side that the normal points to, the negative heights lie to the left of the segment.
    """
    found = False
    for a in range(3):
        b = (a + 1) % 3
        if (heights[a] < 0) != (heights[b] < 0):
            _interpolate(corners, t, a, b, heights[a], heights[b], segment[0 if heights[a] < 0 else 1])
            found = True
    return found


@inline
def _interpolate(corners: Floats, t: int, a: int, b: int, at_a: float, at_b: float, point: Floats) -> None:
    fraction = at_a / (at_a - at_b)
    for axis in range(3):
        point[axis] = corners[t, a, axis] + fraction * (corners[t, b, axis] - corners[t, a, axis])
